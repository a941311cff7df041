"""A face's surface as a function of arrays, and the grid that its curvature calls for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType as Kind
from scipy.interpolate import NdBSpline, make_interp_spline

from evolvent.geometry.core.frame import Array

Evaluator = Callable[[Array], Array]
"""From parameters (n, 2) to points (n, 3)."""

_GREATEST_TURN = 0.4
"""In radians, from one facet to the next: it keeps noses and small holes round."""
_CELL_SHARE = 0.43
"""Of the tolerance, for each of a cell's two directions. Their errors add on its diagonal."""
_Box = tuple[tuple[float, float], tuple[float, float]]
_PROBES = np.arange(1, 25)[:, None] * np.array([0.7548777, 0.5698403]) % 1
"""Scattered over the unit square. Surfaces that are congruent at all of them count as congruent."""
_NUDGES = np.array([[0, 0], [1e-3, 0], [0, 1e-3]])
_STRAIGHT_TURNED = (Kind.GeomAbs_Cylinder, Kind.GeomAbs_Cone)
_CURVED_TURNED = (Kind.GeomAbs_SurfaceOfRevolution, Kind.GeomAbs_Sphere, Kind.GeomAbs_Torus)


@dataclass(frozen=True, eq=False)
class Chart:
    """A surface's parameter plane, stretched so that a facet of the right size is 1 by 1."""

    points: Evaluator
    is_flat: bool
    stations: tuple[Array, Array]
    cells: tuple[Array, Array]
    """The chart's coordinates at the parameters `stations`."""
    shear: float = 0.0
    """Its sign says which diagonal of a cell lies nearer to the surface."""

    def to_chart(self, parameters: Array) -> Array:
        return _mapped(parameters, self.stations, self.cells)

    def from_chart(self, places: Array) -> Array:
        return _mapped(places, self.cells, self.stations)


@dataclass(frozen=True, eq=False)
class Surface:
    """Congruent surfaces, such as those of the blades, share one chart and so the work on it."""

    chart: Chart
    placement: Array
    """(4, 3): turns or mirrors the chart's points, and then shifts them, onto this surface."""

    def points_at(self, places: Array) -> Array:
        if not len(places):
            return np.empty((0, 3))
        points = self.chart.points(self.chart.from_chart(places))
        return np.asarray(points @ self.placement[:3] + self.placement[3])

    def points_and_normals(self, places: Array) -> tuple[Array, Array]:
        nudged = (places + _NUDGES[:, None]).reshape(-1, 2)
        here, along, across = self.points_at(nudged).reshape(3, -1, 3)
        return here, _unit(np.cross(along - here, across - here))


def surfaces_of(faces: list[Any], tolerance: float) -> list[Surface]:
    surfaces: list[Surface] = []
    known: dict[bytes, list[tuple[Chart, Array]]] = {}
    for face in faces:
        adaptor = BRepAdaptor_Surface(face)
        box: _Box = (
            (adaptor.FirstUParameter(), adaptor.LastUParameter()),
            (adaptor.FirstVParameter(), adaptor.LastVParameter()),
        )
        low, high = np.transpose(box)
        probes = _pointwise(adaptor)(low + _PROBES * (high - low))
        sizes = [*low, *high, *np.linalg.norm(probes[1:4] - probes[0], axis=1)]
        alike = known.setdefault(signature(np.array(sizes)), [])
        for chart, original in alike:
            if (placement := _placement(original, probes)) is not None:
                surfaces.append(Surface(chart, placement))
                break
        else:
            surfaces.append(Surface(_chart_of(adaptor, box, tolerance), np.eye(4, 3)))
            alike.append((surfaces[-1].chart, probes))
    return surfaces


def signature(values: Array) -> bytes:
    """Equal for values that differ only by rounding, but for rare ones that then cost time."""
    return np.floor(values * 1e5 + 0.37).tobytes()


def _placement(original: Array, copy: Array) -> Array | None:
    """The rigid motion or mirroring that takes the points onto their copies, if there is one."""
    start, end = original.mean(axis=0), copy.mean(axis=0)
    left, _, right = np.linalg.svd((original - start).T @ (copy - end))
    turn = left @ right
    if np.abs((original - start) @ turn + end - copy).max() > 1e-7:
        return None
    return np.vstack([turn, end - start @ turn])


def _chart_of(adaptor: Any, box: _Box, tolerance: float) -> Chart:
    kind = adaptor.GetType()
    if kind == Kind.GeomAbs_Plane:
        first, second = np.array(box)
        size = max(np.ptp(first), np.ptp(second))
        return Chart(_pointwise(adaptor), True, (first, second), (first / size, second / size))
    counts = (33, 33)
    if kind in _STRAIGHT_TURNED:
        points, counts = _turned(adaptor, np.array(box[1])), (33, 3)
    elif kind in _CURVED_TURNED:
        points, counts = _turned(adaptor, np.linspace(*box[1], 97)), (17, 65)
    elif kind == Kind.GeomAbs_SurfaceOfExtrusion:
        points, counts = _extruded(adaptor, np.linspace(*box[0], 257)), (129, 3)
    elif kind == Kind.GeomAbs_BSplineSurface and _is_plain(spline := adaptor.BSpline()):
        points, counts = _spline(spline), (spline.NbUPoles() * 3 // 2, spline.NbVPoles() * 3 // 2)
        counts = (min(max(counts[0], 9), 200), min(max(counts[1], 9), 200))
    else:
        points = _pointwise(adaptor)
    stations = (np.linspace(*box[0], counts[0]), np.linspace(*box[1], counts[1]))
    return _charted(points, stations, tolerance)


def steps_needed(points: Array, sagittas: Array, turns: Array, limit: float) -> Array:
    """How many facets each step along the first axis deserves, from the bending at inner points."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=-1)
    # A kink or a pole turns without end; what is smaller than the tolerance need not be round.
    rounding = np.minimum(turns / _GREATEST_TURN, (steps[1:] + steps[:-1]) / limit)
    needed = np.maximum(np.sqrt(sagittas / limit), rounding)
    needed = needed.reshape(len(needed), -1).max(axis=1)
    needed = np.concatenate([needed[:1], needed, needed[-1:]])
    return np.asarray((needed[1:] + needed[:-1]) / 2)


def _charted(points: Evaluator, stations: tuple[Array, Array], tolerance: float) -> Chart:
    parameters = np.stack(np.meshgrid(*stations, indexing="ij"), axis=-1)
    grid = points(parameters.reshape(-1, 2)).reshape(*parameters.shape[:2], 3)
    along, across = np.gradient(grid, axis=(0, 1))
    normals = _unit(np.cross(along, across))
    cells, bends = [], []
    for rows, outward in ((grid, normals), (grid.swapaxes(0, 1), normals.swapaxes(0, 1))):
        bend = np.sum(np.diff(rows, 2, axis=0) * outward[1:-1], axis=-1)
        # A line's turning within the surface counts too, or facets would fold over a flat ring.
        turns = np.linalg.norm(np.diff(_unit(np.diff(rows, axis=0)), axis=0), axis=-1)
        needed = steps_needed(rows, np.abs(bend) / 8, turns, _CELL_SHARE * tolerance)
        # Even flat stretches keep some width, so that the chart is not too uneven.
        total = np.concatenate([[0], np.cumsum(needed + 0.1 * needed.mean() + 1e-3)])
        cells.append(total * math.ceil(needed.sum() * 1.05 + 1e-6) / total[-1])
        bends.append(bend)
    twist = np.sum(np.gradient(along, axis=1) * normals, axis=-1)[1:-1, 1:-1]
    lean = np.sum(twist * (bends[0][:, 1:-1] + bends[1].T[1:-1]))
    return Chart(points, False, stations, (cells[0], cells[1]), math.copysign(0.02, lean))


def _mapped(values: Array, old: tuple[Array, Array], new: tuple[Array, Array]) -> Array:
    """Piecewise linear in each column, and straight on beyond the ends."""
    result = np.empty_like(values)
    for axis, (source, target) in enumerate(zip(old, new, strict=True)):
        column = values[:, axis]
        piece = source[1:-1].searchsorted(column)
        slopes = (target[1:] - target[:-1]) / (source[1:] - source[:-1])
        result[:, axis] = target[piece] + (column - source[piece]) * slopes[piece]
    return result


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300))


def _pointwise(adaptor: Any) -> Evaluator:
    def points(parameters: Array) -> Array:
        return np.array([adaptor.Value(u, v).Coord() for u, v in parameters.tolist()])

    return points


def _turned(adaptor: Any, levels: Array) -> Evaluator:
    """Any surface of revolution is centre(v) + cos(u) first(v) + sin(u) second(v)."""
    start, quarter, half = (
        _pointwise(adaptor)(np.stack([np.full(len(levels), angle), levels], axis=1))
        for angle in (0, math.pi / 2, math.pi)
    )
    centre = (start + half) / 2
    terms = np.stack([centre, start - centre, quarter - centre], axis=1)
    profile = make_interp_spline(levels, terms, k=min(3, len(levels) - 1))

    def points(parameters: Array) -> Array:
        angle, (centre, first, second) = parameters[:, :1], profile(parameters[:, 1]).swapaxes(0, 1)
        return np.asarray(centre + np.cos(angle) * first + np.sin(angle) * second)

    return points


def _extruded(adaptor: Any, stations: Array) -> Evaluator:
    foot = _pointwise(adaptor)(np.stack([stations, 0 * stations], axis=1))
    curve, direction = make_interp_spline(stations, foot), np.array(adaptor.Direction().Coord())
    return lambda parameters: curve(parameters[:, 0]) + parameters[:, 1:] * direction


def _is_plain(spline: Any) -> bool:
    return not (
        spline.IsUPeriodic() or spline.IsVPeriodic() or spline.IsURational() or spline.IsVRational()
    )


def _spline(spline: Any) -> Evaluator:
    rows, columns = range(1, spline.NbUPoles() + 1), range(1, spline.NbVPoles() + 1)
    poles = np.array([[spline.Pole(row, column).Coord() for column in columns] for row in rows])
    knots = tuple(
        np.array([sequence.Value(index) for index in range(1, sequence.Length() + 1)])
        for sequence in (spline.UKnotSequence(), spline.VKnotSequence())
    )
    evaluator: Evaluator = NdBSpline(knots, poles, (spline.UDegree(), spline.VDegree()))
    return evaluator
