"""The nodes along a solid's edges, which the faces on both sides share."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d
from OCP.GeomAbs import GeomAbs_CurveType as Kind
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_REVERSED, TopAbs_VERTEX
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from evolvent.geometry.core.frame import Array
from evolvent.geometry.core.mesh import Indices
from evolvent.geometry.solids.meshing.surfaces import Chart, signature, steps_needed

_PROBES = np.array([0, 0.17, 0.43, 0.78, 1])
_EDGE_SHARE = 0.5
"""Of the tolerance. The rest is for the triangles that stand on the edge."""


@dataclass(eq=False)
class Edge:
    curve: Any | None
    """None where the edge is a pole of its surface, a point in space."""
    ends: tuple[int, int]
    """The numbers of its vertices."""
    parameters: Array
    uses: list["Use"] = field(default_factory=list)
    nodes: Indices = field(init=False)
    """The numbers of its nodes in the mesh, once all edges are divided."""

    def split(self, pieces: Indices) -> None:
        middles = (self.parameters[pieces] + self.parameters[pieces + 1]) / 2
        self.parameters = np.union1d(self.parameters, middles)


@dataclass(frozen=True, eq=False)
class Use:
    """An edge as part of one face's border, with the face on its left."""

    edge: Edge
    chart: Chart
    trace: Any
    step: int
    """−1 where the border runs against the edge."""

    @cached_property
    def course(self) -> bytes:
        """The same for the edges of congruent faces that run the same way over their chart."""
        ends = self.edge.parameters[[0, -1]]
        probes = _values(self.trace, ends[0] + _PROBES * (ends[1] - ends[0]))
        return signature(np.append(probes, ends))

    def places(self, parameters: Array) -> Array:
        return self.chart.to_chart(_values(self.trace, parameters))


def divided_edges(
    solid: Any, faces: list[Any], charts: list[Chart], tolerance: float
) -> tuple[Array, list[Edge], list[list[Use]]]:
    """The solid's vertices, its edges, and each face's border."""
    vertex_map, edge_map = TopTools_IndexedMapOfShape(), TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(solid, TopAbs_VERTEX, vertex_map)
    TopExp.MapShapes_s(solid, TopAbs_EDGE, edge_map)
    vertices = [
        BRep_Tool.Pnt_s(TopoDS.Vertex(vertex_map.FindKey(number + 1))).Coord()
        for number in range(vertex_map.Extent())
    ]
    edges = [
        _edge(TopoDS.Edge(edge_map.FindKey(number + 1)), vertex_map)
        for number in range(edge_map.Extent())
    ]
    borders: list[list[Use]] = []
    for face, chart in zip(faces, charts, strict=True):
        forward = TopoDS.Face(face.Oriented(TopAbs_FORWARD))
        explorer = TopExp_Explorer(forward, TopAbs_EDGE)
        borders.append([])
        while explorer.More():
            shape = TopoDS.Edge(explorer.Current())
            if step := {TopAbs_FORWARD: 1, TopAbs_REVERSED: -1}.get(shape.Orientation()):
                edge = edges[edge_map.FindIndex(shape) - 1]
                edge.uses.append(Use(edge, chart, BRepAdaptor_Curve2d(shape, forward), step))
                borders[-1].append(edge.uses[-1])
            explorer.Next()
    divided: dict[frozenset[tuple[Chart, bytes]], Edge] = {}
    for edge in edges:
        course = frozenset((use.chart, use.course) for use in edge.uses)
        if (twin := divided.setdefault(course, edge)) is edge:
            _divide(edge, _EDGE_SHARE * tolerance)
        edge.parameters = twin.parameters
    return np.array(vertices), edges, borders


def number_nodes(vertices: Array, edges: list[Edge]) -> Array:
    """Give each edge its `nodes`, and return their points."""
    points, count = [vertices], len(vertices)
    for edge in edges:
        inner = np.full(len(edge.parameters) - 2, edge.ends[0])
        if edge.curve is not None and len(inner):
            points.append(_values(edge.curve, edge.parameters[1:-1]))
            inner, count = np.arange(count, count + len(inner)), count + len(inner)
        edge.nodes = np.concatenate([edge.ends[:1], inner, edge.ends[1:]])
    return np.vstack(points)


def _values(curve: Any, parameters: Array) -> Array:
    # Quicker than `Value`, which makes a new object for each point.
    point = gp_Pnt2d() if isinstance(curve, BRepAdaptor_Curve2d) else gp_Pnt()
    move, read = curve.D0, point.Coord
    return np.array([move(parameter, point) or read() for parameter in parameters.tolist()])


def _edge(shape: Any, vertex_map: Any) -> Edge:
    first = vertex_map.FindIndex(TopExp.FirstVertex_s(shape)) - 1
    last = vertex_map.FindIndex(TopExp.LastVertex_s(shape)) - 1
    curve = None if BRep_Tool.Degenerated_s(shape) else BRepAdaptor_Curve(shape)
    return Edge(curve, (first, last), np.array(BRep_Tool.Range_s(shape)))


def _divide(edge: Edge, limit: float) -> None:
    """Finely enough for its own bending, and for the cells of the faces beside it."""
    kind = None if edge.curve is None else edge.curve.GetType()
    curved = [use for use in edge.uses if not use.chart.is_flat]
    if kind == Kind.GeomAbs_Line and not curved:
        return
    count = 17
    if edge.curve is not None and kind == Kind.GeomAbs_BSplineCurve:
        count = min(max(edge.curve.NbPoles(), 9), 200)
    stations = np.linspace(edge.parameters[0], edge.parameters[-1], count)
    needed = np.full(count - 1, 1e-6)
    if edge.curve is not None:
        points = _values(edge.curve, stations)
        sagittas = _sagittas(points[:-2], points[1:-1], points[2:]) / 4
        chords = np.maximum(np.linalg.norm(points[2:] - points[:-2], axis=1), 1e-9)
        needed += 1.05 * steps_needed(points, sagittas, 16 * sagittas / chords, limit)
    for use in curved:
        needed = np.maximum(needed, np.abs(np.diff(use.places(stations), axis=0)).max(axis=1))
    total = np.concatenate([[0], np.cumsum(needed)])
    # Two edges between the same vertices must not both become one straight side.
    least = 1 if total[-1] < 0.05 or kind == Kind.GeomAbs_Line or edge.curve is None else 2
    pieces = max(math.ceil(total[-1] - 0.05), least)
    edge.parameters = np.interp(np.linspace(0, total[-1], pieces + 1), total, stations)
    if kind in (None, Kind.GeomAbs_Line):
        return
    for _ in range(12):
        middles = (edge.parameters[1:] + edge.parameters[:-1]) / 2
        points = _values(edge.curve, edge.parameters)
        coarse = _sagittas(points[:-1], _values(edge.curve, middles), points[1:]) > 1.3 * limit
        if not coarse.any():
            return
        edge.split(np.flatnonzero(coarse))


def _sagittas(starts: Array, middles: Array, ends: Array) -> Array:
    chords, away = ends - starts, middles - starts
    shares = np.sum(away * chords, axis=1) / np.maximum(np.sum(chords**2, axis=1), 1e-300)
    return np.asarray(np.linalg.norm(away - shares[:, None] * chords, axis=1))
