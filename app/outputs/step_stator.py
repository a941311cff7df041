"""The STEP files of the casing."""

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Job
from evolvent.outputs.step_part import step_job

_PURPOSES = {
    "casing": "The casing's metal, with its flanges",
    "cover": "The cover that closes the casing on the drive side",
    "front-cover": "The cover that closes the casing on the far side",
    "fluid-casing": "The casing's water space, for CFD",
}


def jobs(geometry: Geometry) -> list[Job]:
    parts = ["casing", *geometry.stator.casing.housing.covers, "fluid-casing"]
    return [step_job(part, _PURPOSES[part], "casing") for part in parts]
