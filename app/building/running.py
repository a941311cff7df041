"""Running a build's jobs, and gathering what they report into the record."""

from collections.abc import Callable, Iterator
from typing import Any

from evolvent.building.kernel_host import KernelHost
from evolvent.design.record import tidy
from evolvent.outputs.job import Bench, Job, Written

Progress = Callable[[str, int, int], None]
"""Called with what has just been finished, how many steps are done, and how many there are."""


def run_jobs(
    jobs: dict[int, Job], bench: Bench, host: KernelHost | None, progress: Progress | None
) -> None:
    done = 0
    for last in (False, True):
        batch = {index: job for index, job in jobs.items() if job.last == last}
        results = {}
        for index, written in _finished(batch, bench, None if last else host):
            results[index] = written
            done += 1
            if progress:
                progress(jobs[index].label, done, len(jobs))
        # In the order of the list, whichever finished first.
        for index in batch:
            _take(results[index], bench)


def _finished(
    jobs: dict[int, Job], bench: Bench, host: KernelHost | None
) -> Iterator[tuple[int, Written]]:
    if host is None:
        yield from ((index, job.run(bench)) for index, job in jobs.items())
        return
    lanes: dict[str | None, list[int]] = {}
    for index, job in jobs.items():
        lanes.setdefault(job.lane, []).append(index)
    own = lanes.pop(None, [])
    host.start(bench, sorted(lanes.values(), key=len, reverse=True))
    for index in own:
        yield index, jobs[index].run(bench)
        yield from host.results(wait=False)
    yield from host.results(wait=True)


def _take(written: Written, bench: Bench) -> None:
    record = bench.record
    record["files"] = dict(sorted((record["files"] | written.files).items()))
    record["warnings"] = list(dict.fromkeys(record["warnings"] + written.warnings))
    _merge(record, tidy(written.facts))
    bench.attachments.update(written.attachments)


def _merge(target: dict[str, Any], facts: dict[str, Any]) -> None:
    for key, value in facts.items():
        if isinstance(value, dict) and isinstance(target.get(key), dict):
            _merge(target[key], value)
        else:
            target[key] = value
