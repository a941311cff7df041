"""The solids of the impeller's kit, by the names of its pieces."""

from collections.abc import Callable
from functools import cache, partial

import cadquery as cq

from evolvent.geometry.casting.impeller_kit import REAR, ImpellerKit
from evolvent.geometry.solids.casting.core import core_solid, hub_half, shroud_half
from evolvent.geometry.solids.casting.faces import Builders, turned_solid


def impeller_builders(kit: ImpellerKit) -> Builders:
    """Before shrinkage."""
    front: Builders = {
        "core": cache(partial(core_solid, kit.core)),
        "core-box-hub": cache(partial(hub_half, kit.core, kit.box)),
        "core-box-shroud": cache(partial(shroud_half, kit.core, kit.box)),
    }
    return {
        **front,
        **{REAR + name: partial(_mirrored, build) for name, build in front.items()},
        "impeller-pattern-front": partial(turned_solid, kit.pattern.front, "the front pattern"),
        "impeller-pattern-rear": partial(turned_solid, kit.pattern.rear, "the rear pattern"),
    }


def _mirrored(build: Callable[[], cq.Solid]) -> cq.Solid:
    return build().mirror("XY").Solids()[0]
