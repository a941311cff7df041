"""The guide vanes in design.json."""

from typing import Any

from evolvent.design.pump import Design


def diffuser_record(design: Design) -> dict[str, Any]:
    diffuser = design.diffuser
    if diffuser is None:
        return {}
    return {
        "diffuser": {
            "vanes": diffuser.vanes,
            "throat_mm": diffuser.throat * 1e3,
            "base_circle_mm": diffuser.base_circle * 1e3,
        }
    }
