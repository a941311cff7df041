"""Where surfaces truly meet, found by Newton's method from where they nearly do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.GeomAbs import GeomAbs_BSplineCurve
from OCP.GeomAbs import GeomAbs_SurfaceType as Kind
from OCP.gp import gp_Pnt, gp_Vec
from scipy.interpolate import BSpline

from evolvent.geometry.core.frame import Array, unit
from evolvent.geometry.core.grids import interpolate
from evolvent.geometry.core.splines import EXACT, clamped, exact_fit, smooth_fit

_DEGREE = 5
_SETTLED = EXACT / 100
_SWEPT = Kind.GeomAbs_SurfaceOfExtrusion, Kind.GeomAbs_SurfaceOfRevolution
"""Their curves give the first parameter, and the second."""
_GRAZING = 1e-4
"""In radians. Surfaces at a smaller angle have no line in common that could be found."""


class ApartError(Exception):
    """The surfaces do not meet here."""


@dataclass(frozen=True, eq=False)
class Side:
    """One face beside an edge: the kernel's adaptors of its surface and of the edge's trace."""

    surface: Any
    trace: Any

    def places(self, parameters: Array) -> Array:
        return np.array([self.trace.Value(each).Coord() for each in parameters.tolist()])

    def points(self, places: Array) -> Array:
        value = self.surface.Value
        return np.array([value(u, v).Coord() for u, v in places.tolist()])

    def frames(self, places: Array) -> tuple[Array, Array]:
        """Points (n, 3), and both their derivatives (n, 3, 2)."""
        if not np.abs(places).max() < 1e6:
            raise ApartError
        point, along, across, found = gp_Pnt(), gp_Vec(), gp_Vec(), []
        for u, v in places.tolist():
            self.surface.D1(u, v, point, along, across)
            found.append(point.Coord() + along.Coord() + across.Coord())
        frames = np.array(found).reshape(-1, 3, 3)
        return frames[:, 0], frames[:, 1:].swapaxes(1, 2)

    def feet(self, points: Array, places: Array) -> tuple[Array, Array, Array]:
        """The nearest places from these on, the heights of the points over them, and normals."""
        for _ in range(8):
            own, ways = self.frames(places)
            step = _steps(ways, points - own)
            places = places + step[..., 0]
            if np.abs(ways @ step).max() < 1e-6:
                break
        normals = unit(np.cross(ways[..., 0], ways[..., 1]))
        return places, np.sum((points - own) * normals, axis=1), normals

    def knots(self) -> list[tuple[list[float], int]]:
        """For each of the surface's two parameters, its inner knots and its degree."""
        kind = self.surface.GetType()
        found: list[tuple[list[float], int]] = [([], 1), ([], 1)]
        if kind == Kind.GeomAbs_BSplineSurface:
            own = self.surface.BSpline()
            found[0] = [own.UKnot(k) for k in range(2, own.NbUKnots())], own.UDegree()
            found[1] = [own.VKnot(k) for k in range(2, own.NbVKnots())], own.VDegree()
        elif kind in _SWEPT and self.surface.BasisCurve().GetType() == GeomAbs_BSplineCurve:
            own = self.surface.BasisCurve().BSpline()
            found[_SWEPT.index(kind)] = [own.Knot(k) for k in range(2, own.NbKnots())], own.Degree()
        return found


def _steps(ways: Array, wanted: Array) -> Array:
    """The changes (n, 2, 1) of the parameters that come nearest, even at a pole."""
    turned = ways.swapaxes(1, 2)
    return np.linalg.solve(
        turned @ ways * (1 + 1e-12 * np.eye(2)) + 1e-14 * np.eye(2), turned @ wanted[..., None]
    )


def common_point(
    point: Array, sides: Sequence[tuple[Side, float]], curves: Sequence[tuple[Any, float]]
) -> tuple[Array, list[float]]:
    """The nearest point on all these surfaces and curves, and its parameter on each curve.

    Each comes with the parameter of its edge at which to begin.
    """
    places = [side.places(np.array([at])) for side, at in sides]
    parameters, own, way = [at for _, at in curves], gp_Pnt(), gp_Vec()
    for _ in range(12):
        rows, heights, slid = [], [], 0.0
        for index, (side, _) in enumerate(sides):
            places[index], height, normal = side.feet(point[None], places[index])
            rows.append(normal)
            heights.append(height)
        for index, (curve, _) in enumerate(curves):
            curve.D1(parameters[index], own, way)
            away, tangent = point - own.Coord(), np.array(way.Coord()) / way.Magnitude()
            parameters[index] += away @ tangent / way.Magnitude()
            slid = max(slid, abs(away @ tangent))
            rows.append(np.eye(3) - np.outer(tangent, tangent))
            heights.append(rows[-1] @ away)
        misses = np.concatenate(heights)
        step = np.linalg.lstsq(np.vstack(rows), misses, _GRAZING)[0]
        if max(np.abs(misses).max() / 10, slid) < _SETTLED or max(*np.abs(step), slid) < _SETTLED:
            break
        point = point - step
    if not np.abs(misses).max() < 1.5 * EXACT:
        raise ApartError
    return point, parameters


def common_curve(sides: Sequence[Side], span: tuple[float, float], ends: Array) -> list[BSpline]:
    """The curve between the points `ends` (2, 3), and its trace on each side."""
    # Surfaces that touch give no line to slide to, but one's old trace may lie on both.
    for ordered, grazing in ((sides, _GRAZING), (sides, np.inf), (sides[::-1], np.inf)):
        with suppress(ApartError):
            curve, *traces = _common_curve(ordered, span, ends, grazing)
            return [curve, *(traces if ordered is sides else traces[::-1])]
    raise ApartError


def _common_curve(
    sides: Sequence[Side], span: tuple[float, float], ends: Array, grazing: float
) -> list[BSpline]:
    """The first side's trace stays as it is where the surfaces meet at less than `grazing`."""
    first, second = sides
    stations = np.linspace(*span, 49)
    guide, guess = (_pinned(side, stations, ends) for side in sides)
    guide = _smoothed(guide, span)
    # The trace may leave its guide only square to it, as if both parameters were lengths.
    sizes = np.linalg.norm(first.frames(guide(stations[::8]))[1], axis=1).mean(axis=0)

    def course(parameters: Array) -> Array:
        here, there = guide(parameters), guess(parameters)
        aside = unit(guide(parameters, 1) * sizes)[:, ::-1] * [1, -1] / sizes
        for _ in range(10):
            (points, own), (others, ways) = first.frames(here), second.frames(there)
            normals = unit(np.cross(ways[..., 0], ways[..., 1]))
            across = (own @ aside[..., None])[..., 0]
            slope, heights = (np.sum(each * normals, axis=1) for each in (across, others - points))
            shift = np.divide(heights, slope, out=0 * slope, where=np.abs(slope) > grazing)[:, None]
            points = points + shift * across
            step = _steps(ways, points - others)
            here, there = here + shift * aside, there + step[..., 0]
            # Each step squares the error.
            if max(np.abs(shift).max(), np.abs(ways @ step).max()) < 1e-5:
                return np.hstack([points, here, there])
        raise ApartError

    def gaps(fit: BSpline, parameters: Array) -> Array:
        points, *traces = np.split(fit(parameters), [3, 5], axis=1)
        found = (side.points(trace) - points for side, trace in zip(sides, traces, strict=True))
        return np.asarray(np.linalg.norm(list(found), axis=-1).max(axis=0))

    knots = _knots(sides, interpolate(course(stations)[:, 3:], stations))
    fit, is_exact = exact_fit(course, knots, gaps, _DEGREE)
    # Where the surfaces meet at a small angle, rounding alone slides the ends off along both.
    slid = np.abs(fit.c[[0, -1], :3] - ends).max()
    fit.c[[0, -1]] = np.hstack([ends, guide(span), guess(span)])
    if not is_exact or slid > 1e-4 or gaps(fit, np.array(span)).max() > 1.5 * EXACT:
        raise ApartError
    return [BSpline(fit.t, poles, _DEGREE) for poles in np.split(fit.c, [3, 5], axis=1)]


def _pinned(side: Side, stations: Array, ends: Array) -> BSpline:
    """The old trace, shifted to the new ends."""
    places = side.places(stations)
    first, last = side.feet(ends, places[[0, -1]])[0] - places[[0, -1]]
    return interpolate(places + np.linspace(first, last, len(places)), stations)


def _smoothed(trace: BSpline, span: tuple[float, float]) -> BSpline:
    probes = np.linspace(*span, 40)
    places = trace(probes)
    for count in (2, 3, 5, 9, 17, 33):
        fit = smooth_fit(trace, np.linspace(*span, count))
        if np.all(np.abs(fit(probes) - places) <= 1e-3 * np.ptp(places, axis=0).max()):
            break
    return fit


def _knots(sides: Sequence[Side], traces: BSpline) -> Array:
    """Wherever a trace passes a knot of its surface, and so often that the fit can kink as much."""
    first, last = traces.t[[0, -1]]
    fine, near, passed = np.linspace(first, last, 1000), 1e-3 * (last - first), []
    directions = (direction for side in sides for direction in side.knots())
    for values, (knots, degree) in zip(traces(fine).T, directions, strict=True):
        misses = values[:, None] - np.array(knots)
        step, knot = np.nonzero((misses[:-1] * misses[1:] <= 0) & (np.ptp(values) > 1e-6))
        shares = misses[step, knot] / (misses[step, knot] - misses[step + 1, knot])
        places = fine[step] + shares * (fine[1] - fine[0])
        passed += [(place, max(_DEGREE + 1 - degree, 1)) for place in places.tolist()]
    breaks = [first]
    for place, count in sorted(passed):
        if breaks[-1] + near < place < last - near:
            breaks += [place] * count
    return clamped(np.array([*breaks, last]), _DEGREE)
