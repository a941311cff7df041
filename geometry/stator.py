"""The parts that stand still."""

from dataclasses import dataclass

from evolvent.design.pump import Design
from evolvent.geometry.casing.shape import CasingShape, shape_casing
from evolvent.geometry.impeller.shape import ImpellerShape


@dataclass(frozen=True, eq=False)
class Stator:
    casing: CasingShape
    warnings: tuple[str, ...]


def shape_stator(design: Design, impeller: ImpellerShape) -> Stator:
    return Stator(shape_casing(design), ())
