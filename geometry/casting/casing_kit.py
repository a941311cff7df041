"""All that a foundry needs to cast the casing."""

from dataclasses import dataclass, replace

from evolvent.geometry.casting.allowances import Allowances, allowances_of
from evolvent.geometry.casting.casing_core import CasingCore, core_box_half, shape_casing_core
from evolvent.geometry.casting.casing_pattern import LooseFlange, shape_pattern_half
from evolvent.geometry.casting.piece import Piece
from evolvent.geometry.casting.shell import Shell
from evolvent.geometry.pump import Geometry

FLANGE, SUCTION_BOX = "casing-pattern-flange", "casing-core-box-suction"
_SIDES = {"front": 1, "rear": -1}


@dataclass(frozen=True, eq=False)
class CasingKit:
    allowances: Allowances
    core: CasingCore
    halves: dict[str, tuple[Shell, int]]
    """By the piece's name: its shell, laid out toward +Z, and the side on which it belongs."""
    flange: LooseFlange | None
    pieces: tuple[Piece, ...]


def shape_casing_kit(geometry: Geometry) -> CasingKit:
    casing, allowances = geometry.stator.casing, allowances_of(geometry.design)
    core = shape_casing_core(casing, allowances)
    halves, pieces, flange = {}, [], None
    for name, side in _SIDES.items():
        half = shape_pattern_half(casing, core, side, allowances)
        flange = flange or half.loose
        for kind, shell, draw, purpose in (
            ("pattern", half.shell, -side, "pattern, with prints, draft and stock"),
            ("core-box", core_box_half(core, side), side, "core box"),
        ):
            undercut = allowances.locking(shell.undercut())
            piece = Piece(
                f"casing-{kind}-{name}",
                f"The {name} half of the casing's {purpose}",
                "+z" if draw > 0 else "-z",
                undercut and replace(undercut, height=side * undercut.height),
            )
            halves[piece.name] = shell, side
            pieces.append(piece)
    if flange:
        purpose = "The loose flange on the casing's front pattern, with its print"
        pieces.append(Piece(FLANGE, purpose, "+z", loose=flange.undercut))
    if core.suction:
        purpose = "The box for half the suction pipe's core, to be filled twice"
        pieces.append(Piece(SUCTION_BOX, purpose, "+y"))
    return CasingKit(allowances, core, halves, flange, tuple(pieces))
