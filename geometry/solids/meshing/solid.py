"""A whole solid's triangles, from its edges and faces."""

import cadquery as cq
import numpy as np
from OCP.TopAbs import TopAbs_REVERSED

from evolvent.geometry.mesh import Mesh, welded
from evolvent.geometry.solids.meshing.edges import Use, divided_edges, number_nodes
from evolvent.geometry.solids.meshing.faces import Outline, mesh_face, outline_of
from evolvent.geometry.solids.meshing.plane import MeshingError, keys
from evolvent.geometry.solids.meshing.surfaces import surface_of


def measured_mesh(solid: cq.Shape, tolerance: float) -> Mesh:
    faces = [face.wrapped for face in solid.Faces()]
    surfaces = [surface_of(face, tolerance) for face in faces]
    vertices, edges, borders = divided_edges(solid.wrapped, faces, surfaces, tolerance)
    outlines = _simple_outlines(borders)
    points = number_nodes(vertices, edges)
    sides = np.vstack([np.stack([edge.nodes[:-1], edge.nodes[1:]], axis=1) for edge in edges])
    sides = sides[sides[:, 0] != sides[:, 1]]
    taken = set(keys(np.sort(sides, axis=1), len(points)).tolist())
    corners = []
    for face, outline in zip(faces, outlines, strict=True):
        inner, triangles = mesh_face(outline, points, taken, tolerance)
        if face.Orientation() == TopAbs_REVERSED:
            triangles = triangles[:, ::-1]
        corners.append(np.vstack([points[outline.nodes], inner])[triangles])
    owners = np.repeat(np.arange(len(faces)), [len(piece) for piece in corners])
    return welded(np.vstack(corners), owners, tolerance)


def _simple_outlines(borders: list[list[Use]]) -> list[Outline]:
    """Every face's outline, with the edges divided further until none crosses itself."""
    outlines = [outline_of(border) for border in borders]
    for _ in range(12):
        crossed = [outline for outline in outlines if not outline.region.is_valid]
        if not crossed:
            return outlines
        for outline in crossed:
            outline.split_crossings()
        outlines = [
            outline
            if len(outline.places) == sum(len(use.edge.parameters) - 1 for use in outline.uses)
            else outline_of(outline.uses)
            for outline in outlines
        ]
    raise MeshingError("a face's border crosses itself")
