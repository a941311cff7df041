"""Turned parts, sewn with their holes."""

from collections.abc import Sequence

import cadquery as cq
import numpy as np

from evolvent.geometry.casing.turned import Holes, Turned
from evolvent.geometry.impeller.body import Chain
from evolvent.geometry.solids.kernel import revolved_face, sew


def turned_solid(part: Turned, name: str = "a turned part") -> cq.Solid:
    return sew(turned_faces(part.edges, part.holes), 1e-5, name)


def turned_faces(edges: Chain, holes: Sequence[Holes] = ()) -> list[cq.Shape]:
    """The holes open into the flat faces at their ends; an end that has none is a blind one."""
    faces: list[cq.Shape] = []
    ends = {(pattern, level) for pattern in holes for level in (pattern.low, pattern.high)}
    for edge in edges:
        if np.ptp(edge[:, 1]) > 1e-9:
            faces.append(revolved_face(edge))
            continue
        inner, outer, level = edge[:, 0].min(), edge[:, 0].max(), float(edge[0, 1])
        here = [
            (pattern, end)
            for pattern in holes
            for end in (pattern.low, pattern.high)
            if abs(end - level) < 1e-6 and inner < pattern.pitch_radius < outer
        ]
        ends.difference_update(here)
        wires = [wire for pattern, _ in here for wire in mouths(pattern, level)]
        wires += [circle(inner, level)] if inner > 1e-6 else []
        faces.append(cq.Face.makeFromWires(circle(outer, level), wires))
    for pattern in holes:
        ends_here = [end for end in (pattern.low, pattern.high) if (pattern, end) in ends]
        faces += [cq.Face.makeFromWires(w) for end in ends_here for w in mouths(pattern, end)]
        faces += bores(pattern)
    return faces


def circle(radius: float, level: float) -> cq.Wire:
    return cq.Wire.makeCircle(float(radius), (0, 0, level), (0, 0, 1))


def mouths(holes: Holes, level: float) -> list[cq.Wire]:
    centres = holes.centres.tolist()
    return [cq.Wire.makeCircle(holes.diameter / 2, (x, y, level), (0, 0, 1)) for x, y in centres]


def bores(holes: Holes) -> list[cq.Shape]:
    radius = holes.diameter / 2
    bore = revolved_face(np.array([[radius, holes.low], [radius, holes.high]]))
    return [bore.translate(cq.Vector(x, y, 0)) for x, y in holes.centres.tolist()]
