"""The pumped liquid."""

from dataclasses import dataclass

from evolvent.design.spec import LiquidSpec
from evolvent.design.units import GRAVITY, Quantity


@dataclass(frozen=True)
class Liquid:
    density: float
    vapour_pressure: float

    def head(self, given: Quantity) -> float:
        """Metres of this liquid, from a head given as a length or as a pressure."""
        return given / (self.density * GRAVITY) if given.kind == "pressure" else float(given)


def make_liquid(spec: LiquidSpec) -> Liquid:
    if spec.density is not None and spec.vapour_pressure is not None:
        return Liquid(float(spec.density), float(spec.vapour_pressure))
    return Liquid(998.2, 2339.0)
