"""Solids as closed triangle meshes."""

import math
import tempfile
from pathlib import Path
from weakref import WeakKeyDictionary

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.StlAPI import StlAPI_Writer
from OCP.TopLoc import TopLoc_Location

from evolvent.geometry.mesh import Mesh, welded
from evolvent.geometry.pump import Geometry
from evolvent.geometry.solids.kernel import SolidError
from evolvent.geometry.solids.parts import part_solid

_MESHED: WeakKeyDictionary[cq.Shape, dict[float, Mesh]] = WeakKeyDictionary()
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def chord_tolerance(geometry: Geometry) -> float:
    """A 2000th of the impeller's diameter, rounded down to one digit, in millimetres."""
    tolerance = geometry.impeller.meridian.rim_radius / 1000
    digit = 10.0 ** math.floor(math.log10(tolerance))
    return round(math.floor(tolerance / digit + 1e-9) * digit, 9)


def part_mesh(geometry: Geometry, part: str) -> Mesh:
    return mesh_solid(part_solid(geometry, part), chord_tolerance(geometry), part)


def mesh_solid(solid: cq.Shape, tolerance: float, name: str = "a solid") -> Mesh:
    """Closed and outward, or SolidError. The mesh is shared; the solid is left as it was."""
    meshes = _MESHED.setdefault(solid, {})
    if tolerance not in meshes:
        for share in (1.0, 0.7, 0.4):
            mesh = _kernel_mesh(solid, share * tolerance)
            if (fault := mesh.fault()) is None:
                break
        else:
            raise SolidError(f"the mesh of {name} is not closed: {fault}")
        meshes[tolerance] = mesh
    return meshes[tolerance]


def _kernel_mesh(solid: cq.Shape, tolerance: float) -> Mesh:
    copy = cq.Shape.cast(BRepBuilderAPI_Copy(solid.wrapped, False, False).Shape())
    BRepMesh_IncrementalMesh(copy.wrapped, tolerance, False, 0.6, False)
    pieces = [BRep_Tool.Triangulation_s(face.wrapped, TopLoc_Location()) for face in copy.Faces()]
    counts = [piece.NbTriangles() if piece else 0 for piece in pieces]
    # A file is the only way out of the kernel that needs no call for each node.
    with tempfile.TemporaryDirectory() as folder:
        path, writer = Path(folder) / "mesh.stl", StlAPI_Writer()
        writer.ASCIIMode = False
        writer.Write(copy.wrapped, str(path))
        corners = np.fromfile(path, _FACET, offset=84)["corners"]
    return welded(corners, np.repeat(np.arange(len(counts)), counts), tolerance)
