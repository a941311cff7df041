"""The job that writes the assembled pump."""

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Bench, Job, Written

_FILE = "step/pump.step"


def jobs(geometry: Geometry) -> list[Job]:
    return [Job("step/pump", "step", _write, "casing")]


def _write(bench: Bench) -> Written:
    from evolvent.exporters.step import Component, write_assembly
    from evolvent.geometry.solids.assembly import assembly_parts

    components = [
        Component(part.name, part.solid, part.colour, placement)
        for part in assembly_parts(bench.geometry)
        for placement in part.placements
    ]
    write_assembly(components, bench.folder / _FILE, bench.geometry.design.spec.name)
    return Written({_FILE: "The assembled pump: named, coloured parts in place"})
