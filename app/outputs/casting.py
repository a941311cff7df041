"""The jobs that write cores, core boxes and patterns."""

from evolvent.geometry.pump import Geometry
from evolvent.outputs.casting_pieces import write_pieces
from evolvent.outputs.job import Bench, Job, Written


def jobs(geometry: Geometry) -> list[Job]:
    return [Job("pattern/core", "pattern", _write_impeller_kit, "impeller kit")]


def _write_impeller_kit(bench: Bench) -> Written:
    from evolvent.geometry.casting.impeller_kit import shape_impeller_kit
    from evolvent.geometry.solids.casting.impeller import impeller_builders

    kit = shape_impeller_kit(bench.geometry)
    return write_pieces(bench, kit.pieces, impeller_builders(kit), kit.allowances.scale)
