"""Writes the pieces of a casting kit, and tells of those that would not draw."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from evolvent.geometry.casting.piece import Piece
from evolvent.geometry.casting.undercut import Undercut
from evolvent.outputs.job import Bench, Written


def write_pieces(
    bench: Bench, pieces: Sequence[Piece], builders: Mapping[str, Callable[[], Any]], scale: float
) -> Written:
    """A piece that is locked in the sand is not written."""
    from evolvent.exporters.step import write_step
    from evolvent.exporters.stl import write_stl
    from evolvent.geometry.solids.mesh import chord_tolerance, mesh_solid

    records: dict[str, Any] = {}
    loose: dict[str, Any] = {}
    written = Written(facts={"pattern": {"pieces": records, "loose_pieces": loose}})
    for piece in pieces:
        if undercut := piece.undercut or piece.loose:
            loose[piece.name] = _record(undercut, scale) | {"provided": piece.undercut is None}
        if piece.undercut:
            written.warnings.append(_warning(piece, piece.undercut, scale))
            continue
        stem, title = f"pattern/{piece.name}", f"{bench.geometry.design.spec.name} {piece.name}"
        solid = builders[piece.name]().scale(scale)
        write_step(solid, bench.folder / f"{stem}.step", title)
        mesh = mesh_solid(solid, chord_tolerance(bench.geometry), piece.name)
        write_stl(mesh, bench.folder / f"{stem}.stl", title)
        written.files |= dict.fromkeys((f"{stem}.step", f"{stem}.stl"), piece.purpose)
        records[piece.name] = {"count": piece.count, "draw": piece.draw}
    return written


def _record(undercut: Undercut, scale: float) -> dict[str, Any]:
    return {
        "depth_mm": undercut.depth * scale,
        "radius_mm": undercut.radius * scale,
        "z_mm": undercut.height * scale,
        "angle_deg": None if undercut.angle is None else math.degrees(undercut.angle),
    }


def _warning(piece: Piece, undercut: Undercut, scale: float) -> str:
    where = "all round" if undercut.angle is None else f"{math.degrees(undercut.angle):.0f}°"
    remedy = "Cut the box from pattern/core.step with a loose piece there, or print the cores."
    return (
        f"pattern/{piece.name} is not written, because it would not draw: it needs a loose piece "
        f"for an undercut {undercut.depth * scale:.1f} mm deep at r = "
        f"{undercut.radius * scale:.0f} mm, z = {undercut.height * scale:.0f} mm, {where}. "
        + remedy
        * ("casing" not in piece.name)
    ).strip()
