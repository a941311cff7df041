"""A bracketed root search. Importing scipy's would triple the time of `evolvent design`."""

from collections.abc import Callable


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    """The root between `low` and `high` by Ridders' method; without one, the better end."""
    at_low, at_high = function(low), function(high)
    if at_low * at_high >= 0:
        return low if abs(at_low) < abs(at_high) else high
    guess = low
    for _ in range(60):
        middle = (low + high) / 2
        at_middle = function(middle)
        step = (middle - low) * at_middle / (at_middle**2 - at_low * at_high) ** 0.5
        previous, guess = guess, middle + (step if at_low > at_high else -step)
        at_guess = function(guess)
        if at_guess == 0 or abs(guess - previous) <= 1e-12 * abs(guess):
            break
        if at_middle * at_guess < 0:
            low, at_low, high, at_high = middle, at_middle, guess, at_guess
        elif at_low * at_guess < 0:
            high, at_high = guess, at_guess
        else:
            low, at_low = guess, at_guess
    return guess
