"""The guide vanes' main numbers (Neumann ch. 17d)."""

import math
from dataclasses import dataclass

from evolvent.design.errors import InfeasibleError
from evolvent.design.model import Stage
from evolvent.design.notes import Notes
from evolvent.design.spec import Spec
from evolvent.design.triangles import involute_throat


@dataclass(frozen=True)
class Diffuser:
    """The ring of guide vanes. The casing's water space begins at its outer diameter."""

    vanes: int
    vane_thickness: float
    base_circle: float
    throat: float
    inlet_diameter: float
    outer_diameter: float
    width: float
    adjustable: bool


def design_diffuser(spec: Spec, stage: Stage, notes: Notes) -> Diffuser | None:
    if spec.diffuser is None:
        return None
    impeller, outlet = stage.impeller, stage.outlet
    vanes = notes.pick(
        "diffuser.vanes", spec.diffuser.vanes, impeller.blades + 1, "one more than blades"
    )
    thickness = notes.pick(
        "diffuser.vane_thickness",
        spec.diffuser.vane_thickness,
        impeller.blade_thickness,
        "as the blades",
    )
    base_circle = outlet.diameter * math.sin(outlet.absolute_angle)
    throat = involute_throat(base_circle, vanes, thickness)
    if throat <= 0:
        raise InfeasibleError("the guide vanes close their throats; use fewer diffuser.vanes")
    inlet_diameter = impeller.diameter + 2 * min(max(0.02 * impeller.diameter, 0.005), 0.02)
    return Diffuser(
        vanes,
        thickness,
        base_circle,
        throat,
        inlet_diameter,
        1.45 * impeller.diameter,
        stage.total_outlet_width,
        spec.diffuser.adjustable,
    )
