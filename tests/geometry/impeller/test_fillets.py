"""The root fillets, measured on the STEP files."""

import math
import re

import numpy as np
import pytest
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepLProp import BRepLProp_SLProps

from casting_tools import Kit
from evolvent.design.errors import InfeasibleError
from evolvent.geometry.cam.blanks import shape_impeller_blank
from evolvent.geometry.impeller.shape import shape_impeller
from evolvent.geometry.impeller.views import (
    blade_from_eye,
    fillet_from_eye,
    fillets_at_nose,
    root_section,
)
from evolvent.geometry.solids.blanks import impeller_blank_solid
from evolvent.geometry.solids.mesh import part_mesh
from measuring import read_solid
from pumps import design_of, geometry_of

TWISTED = (36, "impeller.fillet=1.8 mm")
WIDE = [
    (20, "impeller.fillet=3 mm", "impeller.front_shroud=false", "duty.rotation=ccw"),
    (17, "impeller.fillet=2 mm", "impeller.balance_holes=true"),
    (30, "impeller.fillet=1.5 mm", "impeller.entry=double", "impeller.tip=underfiled"),
    (60, "impeller.fillet=1 mm", "impeller.front_shroud=false", "impeller.nose=elliptic"),
    ("neumann-4", "impeller.fillet=3 mm"),
]
every_kind = pytest.mark.parametrize(
    "pump", [TWISTED, *(pytest.param(pump, marks=pytest.mark.slow) for pump in WIDE)], ids=str
)


def properties(face, places):
    surface = BRepAdaptor_Surface(face.wrapped)
    return [BRepLProp_SLProps(surface, u, v, 2, 1e-9) for u, v in places]


def normals_along(edge, face):
    trace = BRepAdaptor_Curve2d(edge.wrapped, face.wrapped)
    stations = np.linspace(*BRep_Tool.Range_s(edge.wrapped), 150)
    places = [trace.Value(station).Coord() for station in stations]
    return np.array([each.Normal().Coord() for each in properties(face, places)])


def roots(solid, rim, without=()):
    """The blades' faces that meet a wall, and the worst kink in degrees along each one's edges."""
    beside = {}
    for face in set(solid.Faces()) - set(without):
        for edge in face.Edges():
            if math.hypot(*edge.positionAt(0.5).toTuple()[:2]) < rim - 1:
                beside.setdefault(edge, []).append(face)
    kinks, on_wall = {}, set()
    for edge, faces in beside.items():
        kinds = sorted(face.geomType() for face in faces)
        if kinds in (["BSPLINE", "BSPLINE"], ["BSPLINE", "REVOLUTION"]):
            cosines = np.abs(np.prod([normals_along(edge, face) for face in faces], 0).sum(1))
            for face in faces:
                kinks[face] = max(kinks.get(face, 0), np.degrees(np.arccos(min(cosines.min(), 1))))
                if face.geomType() == "BSPLINE" and "REVOLUTION" in kinds:
                    on_wall.add(face)
    return {face: kinks[face] for face in on_wall}


def radius_error(face, radius, way=1):
    """Across a fillet, one of the two principal curvatures is the ball's.

    The last span before the rim is left out: at its end a spline's curvature ripples. The
    parameter runs toward the rim (+1) or away from it.
    """
    along = 0.5 + way * (0.98 * np.linspace(0, 1, 45) ** 2 - 0.5)
    grid = [(u, v) for u in along for v in np.linspace(0, 1, 6)]
    both = np.array([(each.MinCurvature(), each.MaxCurvature()) for each in properties(face, grid)])
    return np.abs(np.abs(both) * radius - 1).min(axis=1).max()


def measured(path, pump):
    """How many fillets are tangent, and their worst error of radius."""
    impeller = design_of(*pump).stage.impeller
    kinks = roots(read_solid(path), impeller.diameter * 500)
    smooth = [face for face, kink in kinks.items() if kink < 1]
    errors = [radius_error(face, impeller.blading.fillet * 1000) for face in smooth]
    return len(smooth), max(errors, default=math.inf)


def fillet_count(pump):
    stage = design_of(*pump).stage
    return 2 * stage.impeller.blades * stage.duty.eyes * (1 + stage.impeller.front_shroud)


@every_kind
def test_every_root_has_a_tangent_fillet_of_that_radius(exported, pump):
    count, error = measured(exported("impeller", *pump), pump)
    assert count == fillet_count(pump)
    assert error < 0.05


def test_without_the_key_the_roots_are_sharp(exported):
    assert measured(exported("impeller", 36), (36,))[0] == 0


@pytest.mark.slow
def test_the_water_loses_what_the_metal_gains(exported):
    def gain(part):
        volumes = [read_solid(exported(part, *pump)).Volume(1e-6) for pump in (TWISTED, (36,))]
        return volumes[0] - volumes[1]

    # As if every corner were square; a leaning blade has more in one than it lacks in the other.
    toes = [line.outline for line in geometry_of(36).impeller.streamlines]
    length = sum(np.linalg.norm(np.diff(toes[k], axis=0), axis=1).sum() for k in (0, -1))
    square = design_of(36).stage.impeller.blades * length * (1 - math.pi / 4) * 1.8**2
    assert 0.9 * square < gain("impeller") < 1.6 * square
    assert gain("fluid-impeller") == pytest.approx(-gain("impeller"), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("pump", [TWISTED, *WIDE], ids=str)
def test_the_solids_are_sound_and_mesh(exported, pump):
    for part in ("impeller", "fluid-impeller"):
        solid = read_solid(exported(part, *pump))
        volume = part_mesh(geometry_of(*pump), part).volume
        assert volume == pytest.approx(solid.Volume(1e-4), rel=0.01)


@pytest.mark.slow
def test_the_whole_core_carries_them(tmp_path):
    kit = Kit(geometry_of(*TWISTED), "pattern/core-whole", tmp_path)
    rim = kit.scale * design_of(*TWISTED).stage.impeller.diameter * 500
    kinks = roots(read_solid(kit.folder / "pattern/core-whole.step"), rim)
    fillets = [face for face, kink in kinks.items() if kink < 1]
    assert len(fillets) == fillet_count(TWISTED)
    assert radius_error(fillets[0], 1.8 * kit.scale) < 0.05


def core_fillets(folder, pump):
    """Of the passage core: how many fillets are tangent to wall and blade, and the worst radius."""
    kit, impeller = Kit(geometry_of(*pump), "pattern/core", folder), design_of(*pump).stage.impeller
    assert not kit.record["loose_pieces"]
    core = read_solid(folder / "pattern/core.step")
    # The joint ahead of the nose is no part of the blade.
    kinks = roots(core, kit.scale * impeller.diameter * 500, without=joints(core))
    radius = 1000 * impeller.blading.fillet * kit.scale
    errors = [radius_error(face, radius, -1) for face, kink in kinks.items() if kink < 1]
    return len(errors), max(errors, default=math.inf)


def joints(core):
    """The two spline faces that reach up to the eye's print."""
    splines = [face for face in core.Faces() if face.geomType() == "BSPLINE"]
    return sorted(splines, key=lambda face: max(corner.Z for corner in face.Vertices()))[-2:]


@every_kind
def test_the_passage_core_carries_them_and_its_box_draws(tmp_path, pump):
    count, error = core_fillets(tmp_path, pump)
    assert count == 2 + 2 * design_of(*pump).stage.impeller.front_shroud
    assert error < 0.05


@pytest.mark.slow
def test_a_core_without_fillets_does_not(tmp_path):
    assert core_fillets(tmp_path, (36,))[0] == 0


@pytest.mark.slow
@pytest.mark.parametrize("pump", [TWISTED, WIDE[1]], ids=str)
def test_the_ring_of_cores_loses_what_the_casting_gains(tmp_path, pump):
    def volumes(pump):
        geometry = geometry_of(*pump)
        kit = Kit(geometry, "pattern/core", tmp_path / str(len(pump)))
        core = read_solid(kit.folder / "pattern/core.step").Volume(1e-8) / kit.scale**3
        casting = impeller_blank_solid(shape_impeller_blank(geometry))
        return np.array([kit.record["pieces"]["core"]["count"] * core, casting.Volume(1e-8)])

    sand, metal = volumes(pump) - volumes((pump[0], *pump[2:]))
    assert metal > 0 and sand == pytest.approx(-metal, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("pump", [18, pytest.param(60, marks=pytest.mark.slow)])
def test_too_large_a_radius_is_refused_with_the_largest_that_fits(pump):
    def shaped(radius):
        return shape_impeller(design_of(pump, f"impeller.fillet={radius:.1f} mm").stage)

    with pytest.raises(InfeasibleError, match="the largest that fits") as refusal:
        shaped(12)
    largest = float(re.search(r"fillet to ([\d.]+) mm", str(refusal.value))[1])
    assert shaped(largest).filleted
    with pytest.raises(InfeasibleError, match=f"fillet to {largest:g} mm"):
        shaped(largest + 0.1)


def test_one_too_small_to_model_is_refused():
    with pytest.raises(InfeasibleError, match="too small"):
        shape_impeller(design_of(36, "impeller.fillet=0.01 mm").stage)


def test_the_views_show_them_at_the_nose_and_on_the_hub():
    shape = geometry_of(*TWISTED).impeller
    for arc, wall in zip(
        fillets_at_nose(shape), (shape.meridian.hub, shape.meridian.shroud), strict=True
    ):
        heights = np.abs(wall.locate(arc)[1])
        assert heights.min() < 0.01
        assert 0.2 < heights.max() < 4
    for face in root_section(shape):
        centre = face[0] + [0, 1.8]
        assert np.linalg.norm(face[:13] - centre, axis=1) == pytest.approx(1.8, abs=0.1)
    shadow = blade_from_eye(shape).shadow
    assert fillet_from_eye(shape, shadow).length > shadow.length / 4
