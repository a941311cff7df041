"""The job that writes the blade plan."""

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Bench, Job, Written

STEM = "drawings/blade-plan"


def jobs(geometry: Geometry) -> list[Job]:
    return [Job(STEM, "drawings", _write)]


def _write(bench: Bench) -> Written:
    from evolvent.exporters.drawing.blade_plan import blade_plan_sheets
    from evolvent.exporters.drawing.files import write_drawing

    sheets = blade_plan_sheets(bench.geometry)
    write_drawing(sheets, bench.folder / STEM, f"{bench.geometry.design.spec.name}: blade plan")
    files = {
        f"{STEM}.dxf": "The blade plan for a CAD program, at full size",
        f"{STEM}.pdf": "The blade plan to print: section, plan, triangles and tables",
    }
    return Written(files, attachments={STEM: sheets})
