"""The predicted performance in design.json."""

from typing import Any

from evolvent.design.pump import Design


def performance_record(design: Design) -> dict[str, Any]:
    return {
        "performance": {
            "hydraulic_efficiency": design.stage.hydraulic_efficiency,
            "leakage": design.stage.leakage,
            "characteristic_k": design.performance.characteristic,
            "unit_speed_rpm": design.performance.unit_speed,
        }
    }
