"""The boards and blocks, measured in their files against the blade's STEP file."""

import math
from functools import cache
from itertools import pairwise

import cadquery as cq
import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from casting_tools import Body
from evolvent import design_pump, shape_pump
from evolvent.design.spec.file import make_spec
from evolvent.geometry.core.frame import meridional
from evolvent.geometry.solids.blocks import blade_block_solid, upper_block_solid
from evolvent.geometry.templates.boards import board_stack
from evolvent.geometry.templates.upper_block import shape_upper_block
from file_checks import is_closed, triangles_of
from measuring import distance_to, is_free_of_self_intersection, read_solid, section_edges
from mesh_tools import points_on
from pumps import geometry_of
from shop_tools import SMALL_CCW, boards_of, points_along, with_pattern, written_by
from sweep_cases import case

CCW = "duty.rotation=ccw"
SMALL, LARGE = (45, 0.006, 2900), (35, 2.2, 420)
DOUBLE = (
    (45, 0.1, 1450),
    "impeller.entry=double",
    "pattern.alloy=stainless",
    "pattern.board_thickness=12 mm",
)
QUICK = [
    ("neumann-3",),
    ("neumann-5",),
    SMALL_CCW,
]
WIDE = [
    ("neumann-3", CCW),
    ("neumann-4",),
    ("neumann-4", CCW),
    ("neumann-5", CCW),
    ("neumann-5", "pattern.board_thickness=3 mm", "pattern.cast_in_allowance=15 mm"),
    (SMALL,),
    (LARGE,),
    (LARGE, CCW),
    (10, CCW),
    (100, "impeller.front_shroud=false"),
    DOUBLE,
    ((80, 0.75, 900),),
]
PRESSED = [pump for pump in QUICK + WIDE if pump != (10, CCW)]
"""The slowest pump's blade curls too far for one stroke."""
every_pump = pytest.mark.parametrize(
    "pump", [*QUICK, *(pytest.param(pump, marks=pytest.mark.slow) for pump in WIDE)], ids=str
)


def slice_of(solid, height, count=400):
    return [edge[:, :2] for edge in section_edges(solid, (0, 0, height), (0, 0, 1), count)]


def block_of(name, *pump):
    return read_solid(written_by("pattern/blocks", *pump)[0] / f"pattern/{name}.step")


def working_face(block):
    """Curved both ways. So is the back of an upper block that has no stroke, which is larger."""
    faces = sorted(block.Faces(), key=cq.Face.Area)
    curved = [face._geomAdaptor() for face in faces if face.geomType() == "BSPLINE"]
    return next(surface for surface in curved if surface.UDegree() == surface.VDegree() == 3)


def mark_errors(boards, blade, geometry, side=1):
    """Distances from the scaled blade's slices, for marks between the walls and the tapers."""
    impeller, scale = geometry.impeller, geometry.design.pattern.scale
    hub, shroud = impeller.meridian.hub, impeller.meridian.shroud
    thickness = impeller.blade.thickness
    nose = KDTree(impeller.grid(impeller.blade.concave, 200)[0])
    errors, slices = [], {}
    for bottom, top, file in boards:
        for height, layer in ((bottom, "MARK_BOTTOM"), (top, "MARK_TOP")):
            plan = points_along(file.lines[layer])
            points = np.insert(plan, 2, side * height, axis=1) / scale
            if not len(points):
                continue
            section = meridional(points)
            on_blade = (
                (hub.locate(section)[1] > 0.2)
                & (shroud.locate(section)[1] < -0.2)
                & (section[:, 0] < impeller.meridian.rim_radius - 0.25 * thickness)
                & (nose.query(points)[0] > impeller.blade.taper_length + thickness / 2)
            )
            if on_blade.any():
                if height not in slices:
                    edges = slice_of(blade, side * height / scale)
                    slices[height] = shapely.MultiLineString([edge * scale for edge in edges])
                errors += [*shapely.distance(shapely.points(plan[on_blade]), slices[height])]
    return np.array(errors)


@cache
def skin_of(block):
    """Points all over the curved faces and along every edge."""
    shares = np.linspace(0, 1, 70)
    points = [
        point.toTuple() for edge in block.Edges() for point in edge.positions(shares, "length")
    ]
    for face in block.Faces():
        if face.geomType() == "BSPLINE":
            surface = face._geomAdaptor()
            points += [surface.Value(u, v).Coord() for u in shares for v in shares]
    return np.array(points)


def uncovered(boards, block):
    """How far the block reaches out of the boards, at the worst."""
    skin, worst = skin_of(block), 0.0
    for bottom, top, file in boards:
        points = skin[(skin[:, 2] >= bottom) & (skin[:, 2] <= top), :2]
        outside = points[~shapely.contains_xy(file.outline, *points.T)]
        worst = shapely.distance(shapely.points(outside), file.outline).max(initial=worst)
    return worst


@every_pump
def test_marks_lie_on_slices_of_the_scaled_blade(pump, exported):
    errors = mark_errors(boards_of(*pump), read_solid(exported("blade", *pump)), geometry_of(*pump))
    assert len(errors) > 200
    assert errors.max() < 0.05


def test_boards_fail_against_the_other_sense_of_rotation(exported):
    other = ("neumann-5", CCW)
    boards = boards_of("neumann-5")[4:8]
    errors = mark_errors(boards, read_solid(exported("blade", *other)), geometry_of(*other))
    assert np.median(errors) > 20
    assert uncovered(boards, block_of("blade-block", "neumann-5").mirror("XZ")) > 20


def test_marks_fail_against_the_blade_without_shrinkage(exported):
    blade = read_solid(exported("blade", "neumann-3"))
    unscaled = with_pattern(geometry_of("neumann-3"), shrinkage=0.0)
    assert mark_errors(boards_of("neumann-3")[2:4], blade, unscaled).min() > 0.5


@every_pump
def test_the_stacked_boards_contain_the_block_and_little_more(pump):
    boards, block = boards_of(*pump), block_of("blade-block", *pump)
    thickness = geometry_of(*pump).design.pattern.board_thickness * 1e3
    assert [top - bottom for bottom, top, _ in boards] == pytest.approx([thickness] * len(boards))
    assert all(below[1] == above[0] for below, above in pairwise(boards))
    heights = [vertex.Z for vertex in block.Vertices()]
    assert (min(heights), max(heights)) == pytest.approx((boards[0][0], boards[-1][1]))
    assert uncovered(boards, block) < 1e-3
    assert sum(file.outline.area for *_, file in boards) * thickness < 1.2 * block.Volume()


@every_pump
def test_each_board_is_one_piece_with_its_marks_on_the_wood(pump):
    for *_, file in boards_of(*pump):
        assert file.outline.is_valid
        marks = file.lines["MARK_TOP"] + file.lines["MARK_BOTTOM"]
        assert marks
        assert file.outline.covers(shapely.MultiLineString(marks + file.lines["ENGRAVE"]))
        # Nothing hangs by a thread.
        assert isinstance(file.outline.buffer(-1.0), shapely.Polygon)
        for x, y, diameter in file.holes:
            assert file.outline.contains(shapely.Point(x, y).buffer(diameter))


@every_pump
def test_boards_share_a_right_angle_and_holes_that_fit_one_way(pump):
    files = [file for *_, file in boards_of(*pump)]
    assert all(file.holes == files[0].holes for file in files)
    large, small = files[0].holes
    assert large[2] > small[2]
    corners = []
    for file in files:
        ring = file.lines["CUT"][0]
        index = np.linalg.norm(ring - large[:2], axis=1).argsort()
        for nearby in index[:40]:
            legs = ring[[nearby - 1, (nearby + 1) % len(ring)]] - ring[nearby]
            lengths = np.linalg.norm(legs, axis=1)
            if lengths.min() > 20 and abs(legs[0] @ legs[1]) < 1e-4 * lengths.prod():
                corners.append(ring[nearby])
                break
    assert len(corners) == len(files)
    assert np.ptp(corners, axis=0).max() < 1e-3
    # Flipped onto the same dowels, a board's corner lies on the other side of their line.
    (x, y), (u, v) = np.subtract(small[:2], large[:2]), corners[0] - large[:2]
    assert 2 * abs(x * v - y * u) / math.hypot(x, y) > 5


@every_pump
def test_the_blocks_are_one_sheet_apart_and_hold_the_blade(pump):
    geometry = geometry_of(*pump)
    thickness, scale = geometry.impeller.blade.thickness, geometry.design.pattern.scale
    lower, upper = (block_of(name, *pump) for name in ("blade-block", "upper-block"))
    grid = geometry.impeller.grid(geometry.impeller.blade.middle, 5)[6:-6:11, 1:-1] * scale
    for point in map(cq.Vector, grid.reshape(-1, 3).tolist()):
        gaps = [distance_to(working_face(block), point.toPnt()) for block in (lower, upper)]
        assert sum(gaps) == pytest.approx(thickness, abs=0.02)
        assert gaps[0] == pytest.approx(scale * thickness / 2, abs=0.05)
    folder = written_by("pattern/blocks", *pump)[0]
    for name, solid in (("blade-block", lower), ("upper-block", upper)):
        triangles = triangles_of(folder / f"pattern/{name}.stl").astype(float)
        assert is_closed(triangles)
        assert np.linalg.det(triangles).sum() / 6 == pytest.approx(solid.Volume(), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("pump", PRESSED, ids=str)
def test_the_upper_block_lifts_off(pump):
    lower, upper = (block_of(name, *pump) for name in ("blade-block", "upper-block"))
    assert is_free_of_self_intersection(lower)
    assert is_free_of_self_intersection(upper)
    stroke = cq.Vector(*written_by("pattern/blocks", *pump)[1]["press_direction"])
    for lift in (0, 10, 60):
        assert not lower.intersect(upper.translate(stroke * -lift)).Solids()
    assert lower.intersect(
        upper.translate(stroke * upper.BoundingBox().DiagonalLength / 8)
    ).Solids()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(0, 60, 2))
def test_boards_of_any_pump_cover_the_block(seed):
    # Sheet blades have no fillets.
    settings = {key: value for key, value in case(seed).items() if key != "impeller.fillet"}
    geometry = shape_pump(design_pump(make_spec({}, settings)))
    stack = board_stack(geometry)
    boards = [(board.bottom, board.top, board.template) for board in stack.boards]
    assert uncovered(boards, blade_block_solid(stack.block)) < 1e-3
    assert all(isinstance(piece.outline.buffer(-1), shapely.Polygon) for *_, piece in boards)


@pytest.mark.parametrize(
    "pump",
    [pytest.param(pump, marks=[pytest.mark.slow] * (pump != SMALL_CCW)) for pump in PRESSED],
    ids=str,
)
def test_the_press_holds_both_blocks_and_guides_them_along_the_stroke(pump):
    folder, facts = written_by("pattern/blocks", *pump)
    stroke = np.array(facts["press_direction"])
    upright = Rotation.align_vectors([0, 0, -1], stroke)[0].as_matrix()
    lower, upper, bed, head = (
        Body(triangles_of(folder / f"pattern/{name}.stl") @ upright.T)
        for name in ("blade-block", "upper-block", "press-bed", "press-head")
    )
    play, lift = geometry_of(*pump).design.stage.impeller.diameter, np.array([0, 0, 1])
    skins = {body: points_on(body.triangles, 1500) for body in (lower, upper)}

    def sunk(block, holder, step):
        inside = skins[block][holder.holds(skins[block] + step)] + step
        return np.sum(holder.distance(inside[:40]) > play)

    for block, holder, way in (
        (lower, bed, 1),
        (upper, bed, 1),
        (lower, head, -1),
        (upper, head, -1),
    ):
        assert not any(sunk(block, holder, way * gap * lift) for gap in (0, 10, 40))
    assert sunk(lower, bed, -8 * play * lift) > 20 and sunk(upper, head, 8 * play * lift) > 20
    # The press's force comes down between the places on which the blade block rests.
    rests = skins[lower][bed.holds(skins[lower] - 4 * play * lift), :2]
    force = shapely.Point(skins[upper][lower.holds(skins[upper] - 100 * play * lift), :2].mean(0))
    assert shapely.MultiPoint(rests).convex_hull.contains(force)

    def holes(name):
        """Diameter and place of those that run along the stroke."""
        return {
            (round(2 * edge.radius(), 2), *(upright @ edge.arcCenter().toTuple())[:2].round(2))
            for edge in block_of(name, *pump).Edges()
            if edge.geomType() == "CIRCLE" and abs(stroke @ edge.normal().toTuple()) > 1 - 1e-9
        }

    pillars = holes("press-bed") & holes("press-head")
    assert sorted((hole[0] for hole in pillars), reverse=True) == facts["press_pillars_mm"]
    assert len(holes("upper-block")) == 2 and holes("press-head") - pillars == holes("upper-block")
    assert facts["press_pillar_length_mm"] > head.high[2] - bed.low[2] + 10


def test_a_blade_that_curls_too_far_has_no_stroke():
    upper = shape_upper_block(geometry_of(10, "impeller.blades=4", "impeller.outlet_angle=16"))
    assert upper.stroke is None
    assert upper_block_solid(upper).isValid()


@pytest.mark.slow
def test_double_entry_has_boards_and_blocks_of_both_hands(exported):
    own, other = boards_of(*DOUBLE), boards_of(*DOUBLE, key="mirror_boards")
    assert [(-top, -bottom) for bottom, top, _ in other[::-1]] == [board[:2] for board in own]
    blade, geometry = read_solid(exported("blade", *DOUBLE)), geometry_of(*DOUBLE)
    assert mark_errors(other[1::3], blade, geometry, side=-1).max() < 0.05
    assert uncovered(other, block_of("mirror-blade-block", *DOUBLE)) < 1e-3
    lower, upper = (block_of(f"{hand}upper-block", *DOUBLE).Center() for hand in ("mirror-", ""))
    assert lower.toTuple() == pytest.approx((upper.x, upper.y, -upper.z), abs=1e-3)
