"""A rough volume in a fraction of the kernel's time. It errs alike on solids of the same faces."""

import cadquery as cq
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_Cone, GeomAbs_Cylinder, GeomAbs_Line, GeomAbs_Plane
from OCP.gp import gp_Pnt, gp_Pnt2d, gp_Vec, gp_Vec2d
from OCP.TopAbs import TopAbs_EDGE, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

_RULES = {
    count: (np.add(np.transpose(np.polynomial.legendre.leggauss(count)), [1, 0]) / 2).tolist()
    for count in (1, 2, 3, 4, 8)
}
"""Gauss's places and weights between 0 and 1."""
_STRAIGHT = {GeomAbs_Plane: 1, GeomAbs_Cylinder: 1, GeomAbs_Cone: 2}
"""So few places along a strip are exact."""


def rough_volume(solid: cq.Shape, hasty: bool = False) -> float:
    """The flux of the radius vector, summed over strips from each face's middle to its edges.

    A `hasty` one takes a third of the places, and is good only to be compared with another.
    """
    strips, places = (4, 2) if hasty else (8, 3)
    place, way, point, along, across = gp_Pnt2d(), gp_Vec2d(), gp_Pnt(), gp_Vec(), gp_Vec()
    found, weights = [], []
    for face in solid.Faces():
        surface, stations = BRepAdaptor_Surface(face.wrapped, False), []
        is_flat = surface.GetType() == GeomAbs_Plane
        rule = _RULES[_STRAIGHT.get(surface.GetType(), places)]
        explorer = TopExp_Explorer(face.wrapped, TopAbs_EDGE)
        while explorer.More():
            edge = TopoDS.Edge(explorer.Current())
            trace = BRepAdaptor_Curve2d(edge, face.wrapped)
            first = trace.FirstParameter()
            span = trace.LastParameter() - first
            # An edge of a reversed face is reversed with it, which turns the normal too.
            step = -span if edge.Orientation() == TopAbs_REVERSED else span
            is_straight = is_flat and trace.GetType() == GeomAbs_Line
            for share, weight in _RULES[1 if is_straight else strips]:
                trace.D1(first + share * span, place, way)
                stations.append((*place.Coord(), weight * step * way.X()))
            explorer.Next()
        middle = sum(v for _, v, _ in stations) / len(stations)
        for u, v, width in stations:
            for share, weight in rule if abs(width) > 1e-12 else ():
                surface.D1(u, middle + share * (v - middle), point, along, across)
                found.append(point.Coord() + along.Coord() + across.Coord())
                weights.append(weight * width * (middle - v))
    frames = np.array(found).reshape(-1, 3, 3)
    frames[:, 0] -= frames[:, 0].mean(axis=0)
    return float(np.linalg.det(frames) @ weights / 3)
