"""Any part of a pump by its name, built once for each geometry."""

from weakref import WeakKeyDictionary

import cadquery as cq

from evolvent.design.errors import InputError
from evolvent.geometry.pump import Geometry
from evolvent.geometry.solids.impeller import impeller_parts
from evolvent.geometry.solids.stator import stator_parts
from evolvent.geometry.solids.vanes import vane_parts

_BUILT: WeakKeyDictionary[Geometry, dict[str, cq.Solid]] = WeakKeyDictionary()


def part_solid(geometry: Geometry, part: str) -> cq.Solid:
    """The solid is shared between callers, so they must not change it in place."""
    built = _BUILT.setdefault(geometry, {})
    if part not in built:
        builders = impeller_parts(geometry.impeller) | stator_parts(geometry) | vane_parts(geometry)
        if part not in builders:
            raise InputError(f'this pump has no part "{part}"; it has {", ".join(builders)}')
        built[part] = builders[part]()
    return built[part]
