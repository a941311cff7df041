"""The casing in design.json."""

from typing import Any

from evolvent.design.pump import Design


def casing_record(design: Design) -> dict[str, Any]:
    return {"casing": {"base_diameter_mm": design.casing.base_diameter * 1e3}}
