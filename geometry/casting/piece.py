"""One file of the pattern maker's kit."""

from dataclasses import dataclass
from typing import Literal

from evolvent.geometry.casting.undercut import Undercut


@dataclass(frozen=True)
class Piece:
    """`draw` is the way it moves off the sand; a core has none.

    `undercut` is one that locks it in; `loose` one that it frees by being a piece of its own.
    """

    name: str
    purpose: str
    draw: Literal["+z", "-z", "+y"] | None
    undercut: Undercut | None = None
    loose: Undercut | None = None
    count: int = 1
