"""The 3D view's data: meshes packed for viewer.js, and the places where their copies stand."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from evolvent.geometry.frame import unit
from evolvent.geometry.impeller.shape import ImpellerShape
from evolvent.geometry.mesh import Indices, Mesh
from evolvent.geometry.preview import blade_preview, hub_preview, shroud_preview

Kind = Literal["hub", "blades", "shroud", "shaft", "vanes", "casing"]
_CREASE = np.cos(np.radians(22))


@dataclass(frozen=True)
class Place:
    """Mirrored in z = 0 if wanted, then turned about Z by radians, then moved along it."""

    turn: float = 0.0
    shift: float = 0.0
    mirrored: bool = False


def impeller_parts(shape: ImpellerShape, stages: Sequence[Place]) -> list[dict[str, Any]]:
    """Hub, blades and shroud, with a copy in each of the `stages`."""
    sides = (False, True)[: shape.stage.duty.eyes]
    halves = [replace(stage, mirrored=side) for stage in stages for side in sides]
    turns = [index * shape.pitch for index in range(shape.stage.impeller.blades)]
    blades = [replace(half, turn=half.turn + turn) for half in halves for turn in turns]
    parts = [
        scene_part("Hub", "hub", hub_preview(shape), stages),
        scene_part("Blades", "blades", blade_preview(shape), blades),
    ]
    if shape.body.front:
        parts.append(scene_part("Shroud", "shroud", shroud_preview(shape), halves))
    return parts


def scene_part(name: str, kind: Kind, mesh: Mesh, places: Sequence[Place]) -> dict[str, Any]:
    """Each face gets vertices of its own, so that it is shaded smooth and its edges sharp."""
    count = len(mesh.vertices)
    keys = mesh.faces[:, None].astype(np.int64) * count + mesh.triangles
    used, triangles = np.unique(keys, return_inverse=True)
    own = np.empty(count, dtype=np.int64)
    own[used % count] = np.arange(len(used))
    return {
        "name": name,
        "kind": kind,
        "points": _packed(mesh.vertices[used % count], "<f4"),
        "triangles": _packed(triangles, "<u2" if len(used) <= 2**16 else "<u4"),
        "creases": _packed(own[_creases(mesh)], "<u2" if len(used) <= 2**16 else "<u4"),
        "places": [[place.turn, place.shift, -1 if place.mirrored else 1] for place in places],
    }


def _creases(mesh: Mesh) -> Indices:
    """Pairs of vertices (n, 2) along which two faces meet at an angle."""
    ends = np.sort(np.stack([mesh.triangles, np.roll(mesh.triangles, 1, axis=1)], -1), axis=-1)
    ends = ends.reshape(-1, 2)
    order = np.lexsort(ends.T)
    paired = np.flatnonzero(np.all(ends[order[1:]] == ends[order[:-1]], axis=1))
    one, other = order[paired] // 3, order[paired + 1] // 3
    normals = unit(mesh.area_vectors + 1e-30)
    sharp = np.sum(normals[one] * normals[other], axis=1) < _CREASE
    return np.asarray(ends[order[paired]][sharp & (mesh.faces[one] != mesh.faces[other])])


def _packed(values: NDArray[Any], kind: str) -> str:
    return b64encode(values.astype(kind).tobytes()).decode("ascii")
