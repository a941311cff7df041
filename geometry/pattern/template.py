"""A flat piece to be cut out: its outline, its holes, and what is marked on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from evolvent.design.errors import InfeasibleError
from evolvent.design.pattern import Pattern
from evolvent.geometry.frame import Array, turned
from evolvent.geometry.pattern.strokes import text_size, text_strokes

Lines = tuple[Array, ...]
"""Open polylines (n, 2)."""


@dataclass(frozen=True)
class Hole:
    x: float
    y: float
    diameter: float


@dataclass(frozen=True, eq=False)
class Template:
    """The finished piece, in millimetres and seen from its top face."""

    name: str
    """The stem of its file."""
    purpose: str
    outline: shapely.Polygon
    holes: tuple[Hole, ...] = ()
    top_marks: Lines = ()
    bottom_marks: Lines = ()
    engraving: Lines = ()

    def moved(self, angle: float, shift: Sequence[float] | Array = (0.0, 0.0)) -> Self:
        """Turned about the origin by `angle` radians, then shifted."""
        matrix = turned(np.eye(2), angle)

        def move(points: Array) -> Array:
            return np.asarray(points @ matrix + shift)

        return replace(
            self,
            outline=shapely.transform(self.outline, move),
            holes=tuple(
                Hole(*move(np.array([hole.x, hole.y])).tolist(), diameter=hole.diameter)
                for hole in self.holes
            ),
            top_marks=tuple(map(move, self.top_marks)),
            bottom_marks=tuple(map(move, self.bottom_marks)),
            engraving=tuple(map(move, self.engraving)),
        )

    def tool_path(self, kerf: float) -> Self:
        """With outline and holes where the middle of a cut `kerf` wide must run."""
        if not kerf:
            return self
        outline = self.outline.buffer(kerf / 2, join_style="mitre", mitre_limit=2)
        if len(outline.interiors) != len(self.outline.interiors) or any(
            hole.diameter <= kerf for hole in self.holes
        ):
            raise InfeasibleError(
                f"a pattern.kerf of {kerf:.3g} mm is too wide for the openings of {self.name}; "
                "leave out pattern.kerf"
            )
        holes = tuple(replace(hole, diameter=hole.diameter - kerf) for hole in self.holes)
        return replace(self, outline=outline, holes=holes)

    def labelled(self, lines: Sequence[str], height: float = 5.0) -> Self:
        """With the lines engraved where there is room, at most `height` high."""
        taken = [
            shapely.LineString(line)
            for line in (*self.top_marks, *self.bottom_marks, *self.engraving)
        ]
        taken += [shapely.Point(hole.x, hole.y).buffer(hole.diameter / 2) for hole in self.holes]
        strokes = _fit_text(self.outline, taken, lines, height)
        return replace(self, engraving=(*self.engraving, *strokes))


def shrinkage_note(pattern: Pattern) -> str:
    """What every template of a cast part says."""
    return f"Shrinkage {pattern.shrinkage * 100:.3g}%"


def lettering(
    text: str, centre: Sequence[float] | Array, height: float, angle: float = 0.0
) -> Lines:
    """One line of strokes about `centre`, turned by `angle` radians."""
    return _placed([text], np.asarray(centre, dtype=float), height, angle)


def _placed(lines: Sequence[str], centre: Array, height: float, angle: float) -> Lines:
    half, matrix = np.array(text_size(lines, height)) / 2, turned(np.eye(2), angle)
    return tuple((stroke - half) @ matrix + centre for stroke in text_strokes(lines, height))


def _fit_text(
    outline: shapely.Polygon, taken: Iterable[shapely.Geometry], lines: Sequence[str], height: float
) -> Lines:
    obstacles = shapely.GeometryCollection(list(taken))
    # Centres are sought on a grid, and along curves parallel to the edge, for slender pieces.
    roomiest = shapely.maximum_inscribed_circle(outline, outline.length / 2000)
    left, bottom, right, top = outline.bounds
    grid = np.stack(np.meshgrid(np.linspace(left, right, 25), np.linspace(bottom, top, 25)), -1)
    ring = outline.buffer(-0.6 * roomiest.length, quad_segs=2).boundary
    along = shapely.line_interpolate_point(ring, np.linspace(0, 1, 60), normalized=True)
    best = np.array(roomiest.coords[0])
    centres = np.vstack([best, grid.reshape(-1, 2), shapely.get_coordinates(along)])
    centres = centres[shapely.contains_xy(outline, *centres.T)]
    centres = centres[np.argsort(np.linalg.norm(centres - best, axis=1), kind="stable")]
    shapely.prepare([outline, obstacles])
    corners = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
    for size in height * 0.8 ** np.arange(24):
        box = corners * (np.array(text_size(lines, size)) + size)
        for angle in np.radians([0, 90, 30, -30, 60, -60]):
            boxes = shapely.polygons(centres[:, None] + turned(box, angle))
            inside = np.flatnonzero(shapely.contains(outline, boxes))
            free = inside[~shapely.intersects(obstacles, boxes[inside])]
            if len(free):
                return _placed(lines, centres[free[0]], size, angle)
    raise ValueError(f"no room to engrave {lines[0]!r}")
