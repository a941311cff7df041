"""One guide vane: an involute to the throat, then a channel that widens gently.

The convex face is traced first. The concave face of the vane behind it is laid off from it by the
channel's width, so throat and widening are exact, and the vane is what remains between the two.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly
from scipy.optimize import brentq

from evolvent.design.vanes.diffuser import WIDENING, Diffuser
from evolvent.geometry.core.fitting import smoothstep
from evolvent.geometry.core.frame import MILLIMETRES, Array, turned, unit
from evolvent.geometry.core.grids import cubic, running_integral
from evolvent.geometry.vanes.path import Path, trace
from evolvent.geometry.vanes.row import VaneRow, arc

_NOSE = 1.5
"""The nose is half an ellipse, this many thicknesses long."""
_AXIS = np.zeros(2)


@dataclass(frozen=True)
class Involute:
    """The middle line of the first vane. `thread` is its radius of curvature behind the nose."""

    base_radius: float
    thread: float

    def at(self, roll: ArrayLike, offset: ArrayLike = 0.0) -> Array:
        """`roll` is the angle unwound since the nose; `offset` counts outward."""
        base = self.base_radius
        angle = np.add(roll, math.atan2(self.thread, base))
        thread = self.thread + base * np.asarray(roll) + offset
        cos, sin = np.cos(angle), np.sin(angle)
        return np.stack([base * cos + thread * sin, base * sin - thread * cos], axis=-1)


@dataclass(frozen=True, eq=False)
class GuideVane:
    """`throat` and `exit` are lines across the channel outside the first vane, from its back.

    `exit_angle` is the mean of the two faces' angles with the tangent where they end.
    """

    row: VaneRow
    involute: Involute
    throat: Array
    exit: Array
    exit_angle: float
    widening: float


def shape_guide_vane(diffuser: Diffuser, end_radius: float) -> GuideVane:
    """For water that turns toward +Y."""
    involute = _involute(diffuser)
    flattest, aim = math.asin(involute.base_radius / end_radius), diffuser.exit_angle
    for _ in range(8):
        vane = _with_aim(diffuser, involute, end_radius, aim)
        miss = diffuser.exit_angle - vane.exit_angle
        if abs(miss) < math.radians(0.1):
            break
        aim = max(aim + miss, flattest)
    return vane


def _involute(diffuser: Diffuser) -> Involute:
    """The one whose nose just touches the inlet diameter."""
    base, inlet = (
        size * MILLIMETRES / 2 for size in (diffuser.base_circle, diffuser.inlet_diameter)
    )
    thickness = diffuser.vane_thickness * MILLIMETRES

    def beyond(thread: float) -> float:
        return float(np.hypot(*_nose(Involute(base, thread), thickness, 41).T).min() - inlet)

    least = math.sqrt(inlet**2 - base**2)
    return Involute(base, brentq(beyond, least, least + inlet + 9 * thickness))


def _nose(involute: Involute, thickness: float, count: int = 15) -> Array:
    """From the concave face round to the convex one."""
    around = np.linspace(0, math.pi, count)
    roll = -_NOSE * thickness * np.sin(around) / involute.thread
    return involute.at(roll, -thickness / 2 * np.cos(around))


def _with_aim(diffuser: Diffuser, involute: Involute, end_radius: float, aim: float) -> GuideVane:
    thickness, pitch = diffuser.vane_thickness * MILLIMETRES, math.tau / diffuser.vanes

    def angle_at(share: Array, radius: Array) -> Array:
        own = np.arcsin(involute.base_radius / radius)
        return np.asarray(own + (aim - own) * smoothstep(share))

    back = trace(involute.at(0.0, thickness / 2), end_radius, angle_at)
    width, widening = _channel_width(diffuser, back)

    def wall(distance: ArrayLike, beyond: float = 0.0) -> Array:
        """The concave face, which is the far side of the next vane's channel."""
        return turned(back.at(distance, width(distance) + beyond), pitch)

    # The ring is turned on the outside; that bevels the vane, and its tip is then rounded.
    rounding = 0.35 * thickness
    last = _reaching(lambda distance: wall(distance, rounding), end_radius - rounding, back)
    tip = wall(last, rounding)
    convex = back.at(back.length * np.linspace(0, 1, 22))
    concave = wall(np.linspace(last, 0, 18))
    inlet = involute.at(np.linspace(pitch, 0, 12), -thickness / 2)
    # Exactly, though throat and base circle may come rounded from a design.json of format 1.
    concave[-1] = inlet[0]
    edges = (
        _nose(involute, thickness),
        convex,
        arc(_AXIS, convex[-1], end_radius * unit(tip)),
        arc(tip, end_radius * unit(tip), wall(last)),
        concave,
        inlet,
    )
    ends = ((back.at, back.length), (wall, last))
    closed = min(last, back.length)
    return GuideVane(
        row=VaneRow(edges, diffuser.vanes, *(np.array([-0.5, 0.5]) * diffuser.width * MILLIMETRES)),
        involute=involute,
        throat=back.at(np.zeros(2), np.array([0, width(0.0)])),
        exit=back.at(np.full(2, closed), np.array([0, width(closed)])),
        exit_angle=sum(_angle(face, distance) for face, distance in ends) / 2,
        widening=widening,
    )


def _channel_width(diffuser: Diffuser, back: Path) -> tuple[PPoly, float]:
    """The width along the convex face, and the angle between the walls.

    It grows as fast as it may, unless that would leave the vanes thinner than at their start.
    """
    throat, thickness = diffuser.throat * MILLIMETRES, diffuser.vane_thickness * MILLIMETRES
    stations: Array = back.spline.x[::2]
    behind = shapely.LineString(turned(back.at(back.spline.x), -math.tau / diffuser.vanes))
    gaps = np.asarray(shapely.distance(shapely.points(back.at(stations)), behind))
    spare = gaps - throat - thickness
    curvature, inside = back.curvature(stations), stations <= back.length

    def grown(easing: float) -> tuple[Array, float]:
        width = np.full(len(stations), throat)
        for _ in range(3):
            # The angle holds along the channel's middle, which in a bend is shorter than the face.
            rate = np.tanh(stations / easing) * (1 + curvature * width / 2)
            run = running_integral(rate, stations)
            held = inside & (run > 0.3 * throat)
            slope = np.clip(np.min(spare[held] / run[held], initial=1.0), 0, math.tan(WIDENING))
            width = throat + slope * run
        return width, math.atan(slope)

    # Between close vanes there is little to spare at first, and a slower start ends wider.
    trials = map(grown, (0.5 * throat, 0.15 * back.length, 0.4 * back.length))
    width, widening = max(trials, key=lambda trial: trial[0][inside][-1])
    return cubic(stations, width), widening


def _reaching(curve: Callable[[ArrayLike], Array], radius: float, back: Path) -> float:
    """The distance at which a curve beside `back` first reaches the radius."""
    stations = back.spline.x
    first = int(np.argmax(np.hypot(*curve(stations).T) > radius))
    return float(brentq(lambda at: np.hypot(*curve(at)) - radius, *stations[first - 1 : first + 1]))


def _angle(face: Callable[[ArrayLike], Array], distance: float) -> float:
    before, point = face(distance * np.array([0.9999, 1]))
    along = point - before
    return math.atan2(along @ point, along @ turned(point, math.pi / 2))
