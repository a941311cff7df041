"""The STEP files of the casing."""

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Job
from evolvent.outputs.step_part import step_job


def jobs(geometry: Geometry) -> list[Job]:
    return [step_job("fluid-casing", "the casing's water space, for CFD", "casing")]
