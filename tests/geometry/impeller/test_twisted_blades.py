"""Schichtlinien and twisted blades, measured on the exported solids."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from evolvent import InfeasibleError
from evolvent.exporters.record.measured import measured_record
from evolvent.geometry.impeller.shape import shape_impeller
from measuring import angle_of_surface_at, blade_sides, distance_to, read_solid, section_edges
from pumps import design_of, geometry_of

# An elliptic nose thins the hub's faces past the inlet edge, where their mean is measured.
TAPERED = "impeller.nose=tapered"
PUMPS = [
    ("neumann-4",),
    ("neumann-5",),
    (27, "impeller.stream_layers=2", TAPERED),
    (36, "duty.rotation=ccw", "impeller.stream_layers=7", TAPERED),
    (100, "impeller.stream_layers=16", TAPERED),
    *(
        pytest.param(((nq, flow, 1450), TAPERED), marks=pytest.mark.slow)
        for nq in (26.5, 45, 60, 80, 100)
        for flow in (0.004, 1.0)
    ),
]


def lines_of(pump):
    return measured_record(geometry_of(*pump))["streamlines"]


def worst_layer(curves, stations=(0.15, 0.35, 0.5, 0.65)):
    """The greatest departure of a layer's area from the mean, on curves traced square to all."""
    fine = [shapely.get_coordinates(shapely.LineString(c).segmentize(0.1)) for c in curves]
    directions = [np.gradient(np.array(curve), axis=0, edge_order=2) for curve in curves]
    trees = [KDTree(points) for points in fine]

    def tangent(index, point):
        nearest = trees[index].query(point)[1]
        share = shapely.LineString(curves[index]).project(shapely.Point(fine[index][nearest]))
        lengths = np.r_[0, np.cumsum(np.linalg.norm(np.diff(curves[index], axis=0), axis=1))]
        vector = np.array([np.interp(share, lengths, axis) for axis in directions[index].T])
        return vector / np.linalg.norm(vector)

    worst = 0
    for station in stations:
        point = np.array(
            shapely.LineString(curves[0]).interpolate(station, normalized=True).coords[0]
        )
        areas = []
        for index in range(1, len(curves)):
            start, line = tangent(index - 1, point), shapely.LineString(curves[index])
            following = fine[index][trees[index].query(point)[1]]
            for _ in range(4):
                mean = start + tangent(index, following)
                ray = shapely.LineString([point, point + 1e3 * np.array([-mean[1], mean[0]])])
                following = shapely.get_coordinates(ray.intersection(line))[0]
            half_turn = math.acos(min(start @ tangent(index, following), 1)) / 2
            chord = np.linalg.norm(following - point)
            centroid = (point + following) / 2 + mean / np.linalg.norm(mean) * chord * half_turn / 6
            areas.append(2 * math.pi * centroid[0] * chord / np.sinc(half_turn / math.pi))
            point = following
        worst = max(worst, np.abs(np.array(areas) / np.mean(areas) - 1).max())
    return worst


@pytest.mark.parametrize("pump", PUMPS, ids=str)
def test_layers_carry_equal_flow_between_the_exported_walls(exported, pump):
    curves = [np.array(line["meridian_mm"]) for line in lines_of(pump)]
    assert len(curves) == geometry_of(*pump).design.spec.impeller.stream_layers + 1
    blade = read_solid(exported("blade", *pump))
    ends = [face for face in blade.Faces() if face.geomType() == "REVOLUTION"]
    points = np.array(
        [p.toTuple() for face in ends for p in face.outerWire().positions(np.linspace(0, 1, 30))]
    )
    walls = shapely.MultiLineString([curves[0], curves[-1]])
    on_walls = shapely.points(np.hypot(points[:, 0], points[:, 1]), points[:, 2])
    assert shapely.distance(on_walls, walls).max() < 3e-4 * curves[0][-1, 0]
    assert worst_layer(curves) < 0.01


def test_a_hollow_in_a_given_wall_does_not_tangle_the_layers():
    hub = [[18, 57], [19, 38], [27, 18], [42, 2], [62, -6], [86, -9]]
    shroud = [[48, 57], [48, 46], [48.7, 36], [55, 28], [56, 21], [63, 14], [73, 10], [86, 9]]
    lines = lines_of(("water-pump", f"shape.hub={hub}", f"shape.shroud={shroud}"))
    curves = [np.array(line["meridian_mm"]) for line in lines]
    assert shapely.MultiLineString(curves).is_simple
    assert worst_layer(curves) < 0.05


def test_lines_spaced_evenly_between_the_walls_fail():
    lines = lines_of(("neumann-5",))
    assert (
        worst_layer(list(np.linspace(lines[0]["meridian_mm"], lines[-1]["meridian_mm"], 5))) > 0.1
    )


def inlet_angles(blade, geometry):
    """On each line, from where circles around the shaft pierce the two faces."""
    sides, angles = blade_sides(blade), []
    for streamline in geometry.impeller.streamlines:
        line, step = streamline.line, 0.1 * geometry.impeller.blade.thickness
        distances = streamline.inlet.middle + np.array([-step, step])
        # A hair inside the walls, where the faces end.
        inward = (1 - 2 * streamline.flow_share) * 0.1 * step
        points = line.at(distances) + inward * line.normal(distances)
        turns = [
            np.diff(np.unwrap([angle_of_surface_at(side, *p) for p in points]))[0] for side in sides
        ]
        angles.append(
            math.degrees(
                math.atan2(
                    2 * step, -np.mean(turns) * points[:, 0].mean() * geometry.impeller.sense
                )
            )
        )
    return angles


@pytest.mark.parametrize("pump", PUMPS, ids=str)
def test_inlet_angles_match_their_triangles(exported, pump):
    if geometry_of(*pump).design.stage.duty.flow < 0.005:
        # Or the circles would pierce the rounding of so small a pump's nose, and not its faces.
        pump = (*pump, "impeller.blade_thickness=1.2 mm")
    measured = inlet_angles(read_solid(exported("blade", *pump)), geometry_of(*pump))
    assert measured == pytest.approx([line["beta_deg"] for line in lines_of(pump)], abs=0.5)


def test_a_blade_for_another_swirl_fails(exported):
    pump = ("neumann-5", "hydraulics.inlet_swirl=75")
    measured = inlet_angles(read_solid(exported("blade", *pump)), geometry_of(*pump))
    assert measured != pytest.approx([line["beta_deg"] for line in lines_of(pump[:1])], abs=0.5)


@pytest.mark.parametrize("pump", PUMPS, ids=str)
def test_thickness_is_square_to_the_surface_and_the_face_has_no_undercut(exported, pump):
    first, second = blade_sides(read_solid(exported("blade", *pump)))
    wanted = geometry_of(*pump).design.stage.impeller.blade_thickness * 1000
    thickness = [
        distance_to(second, first.Value(along, across))
        for along in np.linspace(0.35, 0.75, 7)
        for across in np.linspace(0.2, 0.8, 5)
    ]
    assert thickness == pytest.approx([wanted] * len(thickness), rel=0.03)
    assert geometry_of(*pump).impeller.least_draft > 0


@pytest.mark.parametrize("pump", PUMPS[:2], ids=str)
def test_the_inlet_edge_has_the_eyes_area_and_its_centroid(pump):
    geometry = geometry_of(*pump)
    edge = shapely.LineString(geometry.impeller.meridian.inlet_edge)
    assert 2 * edge.centroid.x == pytest.approx(264, rel=1e-3)
    assert 2 * math.pi * edge.centroid.x * edge.length == pytest.approx(93938, rel=0.005)


def test_axial_sections_have_no_ripples(exported):
    blade = read_solid(exported("blade", 36))
    for angle in np.radians([40, 70, 100]):
        edges = section_edges(blade, (0, 0, 0), (-math.sin(angle), math.cos(angle), 0), 25)
        longest = max(edges, key=lambda edge: np.linalg.norm(edge[-1] - edge[0]))
        steps = np.diff(np.c_[np.hypot(longest[:, 0], longest[:, 1]), longest[:, 2]], axis=0)
        turning = np.degrees(np.diff(np.unwrap(np.arctan2(*steps.T))))
        assert np.count_nonzero(np.diff(np.sign(turning[np.abs(turning) > 0.05]))) <= 1


def test_where_no_connection_exists_the_line_is_named():
    stage = design_of("neumann-5").stage
    crowded = replace(stage, impeller=replace(stage.impeller, inlet_diameter=0.45, blades=3))
    with pytest.raises(InfeasibleError, match=r"on the Schichtlinie \d/8 .* involute reaches"):
        shape_impeller(crowded)
