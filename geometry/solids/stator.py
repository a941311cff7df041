"""The solids of the parts that stand still."""

from collections.abc import Callable
from functools import partial

import cadquery as cq

from evolvent.geometry.pump import Geometry
from evolvent.geometry.solids.casing_metal import casing_solid
from evolvent.geometry.solids.casing_water import water_solid
from evolvent.geometry.solids.turned import turned_solid


def stator_parts(geometry: Geometry) -> dict[str, Callable[[], cq.Solid]]:
    casing = geometry.stator.casing
    covers = casing.housing.covers.items()
    return {
        "casing": lambda: casing_solid(casing),
        **{name: partial(turned_solid, cover, name) for name, cover in covers},
        "fluid-casing": lambda: water_solid(casing.water),
    }
