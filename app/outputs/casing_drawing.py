"""The job that writes the casing's drawing."""

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Bench, Job, Written

STEM = "drawings/casing"


def jobs(geometry: Geometry) -> list[Job]:
    return [Job(STEM, "drawings", _write)]


def _write(bench: Bench) -> Written:
    from evolvent.exporters.drawing.casing import casing_sheets
    from evolvent.exporters.drawing.files import write_drawing

    sheets = casing_sheets(bench.geometry)
    write_drawing(sheets, bench.folder / STEM, f"{bench.geometry.design.spec.name}: casing")
    files = {
        f"{STEM}.dxf": "The casing's drawing for a CAD program, at full size",
        f"{STEM}.pdf": "The casing's drawing to print: plan, sections, assembly and vanes",
    }
    return Written(files, attachments={STEM: sheets})
