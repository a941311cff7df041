"""Quantities as people type them, turned into SI numbers.

The units are a closed list, so that a refusal can name what is allowed.
"""

import math
import re
import unicodedata
from typing import Self

GRAVITY = 9.81
"""In m/s²: the value that reproduces Neumann's printed figures."""

_INCH = 0.0254
_FOOT = 12 * _INCH
_VOLUMES = {"m3": 1.0, "cbm": 1.0, "l": 1e-3, "gal": 231 * _INCH**3, "ft3": _FOOT**3}
_TIMES = {"s": 1.0, "sec": 1.0, "min": 60.0, "h": 3600.0, "hr": 3600.0, "d": 86400.0}
_FLOWS = {
    f"{volume}/{time}": size / seconds
    for volume, size in _VOLUMES.items()
    for time, seconds in _TIMES.items()
}

# For each kind, the factor from a unit (in lower case) to SI; speed is in rpm, angle in degrees.
_FACTORS: dict[str, dict[str, float]] = {
    "flow": _FLOWS
    | {"gpm": _FLOWS["gal/min"], "usgpm": _FLOWS["gal/min"], "igpm": 4.54609e-3 / 60}
    | {"lpm": _FLOWS["l/min"], "lps": _FLOWS["l/s"], "cfs": _FLOWS["ft3/s"]},
    "length": {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "mws": 1.0}
    | dict.fromkeys(("in", "inch", "inches", '"'), _INCH)
    | dict.fromkeys(("ft", "feet"), _FOOT),
    "pressure": {"pa": 1.0, "hpa": 1e2, "kpa": 1e3, "mpa": 1e6, "mbar": 1e2, "bar": 1e5}
    | {"psi": 6894.757293168},
    "speed": dict.fromkeys(("", "rpm", "1/min", "/min", "u/min", "r/min", "min-1", "upm"), 1.0)
    | {"1/s": 60.0, "rad/s": 30 / math.pi},
    "angle": {"": 1.0, "°": 1.0, "deg": 1.0, "grad": 1.0, "rad": 180 / math.pi},
    "fraction": {"": 1.0, "%": 0.01},
    "number": {"": 1.0},
    "velocity": {"m/s": 1.0, "ft/s": _FOOT},
    "density": {"kg/m3": 1.0, "kg/l": 1e3, "kg/dm3": 1e3, "g/cm3": 1e3, "lb/ft3": 16.01846337},
    "power": {"w": 1.0, "kw": 1e3, "hp": 745.69987158, "bhp": 745.69987158, "ps": 735.49875},
    "torque": {"nm": 1.0, "knm": 1e3, "kpm": 9.80665, "lbfft": 1.3558179483},
    "temperature": dict.fromkeys(("°c", "c", "degc", "k"), 1.0)
    | dict.fromkeys(("°f", "f", "degf"), 5 / 9),
}
# Temperatures come out in °C.
_TEMPERATURE_ZEROS = {"k": 273.15, "°f": 32.0, "f": 32.0, "degf": 32.0}
_USUAL_UNITS = {
    "flow": "m3/h, m3/min, m3/s, l/s, l/min or gpm",
    "length": "mm, m, in or ft",
    "pressure": "bar, kPa, Pa or psi",
    "speed": "rpm or 1/min",
    "angle": "deg",
    "fraction": "%",
    "number": "none",
    "velocity": "m/s or ft/s",
    "density": "kg/m3 or kg/l",
    "power": "kW, W, hp or PS",
    "torque": "Nm",
    "temperature": "°C, °F or K",
}
_NUMBER_AND_UNIT = re.compile(
    r"(?P<number>[+-]?(?:(?:\d+ )?\d+/\d+|\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[\d.,]+(?:e[+-]?\d+)?))"
    r"\s*(?P<unit>.*)"
)


class Quantity(float):
    """An SI number that remembers how it was typed, so that a spec is stored as it was given."""

    typed: str | float
    kind: str

    def __new__(cls, value: float, typed: str | float = "", kind: str = "") -> Self:
        quantity = super().__new__(cls, value)
        quantity.typed, quantity.kind = typed, kind
        return quantity


def parse_quantity(typed: object, *kinds: str) -> Quantity:
    """Read text such as "100 m³/h" as one of `kinds`. A ValueError says what would be right.

    >>> round(parse_quantity("1/4 in", "length"), 5)
    0.00635
    """
    if isinstance(typed, Quantity):
        typed = typed.typed
    usual = "; or ".join(_USUAL_UNITS[kind] for kind in kinds)
    if isinstance(typed, bool) or not isinstance(typed, str | int | float):
        raise ValueError(f"{typed!r:.60} is not a quantity; write a number and a unit ({usual})")
    match = _NUMBER_AND_UNIT.fullmatch(_normalised(str(typed)[:200]))
    if match is None:
        raise ValueError(f"{typed!r:.60} is not a number; write a number and a unit ({usual})")
    unit = re.sub(r"[\s^*]", "", match["unit"])
    kind = next((kind for kind in kinds if unit in _FACTORS[kind]), None)
    if kind is None:
        cause = f'has the unknown unit "{match["unit"]}"' if unit else "has no unit"
        raise ValueError(f"{typed!r:.60} {cause}; use {usual}")
    number = parse_number(match["number"])
    if kind == "temperature":
        number -= _TEMPERATURE_ZEROS.get(unit, 0.0)
    return Quantity(number * _FACTORS[kind][unit], typed, kind)


def is_unit(text: str) -> bool:
    unit = re.sub(r"[\s^*]", "", _normalised(text[:200]))
    return any(unit in factors for factors in _FACTORS.values())


def parse_number(text: str) -> float:
    """Read a number with a decimal point or comma, or a fraction; refuse "1,450" as ambiguous."""
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(
            f'"{text}" is ambiguous, since the comma may mark thousands or decimals; '
            f"write {text.replace(',', '')} or {text.replace(',', '.')}"
        )
    try:
        if fraction := re.fullmatch(r"(?:(\d+) )?(\d+)/(\d+)", text):
            return float(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
        number = float(re.sub(r"[ ']", "", text).replace(",", "."))
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f'"{text}" is not a number; write it like 1450.5, with no thousands mark')
    return number


def _normalised(text: str) -> str:
    # NFKC turns ³ into 3 and no-break spaces into spaces, but º into o and 1½ into 11⁄2.
    text = re.sub("([¼½¾⅛⅜⅝⅞])", r" \1", text.replace("º", "°"))
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/")
    return " ".join(text.replace("′′", '"').lower().split())
