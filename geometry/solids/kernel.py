"""Edges and faces from points, solids sewn from faces, and the few cuts and unions."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeSolid,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepLib import BRepLib
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface
from OCP.Geom2d import Geom2d_BSplineCurve
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from scipy.interpolate import BSpline

from evolvent.geometry.core.frame import Array
from evolvent.geometry.core.grids import interpolate

Builders = dict[str, Callable[[], cq.Solid]]
_AT_THE_END = 0.05
"""In millimetres: less than any wall, and more than a bounding box's slack."""


class SolidError(RuntimeError):
    """A solid came out broken. That is the program's fault, never the user's."""


def _filled(array: Any, values: Iterable[Any]) -> Any:
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def _knots(sequence: Array) -> tuple[Any, Any]:
    knots, counts = np.unique(sequence, return_counts=True)
    return (
        _filled(TColStd_Array1OfReal(1, len(knots)), knots.tolist()),
        _filled(TColStd_Array1OfInteger(1, len(knots)), counts.tolist()),
    )


def curve_of(spline: BSpline) -> Any:
    """The kernel's curve for a scipy spline, in the plane or in space."""
    planar = spline.c.shape[1] == 2
    array, point, curve = (
        (TColgp_Array1OfPnt2d, gp_Pnt2d, Geom2d_BSplineCurve)
        if planar
        else (TColgp_Array1OfPnt, gp_Pnt, Geom_BSplineCurve)
    )
    poles = _filled(array(1, len(spline.c)), (point(*pole) for pole in spline.c.tolist()))
    return curve(poles, *_knots(spline.t), spline.k)


def edge_of(spline: BSpline) -> cq.Edge:
    return cq.Edge(BRepBuilderAPI_MakeEdge(curve_of(spline)).Edge())


def spline_edge(points: Array, parameters: Array | None = None) -> cq.Edge:
    """An edge through points (n, 3); two points give a straight line."""
    if len(points) == 2:
        return cq.Edge.makeLine(tuple(points[0]), tuple(points[1]))
    return edge_of(interpolate(points, parameters))


def chain_edge(points: Array, parameters: Array | None = None) -> cq.Edge:
    """The same, but three points give an arc, as in a `Chain`."""
    if len(points) == 3:
        return cq.Edge.makeThreePointArc(*map(tuple, points.tolist()))
    return spline_edge(points, parameters)


def wire_of(curves: Iterable[Array]) -> cq.Wire:
    return cq.Wire.assembleEdges([spline_edge(curve) for curve in curves])


def circle(radius: float, level: float, centre: Sequence[float] | Array = (0, 0)) -> cq.Wire:
    """Square to Z."""
    return cq.Wire.makeCircle(float(radius), (centre[0], centre[1], level), (0, 0, 1))


def polygon_face(corners: Iterable[Array]) -> cq.Face:
    return cq.Face.makeFromWires(cq.Wire.makePolygon(map(tuple, corners), close=True))


def grid_face(grid: Array, along: Array | None = None, across: Array | None = None) -> cq.Face:
    """The B-spline face through a grid (n, m, 3), whose parameters are even unless given."""
    return spline_face(interpolate(grid, along), partial(interpolate, parameters=across))


def spline_face(rows: BSpline, across: Callable[[Array], BSpline] = interpolate) -> cq.Face:
    """The face through curves on the same knots: a spline whose values are (m, 3)."""
    columns = across(rows.c.swapaxes(0, 1))
    poles = TColgp_Array2OfPnt(1, len(rows.c), 1, len(columns.c))
    for row, row_of_poles in enumerate(columns.c.swapaxes(0, 1).tolist(), 1):
        for column, pole in enumerate(row_of_poles, 1):
            poles.SetValue(row, column, gp_Pnt(*pole))
    knots, counts = zip(_knots(rows.t), _knots(columns.t), strict=True)
    surface = Geom_BSplineSurface(poles, *knots, *counts, rows.k, columns.k)
    return cq.Face(BRepBuilderAPI_MakeFace(surface, 1e-7).Face())


def turned_copy(shape: cq.Shape, angle: float) -> cq.Shape:
    """A copy turned about Z by `angle` radians."""
    return shape.rotate((0, 0, 0), (0, 0, 1), math.degrees(angle))


def around(faces: Iterable[cq.Shape], count: int) -> list[cq.Shape]:
    """`count` copies of one pitch's faces, evenly around Z."""
    return [turned_copy(face, 2 * math.pi * k / count) for face in faces for k in range(count)]


def sewn(faces: Iterable[cq.Shape], tolerance: float) -> tuple[cq.Shape, int]:
    """The faces joined where they meet within `tolerance`, and how many edges are left free."""
    sewing = BRepBuilderAPI_Sewing(tolerance)
    for face in faces:
        sewing.Add(face.wrapped)
    sewing.Perform()
    return cq.Shape.cast(sewing.SewedShape()), sewing.NbFreeEdges()


def sew(faces: Iterable[cq.Shape], tolerance: float, name: str) -> cq.Solid:
    """One solid from faces that meet within `tolerance`."""
    shape, free = sewn(faces, tolerance)
    if len(shells := shape.Shells()) != 1 or free:
        raise SolidError(f"{name} does not close: {len(shells)} shells, {free} free edges")
    return _outward(BRepBuilderAPI_MakeSolid(shells[0].wrapped).Solid())


def _outward(solid: Any) -> cq.Solid:
    """A level face at the very top or bottom tells which way is out. The kernel takes longer."""
    box = Bnd_Box()
    BRepBndLib.Add_s(solid, box, False)
    ends = {-1: box.CornerMin().Z(), 1: box.CornerMax().Z()}
    for face in cq.Solid(solid).Faces():
        if face.geomType() != "PLANE" or abs(rise := face.normalAt().z) < 1 - 1e-9:
            continue
        for way, end in ends.items():
            if abs(face.Vertices()[0].Z - end) < _AT_THE_END:
                return cq.Solid(solid if way * rise > 0 else solid.Reversed())
    BRepLib.OrientClosedSolid_s(solid)
    return cq.Solid(solid)


def only_solid(shape: cq.Shape, name: str) -> cq.Solid:
    """The one solid that a boolean must leave."""
    solids = shape.Solids()
    if len(solids) != 1:
        raise SolidError(f"{name} fell into {len(solids)} solids")
    return solids[0]
