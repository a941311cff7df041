"""The jobs that write the impeller and the casing as cast, for a CAM program to start from."""

from typing import Any

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Build, Job, Written


def jobs(geometry: Geometry) -> list[Job]:
    return [
        Job("cam/impeller-as-cast", "cam", _impeller, "whole core"),
        Job("cam/casing-as-cast", "cam", _casing, "casing blank"),
    ]


def _impeller(build: Build) -> Written:
    from evolvent.geometry.cam.blanks import shape_impeller_blank
    from evolvent.geometry.solids.blanks import impeller_blank_solid

    return _write(build, "impeller", impeller_blank_solid(shape_impeller_blank(build.geometry)))


def _casing(build: Build) -> Written:
    from evolvent.geometry.cam.casing_blank import shape_casing_blank
    from evolvent.geometry.solids.blanks import casing_blank_solid

    return _write(build, "casing", casing_blank_solid(shape_casing_blank(build.geometry)))


def _write(build: Build, part: str, solid: Any) -> Written:
    from evolvent.exporters.step import write_step

    file = f"cam/{part}-as-cast.step"
    warnings = write_step(solid, build.folder / file, f"{build.name} {part} as cast")
    purpose = f"The {part}'s cold casting with its stock: the blank for CAM"
    return Written({file: purpose}, warnings=warnings)
