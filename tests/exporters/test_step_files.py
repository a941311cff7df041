"""The STEP writer, on plain solids."""

import errno
import re
from pathlib import Path

import cadquery as cq
import pytest

from evolvent.exporters.step import Component, write_assembly, write_step
from evolvent.geometry.solids.kernel import SolidError, sew
from evolvent.geometry.solids.volume import rough_volume

BOX = cq.Solid.makeBox(1, 2, 3)
PARTS = [
    Component("first", BOX, (1, 0, 0)),
    Component("second", BOX, (1, 0, 0), cq.Location((0, 0, 9))),
    Component("ball", cq.Solid.makeSphere(2).moved(x=30), (0.2, 0.4, 0.6)),
]


def test_an_assembly_keeps_names_colours_and_places(tmp_path):
    write_assembly(PARTS, tmp_path / "pump.step", "pump")
    read = cq.Assembly.importStep(str(tmp_path / "pump.step"))
    assert [read.name, *(child.name for child in read.children)] == [
        "pump",
        "first",
        "second",
        "ball",
    ]
    assert read.children[2].color.toTuple()[:3] == pytest.approx((0.2, 0.4, 0.6), abs=1e-6)
    assert [child.loc.toTuple()[0] for child in read.children] == [(0, 0, 0), (0, 0, 9), (30, 0, 0)]
    text = (tmp_path / "pump.step").read_text()
    assert text.count("MANIFOLD_SOLID_BREP") == 2
    assert "AUTOMOTIVE_DESIGN" in text
    assert "SI_UNIT(.MILLI.,.METRE.)" in text


def test_only_the_time_stamp_differs_between_runs(tmp_path):
    texts = set()
    for run in range(6):
        write_assembly(PARTS, tmp_path / f"{run}.step", "pump")
        texts.add(re.sub(r"\d{4}-\d\d-\d\dT[\d:]+", "", (tmp_path / f"{run}.step").read_text()))
    assert len(texts) == 1


@pytest.mark.parametrize(
    "name", ["O'Neil's #3; 5\\8 /* x", "Förderpumpe 泵 😀", "@1@ $", "two\nlines", "Ü" * 90]
)
def test_any_name_stays_text(tmp_path, name):
    write_assembly(PARTS, tmp_path / "pump.step", name)
    assert (tmp_path / "pump.step").read_bytes().isascii()
    assert cq.Assembly.importStep(str(tmp_path / "pump.step")).name == name.replace("\n", " ")


def test_an_open_solid_is_not_kept(tmp_path):
    leaky = cq.Solid.makeSolid(cq.Shell.makeShell(BOX.Faces()[1:]))
    with pytest.raises(SolidError):
        write_step(leaky, tmp_path / "part.step", "part")
    assert not list(tmp_path.iterdir())


def test_a_full_disk_raises_and_leaves_no_stump(tmp_path, monkeypatch):
    def fill_up(path, data):
        path.write_text("ISO-10303-21;")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(OSError, match=r"No space left.*part\.step"):
        write_step(BOX, tmp_path / "part.step", "part")
    assert not list(tmp_path.iterdir())


def test_where_the_exact_form_fails_the_sewn_one_is_written_and_its_gap_told(tmp_path, monkeypatch):
    sides = cq.Solid.makeBox(9, 9, 9).Faces()
    gaping = sew([sides[0].translate((0.01, 0, 0)), *sides[1:]], 0.05, "a box")
    assert write_step(BOX, tmp_path / "part.step", "part") == []
    leaky = cq.Solid.makeSolid(cq.Shell.makeShell(sides[1:]))
    monkeypatch.setattr("evolvent.exporters.step.with_exact_edges", lambda solid: leaky)
    (warning,) = write_step(gaping, tmp_path / "part.step", "part")
    assert re.search(r"part\.step is a valid solid, but has edges up to 0\.0\d+ mm off", warning)
    write_assembly([Component("box", gaping, (1, 0, 0))], tmp_path / "pump.step", "pump")
    for file in ("part.step", "pump.step"):
        read = cq.importers.importStep(str(tmp_path / file)).solids().val()
        assert read.Volume() == pytest.approx(729, rel=0.01)


@pytest.mark.parametrize("tilt", [0, 180, 33])
@pytest.mark.parametrize("flipped", [False, True])
def test_a_sewn_solid_is_outward_however_its_faces_came(tilt, flipped):
    cup = cq.Solid.makeCone(9, 7, 5).cut(cq.Solid.makeCylinder(4, 9, (0, 0, 1)))
    faces = cup.rotate((0, 0, 0), (1, 0, 0), tilt).Faces()
    faces = [cq.Face(face.wrapped.Reversed()) if flipped else face for face in faces]
    assert rough_volume(sew(faces, 1e-6, "a cup")) == pytest.approx(cup.Volume(), rel=0.01)
