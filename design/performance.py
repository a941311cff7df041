"""What the designed pump is expected to do."""

import math
from dataclasses import dataclass

from evolvent.design.model import Stage
from evolvent.design.notes import Notes
from evolvent.design.spec import Spec


@dataclass(frozen=True)
class Performance:
    characteristic: float
    unit_speed: float


def predict_performance(spec: Spec, stage: Stage, notes: Notes) -> Performance:
    duty = stage.duty
    gross_head = duty.stage_head / stage.hydraulic_efficiency
    return Performance(
        characteristic=duty.flow * 60 / math.sqrt(gross_head),
        unit_speed=duty.speed * math.sqrt(10 / gross_head),
    )
