"""The passage core and the two halves of its box, sewn from the same faces."""

from itertools import pairwise

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.BRepLib import BRepLib
from scipy.interpolate import BSpline, CubicSpline

from evolvent.geometry.casting.core import PassageCore
from evolvent.geometry.casting.core_box import CoreBox, Dowel
from evolvent.geometry.casting.core_section import CoreSection, CoreWall
from evolvent.geometry.casting.core_side import Cut, End, Ridge, Side
from evolvent.geometry.core.frame import Array, cartesian
from evolvent.geometry.core.grids import interpolate
from evolvent.geometry.core.line import Line
from evolvent.geometry.core.profile import straight
from evolvent.geometry.solids.kernel import (
    SolidError,
    circle,
    curve_of,
    edge_of,
    sew,
    spline_edge,
    wire_of,
)
from evolvent.geometry.solids.turned import bore, revolved_face
from evolvent.geometry.solids.walls import border_on, passage_face, wall_face, wall_profile

Bound = Side | float
"""A side of the core, or the polar angle of one of the box's flat ends."""
_END_POINTS = 28


def core_solid(core: PassageCore) -> cq.Solid:
    build, sides = CoreFaces(core.section), (core.convex, core.concave)
    faces = [*build.side(core.convex), *build.side(core.concave), *build.open_ends(*sides)]
    faces += build.wall(core.section.hub, *sides) + build.wall(core.section.shroud, *sides)
    return build.solid(faces, "the core")


def hub_half(core: PassageCore, box: CoreBox) -> cq.Solid:
    """A hub, and ahead of the core a wall that fills the passage."""
    section, side, build = core.section, core.hub_half.side, CoreFaces(core.section)
    hub, shroud, outer = section.hub, section.shroud, section.outer_radius
    other = core.shroud_half.side
    back = np.array([hub.rim[-1], (outer, box.bottom), (0, box.bottom), (0, section.top)])
    faces = [
        *build.side(side),
        *build.prints(hub, box.behind, side, box.dowels[:1]),
        *build.ridged(hub, core.hub_half.ridge, box.behind, other, core.convex, side),
        *build.wall(shroud, side, box.ahead, box.dowels[1:]),
        *build.open_ends(side, box.ahead),
        _swept(back[:2], box.behind, box.ahead),
        _swept(back[1:3], box.behind, box.ahead, box.dowels),
        _swept(np.array([back[3], hub.eye[0]]), box.behind, box.ahead),
        _end(box.behind, hub, back[1:]),
        _end(box.ahead, shroud, back[1:]),
        *_dowel_holes(section, box, box.bottom),
    ]
    return build.solid(faces, "the core box's hub half")


def shroud_half(core: PassageCore, box: CoreBox) -> cq.Solid:
    """A shroud, and behind the core a wall that fills the passage."""
    section, side, build = core.section, core.shroud_half.side, CoreFaces(core.section)
    hub, shroud, other = section.hub, section.shroud, core.hub_half.side
    corner = np.array([(section.outer_radius, section.top)])
    faces = [
        *build.side(side),
        *build.wall(hub, box.behind, side, box.dowels[:1]),
        *build.prints(shroud, side, box.ahead, box.dowels[1:]),
        *build.ridged(shroud, core.shroud_half.ridge, side, core.concave, other, box.ahead),
        *build.open_ends(box.behind, side),
        _swept(np.array([shroud.rim[-1], *corner]), box.behind, box.ahead),
        _swept(np.array([shroud.eye[0], *corner]), box.behind, box.ahead, box.dowels),
        _end(box.behind, hub, corner),
        _end(box.ahead, shroud, corner),
        *_dowel_holes(section, box, section.top),
    ]
    return build.solid(faces, "the core box's shroud half")


class CoreFaces:
    def __init__(self, section: CoreSection) -> None:
        self.section = section
        self.tolerance = 1e-4 * section.rim_radius + 1e-3
        self.gap = 2 * self.tolerance

    def solid(self, faces: list[cq.Shape], name: str) -> cq.Solid:
        try:
            return sew(faces, self.gap, name)
        except SolidError:
            # Between its points, the cut through a large fillet may stray further from the joint.
            return sew(faces, 3 * self.gap, name)

    def face(self, polar: Array) -> cq.Face:
        return passage_face(polar, (self.section.hub.line, self.section.shroud.line))

    def side(self, side: Side) -> list[cq.Shape]:
        section = self.section
        corners = np.vstack([section.hub.eye, section.shroud.eye[::-1], section.hub.eye[:1]])
        eye_print = cq.Face.makeFromWires(wire_of(straight(*_at(corners, side.eye_angle))))
        faces = [self.face(grid) for grid in (*side.grids, *side.rim_print(section))]
        faces[: len(side.cuts)] = map(_cut_short, faces, side.cuts)
        return [eye_print, *faces, *([self._blade_end(side.end)] if side.end else [])]

    def _blade_end(self, end: End) -> cq.Face:
        low, high = self.section.hub.rim[0], self.section.shroud.rim[0]
        line = Line(CubicSpline([0, high[1] - low[1]], [low, high]))
        first, last = ([curve[:, 1:] - [0, low[1]] for curve in chain] for chain in end)
        for chain in (first, last):
            for point in (chain[0][0], chain[-1][-1]):
                # A fillet's toe may miss the cast wall by a hair.
                if abs((wall := line.length * round(point[1] / line.length)) - point[1]) < self.gap:
                    point[1] = wall
        return wall_face(line, first, last)

    def ridged(self, wall: CoreWall, ridge: Ridge | None, *bounds: Bound) -> list[cq.Shape]:
        """The wetted wall between four bounds, with any ridge between the second and third."""
        if ridge is None:
            return [self.wetted(wall, bounds[0], bounds[-1])]
        faces = [self.face(grid) for grid in (*ridge.fillet, *ridge.back)]
        walls = [self.wetted(wall, *pair) for pair in (bounds[:2], bounds[2:])]
        return [*faces, *walls, self._blade_end(ridge.end)]

    def wall(
        self, wall: CoreWall, first: Bound, last: Bound, dowels: tuple[Dowel, ...] = ()
    ) -> list[cq.Shape]:
        return [*self.prints(wall, first, last, dowels), self.wetted(wall, first, last)]

    def prints(
        self, wall: CoreWall, first: Bound, last: Bound, dowels: tuple[Dowel, ...]
    ) -> list[cq.Shape]:
        row, bounds = 0 if wall is self.section.hub else -1, (first, last)
        eye = [b.eye_angle if isinstance(b, Side) else b for b in bounds]
        rim = [float(b.tip[row, 1]) if isinstance(b, Side) else b for b in bounds]
        faces = [_swept(np.array(edge), eye[0], eye[1]) for edge in pairwise(wall.eye)]
        faces += [_swept(np.array(edge), rim[0], rim[1], dowels) for edge in pairwise(wall.rim)]
        return faces

    def wetted(self, wall: CoreWall, first: Bound, last: Bound) -> cq.Shape:
        """The wall without its prints."""
        row = 0 if wall is self.section.hub else -1
        one, other = (self._borders(wall.line, bound, row) for bound in (first, last))
        return wall_face(wall.line, one, other)

    def _borders(self, line: Line, bound: Bound, row: int) -> list[Array]:
        if not isinstance(bound, Side):
            stations = line.stations(0.0, line.length, _END_POINTS)
            return [np.stack([np.full(_END_POINTS, bound), stations], axis=1)]
        borders = [border_on(line, curve) for curve in bound.borders[row]]
        borders[0][0, 1], borders[-1][-1, 1] = 0.0, line.length
        return borders

    def open_ends(self, first: Bound, last: Bound) -> list[cq.Shape]:
        """The top of the eye print and the outside of the rim print."""
        section, bounds = self.section, (first, last)
        eye = [b.eye_angle if isinstance(b, Side) else b for b in bounds]
        top = _swept(np.array([section.hub.eye[0], section.shroud.eye[0]]), eye[0], eye[1])
        low, high = section.hub.rim[-1], section.shroud.rim[-1]
        line = Line(CubicSpline([0, high[1] - low[1]], [low, high]))
        chains = []
        for bound in bounds:
            if isinstance(bound, Side):
                edges = [grid[-1, :, 1:] for grid in bound.rim_print(section)]
            else:
                edges = [np.array([(bound, low[1]), (bound, high[1])])]
            edges = [np.linspace(e[0], e[1], 3) if len(e) == 2 else e for e in edges]
            chains.append([edge - [0, low[1]] for edge in edges])
        return [top, wall_face(line, chains[0], chains[1])]


def _cut_short(face: cq.Face, cut: Cut) -> cq.Face:
    """A grid's face from its first column to the cut."""
    surface = BRep_Tool.Surface_s(face.wrapped)
    edges = []
    for curve in (*cut, *straight(cut[-1][-1], (0, 1), (0, 0), cut[0][0])):
        edges.append(BRepBuilderAPI_MakeEdge(curve_of(interpolate(curve)), surface).Edge())
        BRepLib.BuildCurve3d_s(edges[-1])
    wire = cq.Wire.assembleEdges(map(cq.Edge, edges))
    return cq.Face(BRepBuilderAPI_MakeFace(surface, wire.wrapped, True).Face())


def _at(points: Array, angle: float) -> Array:
    return cartesian(points[:, 0], angle, points[:, 1])


def _swept(edge: Array, first: float, last: float, dowels: tuple[Dowel, ...] = ()) -> cq.Shape:
    """Dowels pierce only a level face."""
    face = revolved_face(edge, first, last)
    if not dowels or edge[0, 1] != edge[1, 1]:
        return face
    holes = [circle(dowel.radius, edge[0, 1], dowel.centre) for dowel in dowels]
    return cq.Face.makeFromWires(face.outerWire(), holes)


def _end(angle: float, wall: CoreWall, back: Array) -> cq.Face:
    """A flat end of the box: along a wall from the eye to the rim, and home by these corners."""
    profile = wall_profile(wall.line)
    curve = edge_of(BSpline(profile.t, _at(profile.c, angle), profile.k))
    corners = _at(np.vstack([wall.rim, back, wall.eye]), angle)
    edges = curve, *map(spline_edge, straight(*corners))
    return cq.Face.makeFromWires(cq.Wire.assembleEdges(edges))


def _dowel_holes(section: CoreSection, box: CoreBox, outside: float) -> list[cq.Shape]:
    """The halves meet on the rim print's floor behind the core, and on its ceiling ahead of it."""
    return [
        bore(dowel.radius, wall.rim[-1, 1], outside, dowel.centre)
        for dowel, wall in zip(box.dowels, (section.hub, section.shroud), strict=True)
    ]
