"""Least squares for the shapes that are found by optimisation."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import leastsq

from evolvent.design.errors import ConflictError
from evolvent.geometry.core.frame import Array

_NEW_STARTS = 2


def minimise(
    residuals: Callable[[Array], Array], start: Array, dampings: Sequence[float], subject: str
) -> Array:
    """The parameters with the least sum of squared residuals.

    `residuals` takes a batch of parameter rows, so that one call gives the whole Jacobian. Each
    of the `dampings` is one search, tied by that weight to where the last one ended: left free
    from a rough start, the search would leap to tangled curves. The last must converge, or the
    fit of the `subject` is refused.
    """
    identity = np.eye(len(start))
    steps = 1e-7 * np.vstack([np.zeros(len(start)), identity])

    # A search asks for its start more than once, and the next starts where it ended.
    @lru_cache(2)
    def values(at: bytes) -> Array:
        return np.asarray(residuals(np.frombuffer(at)[None])[0])

    @lru_cache(1)
    def slopes(at: bytes) -> Array:
        batch = residuals(np.frombuffer(at) + steps)
        return np.asarray((batch[1:] - batch[0]) / 1e-7)

    def tied(parameters: Array, anchor: Array, damping: float) -> Array:
        return np.concatenate([values(parameters.tobytes()), damping * (parameters - anchor)])

    def jacobian(parameters: Array, anchor: Array, damping: float) -> Array:
        return np.hstack([slopes(parameters.tobytes()), damping * identity])

    # A search that creeps along a crease takes longer steps when it is begun anew.
    for damping in (*dampings, *[dampings[-1]] * _NEW_STARTS):
        last = damping == dampings[-1]
        start, _, search, _, outcome = leastsq(
            tied,
            start,
            (start, damping),
            jacobian,
            full_output=True,
            col_deriv=True,
            ftol=1e-4 if last else 1e-2,
            xtol=1e-8,
            gtol=1e-8,
            maxfev=400 if last else 60,
            diag=np.ones(len(start)),
        )
        if last and 1 <= outcome <= 4 and np.isfinite(search["fvec"]).all():
            return start
    raise ConflictError(f"the fit of {subject} does not converge")


def spline_basis(count: int, degree: int) -> BSpline:
    """The `count` clamped, evenly spaced B-splines on 0 to 1; called, it gives one column each."""
    knots = np.concatenate([[0] * degree, np.linspace(0, 1, count - degree + 1), [1] * degree])
    return BSpline(knots, np.eye(count), degree)


def smoothstep(fraction: Array) -> Array:
    """From 0 to 1, level at both ends and beyond them."""
    fraction = np.minimum(np.maximum(fraction, 0), 1)
    return np.asarray(fraction * fraction * (3 - 2 * fraction))
