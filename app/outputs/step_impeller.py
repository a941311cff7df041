"""The impeller's parts in step/."""

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Job
from evolvent.outputs.step_part import step_job


def jobs(geometry: Geometry) -> list[Job]:
    return [
        step_job("impeller", "The finished impeller, with bore and keyway", "impeller"),
        step_job("blade", "The first blade, between hub and shroud", "impeller"),
        step_job("fluid-impeller", "The water in the impeller, for CFD", "water"),
    ]
