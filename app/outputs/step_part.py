"""The job that writes one part to step/."""

from evolvent.outputs.job import Bench, Job, Lane, Written


def step_job(part: str, purpose: str, lane: Lane) -> Job:
    def run(bench: Bench) -> Written:
        from evolvent.exporters.step import write_step
        from evolvent.geometry.solids.parts import part_solid

        file = f"step/{part}.step"
        name = f"{bench.geometry.design.spec.name} {part}"
        write_step(part_solid(bench.geometry, part), bench.folder / file, name)
        return Written({file: purpose})

    return Job(f"step/{part}", "step", run, lane)
