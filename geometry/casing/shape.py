"""The casing as a whole."""

from dataclasses import dataclass

from evolvent.design.casing import Casing
from evolvent.design.pump import Design
from evolvent.geometry.casing.water import Water, shape_water


@dataclass(frozen=True, eq=False)
class CasingShape:
    numbers: Casing
    water: Water


def shape_casing(design: Design) -> CasingShape:
    return CasingShape(design.casing, shape_water(design.casing))
