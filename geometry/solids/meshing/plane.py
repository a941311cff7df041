"""Triangles inside closed loops of the plane, with every side of the loops among their edges."""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from evolvent.geometry.core.frame import Array
from evolvent.geometry.core.mesh import Indices

_QHULL = "Qbb Qc Qz Q12 Q5"
"""scipy's own options, and Q5 to skip a costly estimate of the precision that is not used."""
_FRAME = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class MeshingError(RuntimeError):
    """A face that this mesher cannot take."""


def keys(pairs: Indices, count: int) -> Indices:
    """One number for each directed pair (..., 2) of `count` nodes."""
    return pairs[..., 0].astype(np.int64) * count + pairs[..., 1]


def sides_of(triangles: Indices) -> Indices:
    """(m, 3, 2)."""
    return triangles[:, [[0, 1], [1, 2], [2, 0]]]


def triangulate(places: Array, border: Indices, region: shapely.Polygon) -> Indices:
    """Anticlockwise triangles on `places`; `border` (k, 2) runs with the region on its left."""
    count = len(places)
    # Inside a frame, no straight run of the border is a hull on which flat triangles would lie.
    frame = places.mean(axis=0) + 2 * np.ptp(places, axis=0).max() * _FRAME
    triangles: Indices = Delaunay(np.vstack([places, frame]), qhull_options=_QHULL).simplices
    triangles = triangles[triangles.max(axis=1) < count]
    sides = sides_of(triangles)
    present = np.sort(keys(sides, count), axis=None)
    wanted = keys(border, count)
    missing = border[present.searchsorted(wanted) == present.searchsorted(wanted, "right")]
    keep = shapely.contains_xy(region, *places[triangles.T].mean(axis=0).T)
    if not len(missing):
        return np.asarray(triangles[keep])
    lines = shapely.STRtree(_lines(places[sides.reshape(-1, 2)]))
    keep[lines.query(_lines(places[missing]), "crosses")[1] // 3] = False
    return np.vstack([triangles[keep], *_fill_gaps(places, border, triangles[keep])])


def crossing_sides(places: Array, border: Indices) -> Indices:
    """Which sides of the border run into another that is not their neighbour."""
    lines = _lines(places[border])
    first, second = shapely.STRtree(lines).query(lines, "intersects")
    apart = np.all(border[first][:, :, None] != border[second][:, None, :], axis=(1, 2))
    return np.unique(first[apart])


def _lines(ends: Array) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(ends))


def _fill_gaps(places: Array, border: Indices, triangles: Indices) -> list[Indices]:
    """Triangles for what is left open where Delaunay's edges ran across the border."""
    count = len(places)
    edges = np.vstack([border, sides_of(triangles).reshape(-1, 2)[:, ::-1]])
    edges = edges[~np.isin(keys(edges, count), keys(edges[:, ::-1], count))]
    leftward = set(map(tuple, edges.tolist()))
    numbers = {tuple(places[node]): node for node in np.unique(edges).tolist()}
    filled = []
    for gap in shapely.get_parts(shapely.polygonize(_lines(places[edges]))):
        start, end = shapely.orient_polygons(gap).exterior.coords[:2]
        if (numbers[start], numbers[end]) not in leftward:
            continue
        try:
            pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(gap))
        except shapely.errors.GEOSException as error:
            raise MeshingError(str(error)) from error
        corners = shapely.get_coordinates(pieces).tolist()
        filled.append(np.array([numbers[x, y] for x, y in corners]).reshape(-1, 4)[:, :3])
    return filled
