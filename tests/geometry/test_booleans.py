"""The kernel's booleans can fail without a word."""

import cadquery as cq
import pytest

from evolvent.geometry.solids import booleans
from evolvent.geometry.solids.kernel import SolidError

PLATE = cq.Solid.makeBox(20, 20, 5)


def drill(depth):
    return cq.Solid.makeCylinder(2, depth + 1, (10, 10, -1))


def test_a_blind_hole_is_kept():
    assert len(booleans.cut(PLATE, [drill(3)], "a plate").Faces()) == 8


def test_a_drill_whose_way_out_is_missed_is_refused(monkeypatch):
    real, thicker = booleans._boolean, cq.Solid.makeBox(20, 20, 9)
    monkeypatch.setattr(booleans, "_boolean", lambda kind, _, *rest: real(kind, thicker, *rest))
    with pytest.raises(SolidError, match="cannot be cut out of a plate"):
        booleans.cut(PLATE, [drill(6)], "a plate")
