"""A triangle mesh as plain arrays, and the proof that it is closed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evolvent.geometry.core.frame import Array

Indices = NDArray[np.integer[Any]]
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
"""A triangle in binary STL."""


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Array
    """(n, 3), each point once."""
    triangles: Indices
    """(m, 3), anticlockwise seen from outside."""
    faces: Indices
    """(m,), the index in `solid.Faces()` of the face that each triangle lies on."""
    tolerance: float
    """The chord tolerance in millimetres."""

    @property
    def corners(self) -> Array:
        """(m, 3, 3)."""
        return self.vertices.take(self.triangles, axis=0)

    @cached_property
    def area_vectors(self) -> Array:
        """(m, 3): outward, and as long as the triangle's area."""
        first, second, third = self.corners.swapaxes(0, 1)
        return np.asarray(np.cross(second - first, third - first) / 2)

    @property
    def volume(self) -> float:
        return float(np.sum(self.corners[:, 0] * self.area_vectors) / 3)

    def fault(self) -> str | None:
        """Why this is not the closed, outward skin of a body; None if it is."""
        starts = self.triangles.astype(np.int64).ravel()
        ends = np.roll(self.triangles, -1, axis=1).astype(np.int64).ravel()
        if not len(starts) or np.any(starts == ends):
            return "it is empty or has collapsed triangles"
        forward = np.sort(starts * len(self.vertices) + ends)
        backward = np.sort(ends * len(self.vertices) + starts)
        if not np.array_equal(forward, backward):
            return f"{np.count_nonzero(~np.isin(forward, backward))} edges are open"
        if doubled := np.count_nonzero(forward[1:] == forward[:-1]):
            return f"{doubled // 2} edges belong to more than two triangles"
        return None if self.volume > 0 else "it is inside out"


def welded(corners: Array, faces: Indices, tolerance: float) -> Mesh:
    """Join corners (m, 3, 3) that are one point in single precision, which is what STL stores."""
    points = corners.reshape(-1, 3).astype(np.float32) + np.float32(0)  # −0 becomes 0
    order = np.lexsort(points.T)
    points = points[order]
    first = np.concatenate([[True], np.any(points[1:] != points[:-1], axis=1)])
    numbers = np.empty(len(points), dtype=np.int64)
    numbers[order] = np.cumsum(first) - 1
    triangles = numbers.reshape(-1, 3)
    whole = np.all(triangles != np.roll(triangles, 1, axis=1), axis=1)
    return Mesh(points[first].astype(float), triangles[whole], faces[whole], tolerance)
