"""What the user gives of a blade is met on its CAM points, or refused with the range or place."""

import json
import random
import re

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.spatial import KDTree

from blade_tools import (
    curvatures,
    end_angles,
    faces_in_file,
    faces_of,
    lengths_of,
    passage,
    polar,
    thickness_at,
    wrap_of,
)
from evolvent import InfeasibleError, build, design_pump, load_spec, shape_pump
from evolvent.exporters.record import design_record, record_text
from evolvent.exporters.record.measured import measured_record
from evolvent.geometry.core.grids import Patch
from file_checks import check_folder
from pumps import design_of, geometry_of, spec_of

DRAWING = (
    "water-pump",
    "impeller.inlet_angle=[35, 19]",
    "impeller.outlet_angle=[27, 22]",
    "impeller.wrap=[125, 100]",
    "impeller.inlet_width=26 mm",
)
ARC = (16, "impeller.blade_law=arc", "impeller.inlet_angle=21", "duty.rotation=ccw")
CAST = (
    16,
    "impeller.blade_law=angle",
    "impeller.diameter=270 mm",
    "impeller.outlet_angle=22",
    "impeller.blade_thickness=[4 mm, 8 mm, 5 mm]",
)
FILED = (*CAST, "impeller.nose=elliptic", "impeller.tip=underfiled")
HUB, SHROUD = [[18, 40], [26, 14], [50, -5], [85, -8.5]], [[48, 40], [51, 22], [64, 11], [85, 8.5]]
WALLS = ("water-pump", f"shape.hub={HUB}", f"shape.shroud={SHROUD}")


def lines_of(pump):
    """The middle surface as `shape.blade` takes it."""
    shape = geometry_of(*pump).impeller
    lines = shape.polar_grid(shape.blade.middle, 5)[::5].swapaxes(0, 1)
    return lines * [1, 180 / np.pi, 1]


def with_points(lines, pump=WALLS):
    return (*pump, f"shape.blade={np.round(lines, 3).tolist()}")


def assert_met(faces, inlet, outlet, wrap):
    for row in (0, -1):
        line = faces[:, row].mean(axis=0)
        assert end_angles(line) == approx([inlet[row], outlet[row]], abs=0.5)
        # The bevel ends the suction face short of the rim, so the line is carried on to there.
        radii, turns, _ = polar(line)
        rest = (polar(faces[0, row])[0][-1] - radii[-1]) * np.diff(turns)[-1] / np.diff(radii)[-1]
        assert wrap_of(line) + np.degrees(abs(rest)) == approx(wrap[row], abs=0.5)


def test_angles_wraps_and_inlet_width_are_met():
    assert_met(faces_of(*DRAWING), (35, 19), (27, 22), (125, 100))
    noses = np.transpose(polar(faces_of(*DRAWING)[0, :, 0])[::2])
    assert lengths_of(noses)[-1] == approx(26, abs=0.1)
    with pytest.raises(AssertionError):
        assert_met(faces_of("water-pump"), (35, 19), (27, 22), (125, 100))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_any_usual_angles_and_wraps_are_met(seed):
    limits = (28, 90), (25, 45), (15, 24), (20, 32)
    nq, hub, shroud, outlet = map(random.Random(seed).randint, *zip(*limits, strict=True))
    pump = (nq, f"impeller.inlet_angle=[{hub}, {shroud}]", f"impeller.outlet_angle={outlet}")
    natural = [round(wrap_of(line)) for line in faces_of(*pump).mean(axis=0)[[0, -1]]]
    wraps = [natural[0] - 6, natural[1] + 4]
    assert_met(faces_of(*pump, f"impeller.wrap={wraps}"), (hub, shroud), [outlet] * 2, wraps)


def test_the_incidence_is_reported():
    lines = measured_record(geometry_of(*DRAWING))["streamlines"]
    for line, given_angle in ((lines[0], 35), (lines[-1], 19)):
        flow = np.degrees(np.arctan2(line["cm_m_s"], line["u_m_s"]))
        assert line["incidence_deg"] == approx(given_angle - flow, abs=0.01)
    assert design_record(design_of("water-pump"))["inlet"]["incidence_deg"] == 0
    assert any(
        "incidence of +" in text for text in design_of(16, "impeller.inlet_angle=35").warnings
    )


@pytest.mark.slow
@pytest.mark.parametrize("law", ["angle", "involute"])
def test_a_wrap_out_of_reach_is_refused_with_a_range_whose_ends_work(law):
    pump = (16, f"impeller.blade_law={law}")
    with pytest.raises(InfeasibleError, match=r"leave out impeller\.wrap") as refusal:
        geometry_of(*pump, "impeller.wrap=20")
    for wrap in map(int, re.search(r"(\d+)° to (\d+)°", str(refusal.value)).groups()):
        line = faces_of(*pump, f"impeller.wrap={wrap}")[:, 0].mean(axis=0)
        assert wrap_of(line) == approx(wrap, abs=1)


def test_an_arc_is_one_circle_and_takes_its_inlet_angle_from_a_wrap():
    line = faces_of(*ARC)[:, 0].mean(axis=0)
    assert curvatures(line) == approx(curvatures(line).mean(), rel=0.02)
    assert end_angles(line, in_plan=True)[0] == approx(21, abs=0.5)
    by_wrap = design_of(*ARC[:2], f"impeller.wrap={wrap_of(line):.1f}").stage.inlet
    assert np.degrees(by_wrap.blade_angle) == approx(21, abs=0.5)
    with pytest.raises(InfeasibleError, match=r"an arc with these two angles wraps \d+"):
        design_of(*ARC, "impeller.wrap=150")


def test_thickness_nose_and_tip():
    plain, filed = faces_of(*CAST), faces_of(*FILED)
    length = lengths_of(plain[:, 0, :, :2].mean(axis=0))[-1]
    assert thickness_at(plain, [4, length / 2]) == approx([4.2, 8], abs=0.1)
    # A thickness behind the nose, the round one is whole; the other is an ellipse of 10 by 2 mm.
    assert thickness_at(filed, 4) == approx(4.2 * np.sqrt(1 - 0.6**2), abs=0.15)
    # Of the tip's 5 mm, three are filed off the suction face.
    tip = shapely.Point(filed[1, 0, -1, :2])
    assert shapely.LineString(plain[1, 0, :, :2]).distance(tip) == approx(3, abs=0.2)
    assert design_of(*FILED).stage.predicted_head > design_of(*CAST).stage.predicted_head


@pytest.mark.parametrize("law", ["angle", pytest.param("involute", marks=pytest.mark.slow)])
def test_decelerating_walls_slow_the_water_in_a_straight_line(law):
    def departure(*pump):
        lengths, _, areas = passage(geometry_of(*pump), faces_of(*pump))
        return np.abs(areas * np.polyval(np.polyfit(lengths, 1 / areas, 1), lengths) - 1).max()

    pump = (14, f"impeller.blade_law={law}")
    assert departure(*pump, "impeller.width_law=deceleration") < 0.03 < departure(*pump)


@pytest.mark.slow
@pytest.mark.parametrize("pump", [("neumann-1",), (20, "impeller.blade_law=arc")])
def test_steep_changes_of_width_are_followed_too(pump):
    pump = (*pump, "impeller.width_law=deceleration")
    line = geometry_of(*pump).impeller.streamlines[2]
    lengths, speeds = line.channel.lengths, 1 / line.channel.areas
    if "arc" in pump[1]:
        lengths, _, areas = passage(geometry_of(*pump), faces_of(*pump))
        speeds = 1 / areas
    assert np.polyval(np.polyfit(lengths, speeds, 1), lengths) == approx(speeds, rel=0.03)


@pytest.mark.slow
def test_walls_that_would_ripple_are_refused_with_a_law_that_works():
    with pytest.raises(InfeasibleError, match=r'straight line; set impeller.blade_law to "angle"'):
        geometry_of("neumann-5", "impeller.width_law=deceleration")


@pytest.mark.parametrize("law", ["involute", "angle"])
def test_a_blade_that_is_steepened_for_its_core_says_so(law):
    pump = (12, f"impeller.blade_law={law}")
    flat = (*pump, "impeller.blades=3", "impeller.outlet_angle=12")
    (warning,) = (each for each in geometry_of(*flat).warnings if "held to" in each)
    wrap, steepest = map(int, re.findall(r"(\d+)°", warning))
    assert wrap_of(faces_of(*flat)[:, 0].mean(axis=0)) == approx(wrap, abs=2)
    assert 15 < steepest < 60
    assert "held to" not in str(geometry_of(*pump).warnings)


def test_given_walls_are_met_and_fix_the_sizes():
    geometry = geometry_of(*WALLS)
    record = design_record(geometry.design) | measured_record(geometry)
    for points, line in ((HUB, record["streamlines"][0]), (SHROUD, record["streamlines"][-1])):
        assert (
            shapely.distance(shapely.points(points), shapely.LineString(line["meridian_mm"])).max()
            < 0.05
        )
    sizes = [
        record["impeller"][f"{key}_mm"] for key in ("diameter", "eye_diameter", "outlet_width")
    ]
    assert sizes == [170, 96, 17]
    edge = lengths_of(geometry.impeller.meridian.inlet_edge)[-1]
    assert record["inlet"]["width_mm"] == approx(edge, abs=0.1)


def test_walls_in_inches_and_at_another_height_give_the_same_pump():
    hub, shroud = ((np.add(wall, [0, 30]) / 25.4).tolist() for wall in (HUB, SHROUD))
    other = design_of("water-pump", "shape.unit=in", f"shape.hub={hub}", f"shape.shroud={shroud}")
    assert np.array(other.stage.impeller.passage.walls) == approx(
        np.array(design_of(*WALLS).stage.impeller.passage.walls)
    )


@pytest.mark.parametrize("pump", [WALLS, ARC], ids=["twisted", "cylindrical"])
def test_a_blade_given_as_points_is_that_blade_and_is_stored(pump, tmp_path):
    walls = geometry_of(*pump).impeller.meridian
    hub, shroud = (wall.points(count=30).round(3).tolist() for wall in (walls.hub, walls.shroud))
    thickness = f"impeller.blade_thickness={design_of(*pump).stage.impeller.blade_thickness} m"
    copy = with_points(
        lines_of(pump), (pump[0], f"shape.hub={hub}", f"shape.shroud={shroud}", thickness)
    )
    geometry = geometry_of(*copy)
    stage, original = geometry.design.stage, design_of(*pump).stage
    assert (stage.duty.rotation, stage.impeller.blade_shape) == (
        original.duty.rotation,
        original.impeller.blade_shape,
    )
    for face, points in zip(faces_of(*pump), faces_of(*copy), strict=True):
        surface = KDTree(Patch(face).sampled(400, 2000).reshape(-1, 3))
        assert surface.query(points[:, 20:])[0].max() < 0.1
    (tmp_path / "design.json").write_text(
        record_text(design_record(geometry.design, geometry.impeller.stored)), encoding="utf-8"
    )
    again = shape_pump(design_pump(load_spec(tmp_path / "design.json")))
    assert again.design.shape is not None
    assert np.array_equal(faces_in_file(again), faces_of(*copy))


def spoilt(line, points, change):
    lines = lines_of(WALLS)
    lines[line, points] += change
    return with_points(lines)


@pytest.mark.parametrize(
    ("pump", "words"),
    [
        (lambda: spoilt(2, 6, [-15, 0, 9]), "folds back on line 3, at its point"),
        (
            lambda: spoilt(1, slice(None), [0, 0, 9]),
            r"line 3 of shape.blade folds over line 2 at r = ",
        ),
        (
            lambda: spoilt(4, slice(None), [0, 0, 9]),
            "line 5 of shape.blade leaves the meridian through the shroud at r = ",
        ),
        (lambda: spoilt(0, -1, [6, -8, 0]), "line 1 of shape.blade leaves the meridian at r = 91"),
        (lambda: with_points(lines_of(WALLS)[2:]), "line 1 of shape.blade is far from the hub"),
        (lambda: (*with_points(lines_of(WALLS)), "duty.rotation=ccw"), "make duty.rotation cw"),
        (lambda: (*WALLS, "impeller.diameter=180 mm"), "make impeller.diameter 170 mm"),
        (lambda: (*WALLS, f"shape.hub={HUB[::-1]}"), "shape.hub turns back"),
        (
            lambda: (*WALLS, f"shape.hub={SHROUD}", f"shape.shroud={HUB}"),
            "meets the hub or lies behind it at r = ",
        ),
        (
            lambda: (
                *CAST[:2],
                "impeller.blade_thickness=[4 mm, 30 mm, 4 mm]",
                "impeller.blades=9",
            ),
            r"within .* of each other at r = ",
        ),
        (lambda: (16, "impeller.inlet_width=60 mm"), r"may be [\d.]+ to [\d.]+ mm"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_what_cannot_be_is_refused_with_its_place(pump, words):
    with pytest.raises(InfeasibleError, match=words):
        geometry_of(*pump())


@pytest.mark.slow
@pytest.mark.parametrize(
    "pump",
    [
        lambda: DRAWING,
        lambda: ARC,
        lambda: FILED,
        lambda: with_points(lines_of(WALLS)),
        lambda: (12, "impeller.width_law=deceleration"),
    ],
    ids=["angle", "arc", "filed", "points", "deceleration"],
)
def test_every_law_gives_the_whole_kit(pump, tmp_path):
    files = build(spec_of(*pump()), tmp_path).record["files"]
    check_folder(tmp_path)
    assert {
        "step/impeller.step",
        "templates/templates.pdf",
        "pattern/core.step",
        "report.html",
    } <= set(files)
    assert json.loads((tmp_path / "design.json").read_text(encoding="utf-8"))["streamlines"]
