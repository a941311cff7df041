"""The build: the three stages in turn, into a folder that is never left half written."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evolvent.building.folder import RECORD_FILE, OutputFolder
from evolvent.design.errors import InputError
from evolvent.design.pump import design_pump
from evolvent.design.record import design_record, tidy
from evolvent.design.spec import Spec
from evolvent.outputs.job import GROUPS, Bench, Written

Progress = Callable[[str, int, int], None]
"""Called with what has just been finished, how many steps are done, and how many there are."""


@dataclass(frozen=True)
class BuildResult:
    folder: Path
    record: dict[str, Any]
    """The content of design.json."""

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(self.folder / file for file in self.record["files"])

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.record["warnings"])


def chosen_groups(only: Iterable[str] | None) -> set[str]:
    names = only.split(",") if isinstance(only, str) else GROUPS if only is None else only
    groups = {name.strip().lower() for name in names}
    if not groups or not groups <= set(GROUPS):
        raise InputError(
            f'--only: "{", ".join(sorted(groups - set(GROUPS)))}" is no kind of output; '
            f"choose from {', '.join(GROUPS)}"
        )
    return groups


def build(
    spec: Spec,
    folder: str | Path,
    *,
    only: Iterable[str] | None = None,
    progress: Progress | None = None,
) -> BuildResult:
    """Design the pump and write its files, or `only` some of the groups that `--only` takes.

    Raises InputError or InfeasibleError; whatever goes wrong, the folder stays as it was.
    """
    groups = chosen_groups(only)
    design = design_pump(spec)
    output = OutputFolder(Path(folder))

    # These load scipy, which a refusal should not wait for.
    from evolvent.geometry.pump import shape_pump
    from evolvent.outputs import all_jobs
    from evolvent.outputs.measured import measured_record

    geometry = shape_pump(design)
    jobs = [job for job in all_jobs(geometry) if job.group in groups]
    record = design_record(design) | tidy(measured_record(geometry))
    record["files"] = {RECORD_FILE: "Every number of the pump, and the spec to build it again"}
    with output.staging() as staging:
        bench = Bench(geometry, staging, record, {})
        for done, job in enumerate(sorted(jobs, key=lambda job: job.last), 1):
            _take(job.run(bench), bench)
            if progress:
                progress(job.label, done, len(jobs))
        output.keep_other_groups(record, groups)
        text = json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False)
        (staging / RECORD_FILE).write_text(text + "\n", encoding="utf-8")
        output.publish(staging, record)
    return BuildResult(output.path, record)


def _take(written: Written, bench: Bench) -> None:
    record = bench.record
    record["files"] = dict(sorted((record["files"] | written.files).items()))
    record["warnings"] += [text for text in written.warnings if text not in record["warnings"]]
    _merge(record, tidy(written.facts))
    bench.attachments.update(written.attachments)


def _merge(target: dict[str, Any], facts: dict[str, Any]) -> None:
    for key, value in facts.items():
        if isinstance(value, dict) and isinstance(target.get(key), dict):
            _merge(target[key], value)
        else:
            target[key] = value
