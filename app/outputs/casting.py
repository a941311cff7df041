"""The jobs that write pattern/: cores, core boxes, patterns, and the blocks for sheet blades."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from evolvent.geometry.casting.allowances import allowances_of
from evolvent.geometry.casting.piece import Piece
from evolvent.geometry.casting.undercut import Undercut
from evolvent.geometry.core.mesh import Mesh
from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Build, Job, Written


def jobs(geometry: Geometry) -> list[Job]:
    # Allowances that cannot be met are refused now, before any file is begun.
    allowances_of(geometry.design)
    has_ring = geometry.stator.vanes.ring is not None
    branch = Job("pattern/suction", "pattern", _write_branch_kit, "blocks")
    return [
        Job("pattern/blocks", "pattern", _write_blocks, "blocks"),
        Job("pattern/core", "pattern", _write_impeller_kit, "impeller kit"),
        Job("pattern/core-whole", "pattern", _write_whole_core, "whole core"),
        Job("pattern/casing", "pattern", _write_casing_kit, "casing kit"),
        Job("pattern/cover", "pattern", _write_cover_kit, "cover kit"),
        *[Job("pattern/diffuser", "pattern", _write_ring_kit, "ring kit")] * has_ring,
        *([branch] if geometry.stator.intake else []),
    ]


def _write_impeller_kit(build: Build) -> Written:
    from evolvent.geometry.casting.impeller_kit import shape_impeller_kit
    from evolvent.geometry.solids.casting.impeller import impeller_builders

    kit = shape_impeller_kit(build.geometry)
    written, meshes = _write_pieces(build, kit.pieces, impeller_builders(kit), kit.allowances.scale)
    written.facts["pattern"]["impeller_parting_z_mm"] = kit.pattern.parting * kit.allowances.scale
    impeller = build.geometry.design.stage.impeller
    if impeller.blade_shape == "twisted":
        _tell_of_iris(written, meshes["core"], impeller.blades)
    return written


def _tell_of_iris(written: Written, core: Mesh, count: int) -> None:
    from evolvent.geometry.casting.iris import find_iris

    iris = find_iris(core, count)
    written.facts["pattern"]["iris"] = iris and {
        "heading_deg": math.degrees(iris.heading),
        "tilt_deg": math.degrees(iris.tilt),
        "tilt_axis_deg": math.degrees(iris.axis),
        "tilt_travel_mm": iris.travel,
        "centre_mm": iris.centre.tolist(),
    }
    if iris is None:
        written.warnings.append(
            f"The {count} cores of pattern/core cannot be closed into their ring: they hook into "
            "each other however they are slid and tilted. Have pattern/core-whole printed in sand."
        )


def _write_whole_core(build: Build) -> Written:
    from evolvent.geometry.casting.core import shape_core
    from evolvent.geometry.casting.vents import Channel, shape_vents
    from evolvent.geometry.solids.casting.whole_core import whole_core_solid

    impeller, allowances = build.geometry.impeller, allowances_of(build.geometry.design)
    count, eyes = impeller.stage.impeller.blades, impeller.stage.duty.eyes
    core = shape_core(impeller, allowances, whole=True)
    vents = shape_vents(impeller, core)
    purpose = "The impeller's core in one piece, with prints and vents, for a sand printer"
    piece = Piece("core-whole", purpose, None)
    builders = {piece.name: partial(whole_core_solid, core, vents, count, eyes)}
    written, _ = _write_pieces(build, [piece], builders, allowances.scale)
    written.facts["pattern"]["vents"] = {
        "count": count * eyes,
        "diameter_mm": vents.diameter * allowances.scale,
        "through": isinstance(vents, Channel),
    }
    return written


def _write_casing_kit(build: Build) -> Written:
    from evolvent.geometry.casting.casing_kit import shape_casing_kit
    from evolvent.geometry.solids.casting.casing import casing_builders

    kit = shape_casing_kit(build.geometry)
    written, _ = _write_pieces(build, kit.pieces, casing_builders(kit), kit.allowances.scale)
    if kit.flange:
        written.facts["pattern"]["flange_parting_z_mm"] = kit.flange.parting * kit.allowances.scale
    return written


def _write_cover_kit(build: Build) -> Written:
    from evolvent.geometry.casting.cover_kit import shape_cover_kit
    from evolvent.geometry.solids.casting.cover import cover_builders

    kit = shape_cover_kit(build.geometry)
    written, _ = _write_pieces(build, kit.pieces, cover_builders(kit), kit.allowances.scale)
    if kit.parting is not None:
        written.facts["pattern"]["cover_parting_z_mm"] = kit.parting * kit.allowances.scale
    return written


def _write_ring_kit(build: Build) -> Written:
    from evolvent.geometry.casting.ring_kit import shape_ring_kit
    from evolvent.geometry.solids.casting.ring import ring_builders

    assert build.geometry.stator.vanes.ring
    kit = shape_ring_kit(build.geometry, build.geometry.stator.vanes.ring)
    return _write_pieces(build, kit.pieces, ring_builders(kit), kit.allowances.scale)[0]


def _write_branch_kit(build: Build) -> Written:
    from evolvent.geometry.casting.branch_kit import PIECES
    from evolvent.geometry.solids.casting.branch import branch_builders

    intake, allowances = build.geometry.stator.intake, allowances_of(build.geometry.design)
    assert intake is not None
    return _write_pieces(build, PIECES, branch_builders(intake, allowances), allowances.scale)[0]


def _write_blocks(build: Build) -> Written:
    from evolvent.geometry.solids.blocks import blade_block_solid, mirrored, upper_block_solid
    from evolvent.geometry.solids.mesh import chord_tolerance, mesh_solid
    from evolvent.geometry.solids.press import press_bed_solid, press_head_solid
    from evolvent.geometry.templates.block import has_mirror_set, shape_block
    from evolvent.geometry.templates.press import shape_press
    from evolvent.geometry.templates.upper_block import shape_upper_block

    geometry, written = build.geometry, Written()
    upper = shape_upper_block(geometry)
    solids = {
        "blade-block": (
            blade_block_solid(shape_block(geometry)),
            "The block on which a sheet blade is formed: the boards, stacked and rasped",
        ),
        "upper-block": (
            upper_block_solid(upper),
            "The block that presses a sheet blade onto the blade block",
        ),
    }
    if press := shape_press(shape_block(geometry), upper):
        solids["press-bed"] = press_bed_solid(press), "Holds the blade block, and two guide pillars"
        solids["press-head"] = press_head_solid(press), "Guides the upper block on the pillars"
    if has_mirror_set(geometry):
        solids |= {
            f"mirror-{name}": (
                mirrored(solid),
                f"The {name.replace('-', ' ')} of the other hand",
            )
            for name, (solid, _) in solids.items()
        }
    for name, (solid, purpose) in solids.items():
        mesh = mesh_solid(solid, chord_tolerance(geometry), name)
        step, stl = _write_both(build, name, solid, mesh, written.warnings)
        written.files |= {step: purpose, stl: f"{purpose}, as a mesh"}

    if upper.stroke is None or press is None:
        written.warnings.append(
            "A sheet blade of this impeller curls too far to be pressed in one stroke. Roll or "
            "hammer it round the blade block, and use the upper block only as a gauge."
        )
    else:
        written.facts["pattern"] = {
            "press_direction": (upper.stroke + 0.0).tolist(),
            "press_draft_deg": math.degrees(upper.draft),
            "press_pillars_mm": [pillar.diameter for pillar in press.pillars],
            "press_pillar_length_mm": press.pillar_length,
        }
    return written


def _write_pieces(
    build: Build, pieces: Sequence[Piece], builders: Mapping[str, Callable[[], Any]], scale: float
) -> tuple[Written, dict[str, Mesh]]:
    """Also gives the meshes. A piece that is locked in the sand is not written."""
    from evolvent.geometry.solids.mesh import chord_tolerance, mesh_solid

    records: dict[str, Any] = {}
    loose: dict[str, Any] = {}
    made: dict[str, tuple[Any, Mesh]] = {}
    written = Written(facts={"pattern": {"pieces": records, "loose_pieces": loose}})
    for piece in pieces:
        if undercut := piece.undercut or piece.loose:
            loose[piece.name] = _record(undercut, scale) | {"provided": piece.undercut is None}
        if piece.undercut:
            written.warnings.append(_warning(piece, piece.undercut, scale))
            continue
        if piece.image_of:
            solid, mesh = _mirrored(*made[piece.image_of], piece.draw in ("+y", "-y"))
        else:
            solid = builders[piece.name]().scale(scale)
            mesh = mesh_solid(solid, chord_tolerance(build.geometry), piece.name)
            made[piece.name] = solid, mesh
        files = _write_both(build, piece.name, solid, mesh, written.warnings)
        written.files |= dict.fromkeys(files, piece.purpose)
        records[piece.name] = {"count": piece.count, "draw": piece.draw}
    return written, {name: mesh for name, (_, mesh) in made.items()}


def _write_both(
    build: Build, name: str, solid: Any, mesh: Mesh, warnings: list[str]
) -> tuple[str, str]:
    from evolvent.exporters.step import write_step
    from evolvent.exporters.stl import write_stl

    step, stl = f"pattern/{name}.step", f"pattern/{name}.stl"
    warnings += write_step(solid, build.folder / step, f"{build.name} {name}")
    write_stl(mesh, build.folder / stl, f"{build.name} {name}")
    return step, stl


def _mirrored(solid: Any, mesh: Mesh, in_y: bool) -> tuple[Any, Mesh]:
    from evolvent.geometry.solids.exact import with_exact_edges

    plane, signs = ("XZ", [1, -1, 1]) if in_y else ("XY", [1, 1, -1])
    image = replace(mesh, vertices=mesh.vertices * signs, triangles=mesh.triangles[:, ::-1])
    return with_exact_edges(solid).mirror(plane), image


def _record(undercut: Undercut, scale: float) -> dict[str, Any]:
    return {
        "depth_mm": undercut.depth * scale,
        "radius_mm": undercut.radius * scale,
        "z_mm": undercut.height * scale,
        "angle_deg": None if undercut.angle is None else math.degrees(undercut.angle),
    }


def _warning(piece: Piece, undercut: Undercut, scale: float) -> str:
    where = "all round" if undercut.angle is None else f"{math.degrees(undercut.angle):.0f}°"
    core = f"pattern/{'rear-' * (piece.image_of is not None)}core.step"
    remedy = (
        f"Cut the box from {core} with a loose piece there, or print pattern/core-whole in sand."
    )
    if piece.name.startswith("casing"):
        remedy = "Build it on the casing's templates, with a loose piece there."
    return (
        f"pattern/{piece.name} is not written, because it would not draw: it needs a loose piece "
        f"for an undercut {undercut.depth * scale:.1f} mm deep at r = "
        f"{undercut.radius * scale:.0f} mm, z = {undercut.height * scale:.0f} mm, {where}. {remedy}"
    )
