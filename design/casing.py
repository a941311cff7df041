"""The casing's main numbers (Neumann ch. 18, 21)."""

import math
from dataclasses import dataclass

from evolvent.design.diffuser import Diffuser
from evolvent.design.model import Stage
from evolvent.design.notes import Notes
from evolvent.design.spec import Spec
from evolvent.design.units import GRAVITY


@dataclass(frozen=True)
class Casing:
    base_diameter: float
    velocity: float


def design_casing(spec: Spec, stage: Stage, diffuser: Diffuser | None, notes: Notes) -> Casing:
    duty = stage.duty
    clearance = 1.03 + 0.1 * duty.specific_speed / 40 + 0.07 * duty.stage_head / 1000
    base = diffuser.outer_diameter if diffuser else clearance * stage.impeller.diameter
    usual = 4.144 * (51.64 * max(duty.specific_speed, 12)) ** -0.325
    velocity = notes.pick(
        "casing.velocity",
        spec.casing.velocity,
        usual * math.sqrt(2 * GRAVITY * duty.stage_head),
        "Stepanoff's for this nq",
    )
    return Casing(base, velocity)
