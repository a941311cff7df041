"""The jobs behind report.html. The page comes last, and takes what the others have handed on."""

from typing import Any

from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Bench, Job, Written

FILE = "report.html"
_PURPOSE = "This pump at a glance: 3D view, drawings, curves and every number"


def jobs(geometry: Geometry) -> list[Job]:
    return [
        Job("report: figures", "report", _figures),
        Job("report: casing", "report", _stator, "casing"),
        Job(FILE, "report", _page, last=True),
    ]


def _figures(bench: Bench) -> Written:
    from evolvent.exporters.report.figures import impeller_figures
    from evolvent.exporters.report.scene import Place, impeller_parts

    shape = bench.geometry.impeller
    return Written(
        attachments={
            "report/figures": impeller_figures(shape),
            "report/impeller": impeller_parts(shape, [Place()]),
        }
    )


def _stator(bench: Bench) -> Written:
    from evolvent.exporters.report.scene import Place, scene_part
    from evolvent.geometry.solids.mesh import part_mesh

    return Written(
        attachments={
            "report/stator": [
                scene_part(
                    "Casing water", "casing", part_mesh(bench.geometry, "fluid-casing"), [Place()]
                )
            ]
        }
    )


def _page(bench: Bench) -> Written:
    from evolvent.exporters.drawing.blade_plan import blade_plan_sheets
    from evolvent.exporters.report.figures import sheet_figures
    from evolvent.exporters.report.page import write_report

    geometry, handed = bench.geometry, bench.attachments
    plan = handed.get("drawings/blade-plan") or blade_plan_sheets(geometry)
    figures = handed["report/figures"] | {"blade_plan": sheet_figures(plan, "Blade plan")}
    record: dict[str, Any] = bench.record | {"files": bench.record["files"] | {FILE: _PURPOSE}}
    parts = handed["report/impeller"] + handed["report/stator"]
    write_report(geometry, record, figures, parts, bench.folder / FILE)
    return Written({FILE: _PURPOSE})
