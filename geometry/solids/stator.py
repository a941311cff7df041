"""The solids of the parts that stand still."""

from collections.abc import Callable

import cadquery as cq

from evolvent.geometry.pump import Geometry
from evolvent.geometry.solids.casing_water import water_solid


def stator_parts(geometry: Geometry) -> dict[str, Callable[[], cq.Solid]]:
    casing = geometry.stator.casing
    return {"fluid-casing": lambda: water_solid(casing.water)}
