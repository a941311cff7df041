"""A pump's solids, for the caller to keep."""

import cadquery as cq

from evolvent.geometry.pump import Geometry
from evolvent.geometry.solids import parts


def part_solid(geometry: Geometry, part: str) -> cq.Solid:
    """A part such as "impeller" or "casing" as a cadquery solid, in millimetres.

    Each call gives a copy of its own, which may be changed freely. For a name that this pump has
    no part of, an InputError lists those it has.
    """
    return parts.part_solid(geometry, part).copy()
