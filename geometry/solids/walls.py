"""Pieces of a true surface of revolution, and the spline faces that stand exactly on them."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial, reduce
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeVertex,
)
from OCP.Geom import Geom_Circle, Geom_CylindricalSurface, Geom_SurfaceOfRevolution
from OCP.gp import gp, gp_Ax2, gp_Ax3, gp_Dir, gp_Pnt
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Wire
from scipy.interpolate import BSpline

from evolvent.geometry.core.frame import Array, cartesian, in_space
from evolvent.geometry.core.grids import interpolate
from evolvent.geometry.core.line import Line
from evolvent.geometry.core.splines import (
    LEAST_TOLERANCE,
    clamped,
    exact_spline,
    faired,
    on_knots,
    smooth_fit,
)
from evolvent.geometry.impeller.fillet import ARC_ROWS
from evolvent.geometry.solids.kernel import curve_of, spline_face

_NEAR = 2e-5
"""Of a wall's greatest radius: what is nearer to it, or to its ends, is meant to lie there."""


@lru_cache(16)
def wall_profile(wall: Line) -> BSpline:
    """The wall in its solids: (r, z) by the distance along it."""
    if np.ptp(wall.points(count=9)[:, 0]) < 1e-9:
        return interpolate(wall.at([0, wall.length]), np.array([0, wall.length]))
    return smooth_fit(wall.at, wall.stations(0.0, wall.length, 40))


def border_on(wall: Line, polar: Array) -> Array:
    """Points (n, 3) of radius, polar angle and z as (n, 2) of polar angle and distance."""
    distances = wall.locate(polar[:, ::2])[0]
    for end in (0.0, wall.length):
        distances[np.abs(distances - end) < _NEAR * polar[:, 0].max()] = end
    return np.stack([polar[:, 1], distances], axis=1)


def _in_space(wall: Line, trace: BSpline) -> BSpline:
    """The curve whose trace, in polar angle and distance, lies on the wall."""

    def course(parameters: Array) -> Array:
        angles, distances = trace(parameters).T
        radii, heights = wall_profile(wall)(distances).T
        return cartesian(radii, angles, heights)

    return exact_spline(course, trace.t)


def passage_face(polar: Array, walls: Sequence[Line]) -> cq.Face:
    """Through a polar grid. Its first or last row, if on a wall, is a `wall_face`'s very border.

    Two such faces that share a row or a column share that edge exactly.
    """
    rows, toes = faired(in_space(polar)), {}
    for row in (0, -1):
        for wall in walls:
            distances, offsets = wall.locate(polar[:, row, ::2])
            beyond = np.abs(distances - wall.length / 2).max() - wall.length / 2
            if max(np.abs(offsets).max(), beyond) < _NEAR * polar[:, row, 0].max():
                toes[row] = _in_space(wall, faired(border_on(wall, polar[:, row])))

    def course(parameters: Array) -> Array:
        grid: Array = rows(parameters)
        shifts = [
            toes[row](parameters) - grid[:, row] if row in toes else 0 * grid[:, row]
            for row in (0, -1)
        ]
        return grid + np.linspace(shifts[0], shifts[1], grid.shape[1], axis=1)

    breaks = reduce(np.union1d, [toe.t for toe in toes.values()], np.unique(rows.t))
    # Two toes may have reached the same knot by other roundings.
    knots = clamped(breaks[np.diff(breaks, append=np.inf) > 1e-12])
    # One polynomial follows a fillet's arc as well as the cubic does, with half the poles.
    across = partial(faired, spans=1, degree=6) if polar.shape[1] == ARC_ROWS else interpolate
    return spline_face(on_knots(course, knots), across)


def wall_face(wall: Line, first: Sequence[Array], last: Sequence[Array]) -> cq.Face:
    """The part of the wall between two sides, which are less than a full turn apart.

    Each side is borders end to end, in polar angle and distance along the wall, of more than two
    points each. Arcs join the sides' ends, and their starts unless those meet.
    """
    borders = [*first, np.array([first[-1][-1], last[-1][-1]]), *_backward(last)]
    if abs(last[0][0, 0] - first[0][0, 0]) > 1e-4:
        borders.append(np.array([last[0][0], first[0][0]]))
    # The surface's seam goes opposite the face.
    angles = np.vstack(borders)[:, 0]
    seam, profile = (angles.min() + angles.max()) / 2 - math.pi, wall_profile(wall)
    surface, scale = _surface(profile, seam)
    u, v = (np.vstack(borders) * scale).T
    if np.sum(u * np.roll(v, -1) - np.roll(u, -1) * v) < 0:
        borders = _backward(borders)

    builder, wire = BRep_Builder(), TopoDS_Wire()
    builder.MakeWire(wire)
    starts, ends = (
        cartesian(profile(places[:, 1])[:, 0], places[:, 0], profile(places[:, 1])[:, 1])
        for places in (np.array([border[end] for border in borders]) for end in (0, -1))
    )
    corners = [BRepBuilderAPI_MakeVertex(gp_Pnt(*start)).Vertex() for start in starts]
    for corner, gap in zip(
        corners, np.linalg.norm(starts - np.roll(ends, 1, 0), axis=1), strict=True
    ):
        builder.UpdateVertex(corner, 1.1 * gap)
    for border, start, end in zip(borders, corners, corners[1:] + corners[:1], strict=True):
        backward = len(border) == 2 and border[0, 0] > border[1, 0]
        if backward:
            border, start, end = border[::-1], end, start
        if len(border) == 2:
            # The kernel begins every arc within the first turn.
            first_turn = seam + math.tau * ((border[0, 0] - seam) // math.tau)
            trace = interpolate(border, border[:, 0] - first_turn)
            radius, height = profile(border[0, 1])
            curve = Geom_Circle(gp_Ax2(*_axes(height, seam)), radius)
            builder.UpdateVertex(start, np.ptp(border[:, 1]) * 1.1)
            builder.UpdateVertex(end, np.ptp(border[:, 1]) * 1.1)
        else:
            trace = faired(border)
            curve = curve_of(_in_space(wall, trace))
        edge = BRepBuilderAPI_MakeEdge(curve, start, end, trace.t[0], trace.t[-1]).Edge()
        flat = curve_of(BSpline(trace.t, (trace.c - [seam, 0]) * scale, trace.k))
        builder.UpdateEdge(edge, flat, surface, TopLoc_Location(), LEAST_TOLERANCE)
        builder.Add(wire, edge.Reversed() if backward else edge)
    return cq.Face(BRepBuilderAPI_MakeFace(surface, wire, False).Face())


def _surface(profile: BSpline, seam: float) -> tuple[Any, Array]:
    """And the factors from polar angle and distance to its parameters."""
    radii, heights = profile.c.T
    if len(radii) == 2:
        cylinder = Geom_CylindricalSurface(gp_Ax3(*_axes(heights[0], seam)), radii[0])
        return cylinder, np.array([1, (heights[1] - heights[0]) / profile.t[-1]])
    meridian = curve_of(BSpline(profile.t, cartesian(radii, seam, heights), profile.k))
    return Geom_SurfaceOfRevolution(meridian, gp.OZ_s()), np.ones(2)


def _axes(height: float, seam: float) -> tuple[Any, Any, Any]:
    return gp_Pnt(0, 0, height), gp.DZ_s(), gp_Dir(math.cos(seam), math.sin(seam), 0)


def _backward(borders: Sequence[Array]) -> list[Array]:
    return [border[::-1] for border in reversed(borders)]
