"""Turned faces and parts, sewn with their holes."""

import math
from collections.abc import Sequence

import cadquery as cq
import numpy as np
from OCP.BRepPrimAPI import BRepPrimAPI_MakeRevol
from OCP.gp import gp

from evolvent.geometry.core.frame import Array, arc_lengths, cartesian, meridional
from evolvent.geometry.core.grids import interpolate
from evolvent.geometry.core.profile import Holes, Profile
from evolvent.geometry.core.splines import exact_spline
from evolvent.geometry.solids.kernel import chain_edge, circle, edge_of, grid_face, sew, spline_face

_ON_FOOT = 1e-4
"""Of its radius. Points that were interpolated between others on a circle lie that near it."""


def revolved_face(
    edge: Array, first: float = 0.0, last: float = math.tau, uneven: bool = False
) -> cq.Face:
    """An edge (r, z) of a chain, turned from one polar angle to another."""
    points = cartesian(edge[:, 0], min(first, last), edge[:, 1])
    start = chain_edge(points, arc_lengths(edge) if uneven else None)
    steps = np.abs(edge[-1] - edge[0])
    # The kernel would take so slight a cone for a cylinder or a plane, which misses one end.
    if len(edge) == 2 and 1e-8 < steps.min() < 2e-3 * steps.max():
        start = edge_of(interpolate(points, arc_lengths(edge)))
    return cq.Face(BRepPrimAPI_MakeRevol(start.wrapped, gp.OZ_s(), abs(last - first)).Shape())


def footed_face(grid: Array, foot: Sequence[float] | Array) -> cq.Face:
    """A grid's face. If its first row is on the circle `foot` (r, z), all that edge is.

    It may leave a turned face there at any angle, and so need not cross it anywhere else.
    """
    if np.abs(meridional(grid[:, 0]) - foot).max() > _ON_FOOT * foot[0]:
        return grid_face(grid)
    rows, angles = interpolate(grid), interpolate(np.unwrap(np.arctan2(*grid[:, 0, 1::-1].T)))

    def course(parameters: Array) -> Array:
        points: Array = rows(parameters)
        shifts = cartesian(foot[0], angles(parameters), foot[1]) - points[:, 0]
        return points + np.linspace(shifts, 0, grid.shape[1], axis=1)

    # Of a higher degree, on knots that leave the other rows the very same curves.
    knots = np.sort(np.concatenate([rows.t, *[np.unique(rows.t)] * (6 - rows.k)]))
    return spline_face(exact_spline(course, knots, 6))


def turned_solid(profile: Profile, name: str = "a turned part") -> cq.Solid:
    # An outline that was traced from an area may have nearly flat cones, which need more slack.
    size = math.sqrt(profile.polygon.area) if profile.uneven else 1.0
    return sew(turned_faces(profile), 1e-5 * size, name)


def turned_faces(profile: Profile) -> list[cq.Shape]:
    """The holes open into the flat faces at their ends; an end that has none is a blind one.

    The profile need not be closed. What lies on the axis makes no face.
    """
    faces: list[cq.Shape] = []
    ends = [(holes, level) for holes in profile.holes for level in (holes.low, holes.high)]
    for edge in profile.edges:
        inner, outer, level = edge[:, 0].min(), edge[:, 0].max(), float(edge[0, 1])
        if outer <= 1e-6:
            continue
        if np.ptp(edge[:, 1]) > 1e-9:
            faces.append(revolved_face(edge, uneven=profile.uneven))
            continue
        here = [
            (holes, end)
            for holes, end in ends
            if abs(end - level) < 1e-6 and inner < holes.pitch_radius < outer
        ]
        ends = [end for end in ends if end not in here]
        wires = [wire for holes, _ in here for wire in mouths(holes, level)]
        wires += [circle(inner, level)] if inner > 1e-6 else []
        faces.append(cq.Face.makeFromWires(circle(outer, level), wires))
    faces += [cq.Face.makeFromWires(wire) for end in ends for wire in mouths(*end)]
    return faces + [bore for holes in profile.holes for bore in bores(holes)]


def mouths(holes: Holes, level: float) -> list[cq.Wire]:
    return [circle(holes.diameter / 2, level, centre) for centre in holes.centres]


def bores(holes: Holes) -> list[cq.Shape]:
    return [bore(holes.diameter / 2, holes.low, holes.high, centre) for centre in holes.centres]


def bore(radius: float, start: float, end: float, centre: Sequence[float] | Array) -> cq.Shape:
    """The wall of a hole along Z."""
    wall = revolved_face(np.array([(radius, start), (radius, end)]))
    return wall.translate(cq.Vector(centre[0], centre[1], 0))
