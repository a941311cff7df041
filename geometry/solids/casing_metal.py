"""The casing's metal, sewn from its outside and its cavity. Both are open at three mouths."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace

from evolvent.geometry.casing.shape import CasingShape
from evolvent.geometry.casing.skin import Skin
from evolvent.geometry.core.frame import MILLIMETRES, Array
from evolvent.geometry.core.profile import Chain, Holes, Profile, band, whole
from evolvent.geometry.solids.booleans import cut, fuse
from evolvent.geometry.solids.casing_lugs import block_solid, rod_solid
from evolvent.geometry.solids.casing_water import outlet_wire, wetted_faces, without_rib
from evolvent.geometry.solids.kernel import circle, polygon_face, sew, wire_of
from evolvent.geometry.solids.turned import bores, footed_face, mouths, revolved_face, turned_faces


def casing_solid(casing: CasingShape) -> cq.Solid:
    outside = outside_faces(casing, casing.housing.holes, casing.discharge.holes)
    cavity, lugs, gap = cavity_faces(casing), casing.lugs, 6e-5 * casing.skin.radius
    added = [rod_solid(boss) for boss in lugs.bosses]
    for plate, *legs in ([block_solid(block.grid) for block in foot] for foot in lugs.feet):
        added.append(fuse(plate, legs, "a foot"))
    if added:
        outside = _reworked(casing, outside, gap, lambda solid: fuse(solid, added, "casing"))
    if casing.water.rib:
        cavity = _reworked(casing, cavity, gap, partial(_ribbed, casing))
    solid = sew([*outside, *cavity], gap, "casing")
    drills = [rod_solid(hole) for hole in lugs.holes if hole is not lugs.weep]
    return cut(solid, drills, "casing") if drills else solid


def _ribbed(casing: CasingShape, cavity: cq.Solid) -> cq.Solid:
    """A gasket's recess may reach out beyond the rib's nose, and must stay clear of it."""
    wall, skin = casing.numbers.wall_thickness * MILLIMETRES, casing.skin
    radius, low = casing.housing.chamber.bounds[2] + wall / 8, skin.height - wall / 2
    ends = [
        cq.Solid.makeCylinder(radius, 10 * skin.top, (0, 0, side * low), (0, 0, side))
        for side in (1, -1)
    ]
    # The kernel can drill the bare rib, but often fails on its trimmed faces.
    if weep := casing.lugs.weep:
        # It also tends to miss the rib's face if the drill's seam lies at the top.
        ends.append(rod_solid(weep).rotate(tuple(weep.start), tuple(weep.end), 90))
    return without_rib(cavity, casing.water, ends)


def mouth_lids(casing: CasingShape) -> list[cq.Face]:
    housing = casing.housing
    wires = map(circle, housing.mouths, (housing.rear, housing.front))
    return [cq.Face.makeFromWires(wire) for wire in (*wires, outlet_wire(casing.water))]


def _reworked(
    casing: CasingShape, faces: list[cq.Shape], gap: float, work: Callable[[cq.Solid], cq.Solid]
) -> list[cq.Shape]:
    """A boolean needs a solid, so the mouths are closed for it, and opened again."""
    lids = mouth_lids(casing)
    centres = [lid.Center() for lid in lids]
    solid = work(sew([*faces, *lids], gap, "casing"))

    def is_lid(face: cq.Face) -> bool:
        plain = face.geomType() == "PLANE" and not face.innerWires()
        return plain and any((face.Center() - centre).Length < gap for centre in centres)

    return [face for face in solid.Faces() if not is_lid(face)]


def cavity_faces(casing: CasingShape) -> list[cq.Shape]:
    housing, water = casing.housing, casing.water
    # The neck's flat walls tell where the chamber opens into the spiral.
    beyond = 2 * casing.skin.radius
    neck = band(water.entry_radius, beyond, -water.width / 2, water.width / 2)
    edges = Profile.around(whole(housing.chamber, neck), curve=housing.curve).edges
    flat = [edge for edge in edges if edge[:, 0].min() < beyond <= edge[:, 0].max()]
    rear, front = (edge[:, 0].min() for edge in sorted(flat, key=lambda edge: edge[0, 1]))
    walls = tuple(edge for edge in edges if edge[:, 0].min() > 1e-6 and edge[:, 0].max() < beyond)
    return [*wetted_faces(water, (rear, front)), *turned_faces(Profile(walls))]


def outside_faces(
    casing: CasingShape, holes: Sequence[Holes], bolts: Sequence[Holes]
) -> list[cq.Shape]:
    skin = casing.skin
    return [
        *(face for grid in skin.grids for face in _pieces(grid, skin)),
        *map(polygon_face, skin.triangles),
        *turned_faces(Profile(_barrel(casing), tuple(holes))),
        *_discharge_flange(casing, bolts),
    ]


def _pieces(grid: Array, skin: Skin) -> list[cq.Face]:
    """One surface in short lengths: the kernel's mesher cuts corners on a face that winds round."""
    foot = skin.radius, math.copysign(skin.height, grid[0, 0, 2])
    surface = BRep_Tool.Surface_s(footed_face(grid, foot).wrapped)
    faces = []
    for start, end in pairwise(np.linspace(0, 1, max(len(grid) // 8, 1) + 1).tolist()):
        piece = surface.Copy()
        piece.Segment(start, end, 0.0, 1.0)
        faces.append(cq.Face(BRepBuilderAPI_MakeFace(piece, 1e-7).Face()))
    return faces


def _barrel(casing: CasingShape) -> Chain:
    """The housing's outside from each mouth to the foot of the skin."""
    housing, skin, edges = casing.housing, casing.skin, []
    for edge in Profile.around(housing.outside).edges:
        if edge[:, 0].max() <= 1e-6:
            continue
        low, high = np.sort(edge[:, 1])
        if low < 0 < high:
            spans = (low, -skin.height), (skin.height, high)
            edges += [np.c_[edge[:, 0], span] for span in spans if span[1] - span[0] > 1e-6]
        else:
            mouth = housing.mouths[int(low > 0)]
            edges.append(np.c_[np.where(edge[:, 0] < 1e-6, mouth, edge[:, 0]), edge[:, 1]])
    return tuple(edges)


def _discharge_flange(casing: CasingShape, bolts: Sequence[Holes]) -> list[cq.Shape]:
    _, back, radius, face = casing.discharge.polygon.bounds
    place = cq.Location((float(casing.water.nozzle.end[0]), 0, 0), (1, 0, 0), -90)
    step, raised = casing.discharge.holes[0].high, radius
    shapes: list[cq.Shape] = [revolved_face(np.array([[radius, back], [radius, step]]))]
    shapes += [bore for holes in bolts for bore in bores(holes)]
    behind = []
    for holes in bolts:
        if holes.low > back:
            shapes += [cq.Face.makeFromWires(wire) for wire in mouths(holes, holes.low)]
        else:
            behind += mouths(holes, back)
    ahead = [wire for holes in bolts for wire in mouths(holes, step)]
    if step < face:
        raised = casing.numbers.discharge.face_diameter * MILLIMETRES / 2
        shapes.append(revolved_face(np.array([[raised, step], [raised, face]])))
        shapes.append(cq.Face.makeFromWires(circle(radius, step), [circle(raised, step), *ahead]))
        ahead = []
    collar = wire_of(casing.skin.collar)
    sides = (radius, back, behind, collar), (raised, face, ahead, outlet_wire(casing.water))
    return [shape.moved(place) for shape in shapes] + [
        cq.Face.makeFromWires(
            circle(rim, level).moved(place), [pipe, *(wire.moved(place) for wire in wires)]
        )
        for rim, level, wires, pipe in sides
    ]
