"""Edges that lie exactly on both their faces.

Sewing leaves an edge wherever one face ended, and a boolean leaves it near the true one. Each such
edge is drawn anew where the two surfaces truly meet.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import cadquery as cq
import numpy as np
from OCP.Adaptor3d import Adaptor3d_CurveOnSurface
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepLib import BRepLib_ValidateEdge
from OCP.GeomAbs import GeomAbs_BSplineCurve
from OCP.gp import gp_Pnt
from OCP.ShapeFix import ShapeFix_ShapeTolerance
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from evolvent.geometry.core.splines import EXACT, LEAST_TOLERANCE
from evolvent.geometry.solids.kernel import curve_of, sewn
from evolvent.geometry.solids.meeting import ApartError, Side, common_curve, common_point
from evolvent.geometry.solids.refitting import extend, nudge

_Shape = TypeVar("_Shape", bound=cq.Shape)
_CLOSE = 1.5 * EXACT
_FARTHEST = 30
"""In its tolerances: how far a vertex may move. Faces at a small angle meet well off."""
_MADE: WeakKeyDictionary[cq.Shape, Any] = WeakKeyDictionary()


def with_exact_edges(solid: _Shape) -> _Shape:
    """A copy that all callers share. Where two surfaces do not meet, their edge stays as it was."""
    if solid not in _MADE:
        _MADE[solid] = _mended(solid.copy())
    made: _Shape = _MADE[solid]
    return made


def joined(faces: Iterable[cq.Shape], tolerance: float) -> cq.Shape:
    """Sewn and made exact, though not closed: the work on one pitch serves all its copies."""
    return _mended(sewn(faces, tolerance)[0])


class _Edge:
    def __init__(self, shape: Any) -> None:
        self.shape = TopoDS.Edge(shape.Oriented(TopAbs_FORWARD))
        self.faces: list[Any] = []
        self.vertices = TopExp.FirstVertex_s(self.shape), TopExp.LastVertex_s(self.shape)
        self.curve, self.span = BRepAdaptor_Curve(self.shape), list(BRep_Tool.Range_s(self.shape))
        self.is_spline = self.curve.GetType() == GeomAbs_BSplineCurve
        self.is_exact = True

    def add(self, face: Any) -> None:
        self.faces.append(face)
        trace = Adaptor3d_CurveOnSurface(
            BRepAdaptor_Curve2d(self.shape, face), BRepAdaptor_Surface(face, False)
        )
        check = BRepLib_ValidateEdge(self.curve, trace, True)
        # A boolean's edge may stray only on a short stretch, but its tolerance tells of it.
        is_suspect = self.is_spline and BRep_Tool.Tolerance_s(self.shape) > 1.01 * LEAST_TOLERANCE
        check.SetControlPointsNumber(601 if is_suspect else 31)
        check.Process()
        self.is_exact &= check.GetMaxDistance() < _CLOSE

    def reaches(self, end: int) -> bool:
        vertex = BRep_Tool.Pnt_s(self.vertices[end])
        return bool(vertex.Distance(self.curve.Value(self.span[end])) < _CLOSE)

    def at_pole(self, end: int) -> bool:
        ways = (side.frames(side.places(np.array([self.span[end]])))[1] for side in self.sides())
        return any(np.linalg.norm(each, axis=1).min() < _CLOSE for each in ways)

    def sides(self) -> list[Side]:
        return [
            Side(BRepAdaptor_Surface(face, False), BRepAdaptor_Curve2d(self.shape, face))
            for face in self.faces
        ]


_Star = list[tuple[_Edge, int]]
"""The edges at one vertex, each with the end that lies there: 0 or 1."""


def _edges_of(shape: cq.Shape) -> list[_Edge]:
    known = TopTools_IndexedMapOfShape()
    edges: list[_Edge] = []
    for face in shape.Faces():
        explorer = TopExp_Explorer(face.wrapped, TopAbs_EDGE)
        while explorer.More():
            if not BRep_Tool.Degenerated_s(TopoDS.Edge(found := explorer.Current())):
                if (number := known.Add(found)) > len(edges):
                    edges.append(_Edge(found))
                edges[number - 1].add(face.wrapped)
            explorer.Next()
    return edges


def _mended(shape: _Shape) -> _Shape:
    """In place."""
    for _ in range(3):
        edges = _edges_of(shape)
        unplaced = [star for star in _stars(edges) if not _is_placed(star)]
        if not sum(map(_lead_through, unplaced)):
            break
    for edge in edges:
        if not edge.is_exact and len(edge.faces) == 2 and not edge.faces[0].IsSame(edge.faces[1]):
            with suppress(ApartError):
                _redraw(edge)
    if all(edge.is_exact and edge.reaches(0) and edge.reaches(1) for edge in edges):
        ShapeFix_ShapeTolerance().SetTolerance(shape.wrapped, LEAST_TOLERANCE)
    return shape


def _stars(edges: list[_Edge]) -> list[_Star]:
    known = TopTools_IndexedMapOfShape()
    stars: dict[int, _Star] = {}
    for edge in edges:
        for end, vertex in enumerate(edge.vertices):
            stars.setdefault(known.Add(vertex), []).append((edge, end))
    return list(stars.values())


def _is_placed(star: _Star) -> bool:
    try:
        if not all(edge.is_exact and edge.reaches(end) for edge, end in star):
            _place_vertex(star)
    except ApartError:
        return False
    return True


def _loose_faces(star: _Star) -> list[tuple[Any, Side, float]]:
    """Those that have no exact edge here, each with an edge's side and its parameter."""
    held = {hash(face) for edge, _ in star if edge.is_exact for face in edge.faces}
    loose = {
        hash(face): (face, side, edge.span[end])
        for edge, end in star
        for face, side in zip(edge.faces, edge.sides(), strict=True)
        if hash(face) not in held
    }
    return list(loose.values())


def _lead_through(star: _Star) -> bool:
    """Where exact edges end in one point already, a further face must give way to pass it."""
    ends = [edge.curve.Value(edge.span[end]).Coord() for edge, end in star if edge.is_exact]
    if len(ends) < 2 or np.ptp(ends, axis=0).max() > _CLOSE:
        return False
    slack, loose = BRep_Tool.Tolerance_s(star[0][0].vertices[star[0][1]]), _loose_faces(star)
    for face, side, parameter in loose:
        with suppress(ApartError):
            place, height, normal = side.feet(
                np.array(ends[:1]), side.places(np.array([parameter]))
            )
            if abs(height[0]) < slack and face.Location().IsIdentity():
                nudge(BRep_Tool.Surface_s(face, TopLoc_Location()), place[0], height[0] * normal[0])
    return bool(loose)


def _place_vertex(star: _Star) -> None:
    """On all its faces, and on those of its edges that are exact; these then end there."""
    vertex = star[0][0].vertices[star[0][1]]
    exact = [(edge, end) for edge, end in star if edge.is_exact]
    old = np.array(BRep_Tool.Pnt_s(vertex).Coord())
    curves = [(edge.curve, edge.span[end]) for edge, end in exact]
    point, parameters = common_point(old, [each[1:] for each in _loose_faces(star)], curves)
    if (moved := float(np.linalg.norm(point - old))) > _FARTHEST * BRep_Tool.Tolerance_s(vertex):
        raise ApartError
    for edge, end in exact:
        # No edge can be led on past the point into which a face shrinks.
        gap = math.dist(point, edge.curve.Value(edge.span[end]).Coord())
        if gap > _CLOSE and edge.at_pole(end):
            raise ApartError
    builder = BRep_Builder()
    builder.UpdateVertex(vertex, gp_Pnt(*point), BRep_Tool.Tolerance_s(vertex) + moved)
    for (edge, end), parameter in zip(exact, parameters, strict=True):
        if edge.reaches(end):
            continue
        if edge.is_spline and not edge.span[0] < parameter < edge.span[1]:
            edge.is_exact = False
        else:
            edge.span[end] = parameter
            builder.Range(edge.shape, *edge.span)


def _redraw(edge: _Edge) -> None:
    ends = np.array([BRep_Tool.Pnt_s(vertex).Coord() for vertex in edge.vertices])
    curve, *traces = common_curve(edge.sides(), (edge.span[0], edge.span[1]), ends)
    builder = BRep_Builder()
    builder.UpdateEdge(edge.shape, curve_of(curve), LEAST_TOLERANCE)
    for face, trace in zip(edge.faces, traces, strict=True):
        builder.UpdateEdge(edge.shape, curve_of(trace), face, LEAST_TOLERANCE)
        extend(BRep_Tool.Surface_s(face, TopLoc_Location()), trace)
    builder.Range(edge.shape, *edge.span)
    edge.curve, edge.is_exact = BRepAdaptor_Curve(edge.shape), True
