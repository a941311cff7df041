"""What the machining drawings share: a section as it lies in the lathe, and its tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evolvent.exporters.drawings.casing.layout import ROW_HEIGHT, thinned
from evolvent.exporters.drawings.impeller.section import laid_sideways, sideways
from evolvent.exporters.paper import layers
from evolvent.exporters.paper.dimensions import linear_dimension
from evolvent.exporters.paper.layers import Layer
from evolvent.exporters.paper.lettering import wrap
from evolvent.exporters.paper.marks import TEXT_HEIGHT, figure, significant
from evolvent.exporters.paper.sheet import PAPER, Box, Sheet, View, scale_text, standard_scale
from evolvent.exporters.paper.symbols import Symbols
from evolvent.exporters.paper.tables import Rows, draw_notes, draw_table
from evolvent.exporters.paper.title_block import (
    FILING_MARGIN,
    MARGIN,
    TITLE_HEIGHT,
    TITLE_WIDTH,
    draw_heading,
)
from evolvent.geometry.cam.masses import Mass
from evolvent.geometry.cam.turning import Face, tolerance
from evolvent.geometry.casting.allowances import allowances_of
from evolvent.geometry.core.frame import Array
from evolvent.geometry.core.profile import Holes
from evolvent.geometry.pump import Geometry

CAST = Layer("CAST", 0.18, layers.BLUE)
STEP = 7.0
_ABOVE, _BESIDE, _BELOW, _HEADING = 14.0, 26.0, 12.0, 14.0
_AXIS = shapely.box(-1e6, -1e-6, 1e6, 1e-6)


@dataclass(frozen=True, eq=False)
class Size:
    """A diameter that is dimensioned, at z = `level`."""

    radius: float
    level: float
    wording: str = "Ø<>"
    face: Face | None = None


class Section:
    """The axis lies level, with +Z to the left. Lengths count from datum B.

    `solid` is all in (r, z) that hides what lies behind the cut, and `bounds` is the whole view.
    """

    def __init__(
        self,
        faces: Sequence[Face],
        solid: BaseGeometry,
        bounds: Box,
        remark: str,
        sizes: Sequence[Size] = (),
        levels: Sequence[Array] = (),
    ) -> None:
        self.faces, self.solid, self.bounds = faces, solid, bounds
        self.base = next(face for face in faces if face.demand.datum == "B")
        self.columns = self._columns([*_sizes(faces), *sizes])
        self.rows = self._rows([*_corners(faces), *levels])
        left, right = (STEP * len(self.columns[side]) + _BESIDE for side in (1, -1))
        below = STEP * max(map(len, self.rows)) + _BELOW
        self.view, self.room = placed(bounds, (left, below, right, _ABOVE), "Section", remark)
        self.symbols = Symbols(self.view.sheet, self.room)

    def _columns(self, sizes: Sequence[Size]) -> dict[int, list[Size]]:
        """Each goes to the end, +1 for +Z, that it reaches through less metal."""
        ends, metal = {1: -self.bounds[0], -1: -self.bounds[2]}, self.solid.buffer(-0.01)
        columns: dict[int, list[Size]] = {1: [], -1: []}
        for size in sorted(sizes, key=lambda size: size.radius):
            ways = {
                side: shapely.LineString([(size.radius, size.level), (size.radius, end + side)])
                for side, end in ends.items()
            }
            costs = {
                side: 3 * (way & metal).length + way.length + 3 * len(columns[side])
                for side, way in ways.items()
            }
            column = columns[min(costs, key=costs.__getitem__)]
            # The rim is one cut, though it passes several walls.
            rim = size.face is not None and size.face.demand.name == "Rim"
            others = [*columns[1], *columns[-1]] if rim else column
            same = (each for each in others if abs(each.radius - size.radius) < 1e-3)
            if not any(each.wording == size.wording and not _datum(size) for each in same):
                column.append(size)
        return columns

    def _rows(self, corners: Sequence[Array]) -> list[list[Array]]:
        """On either side of the datum, the outermost corner of each level, the nearest first."""
        outermost = {
            round(float(corner[1]) - self.base.level, 2): corner
            for corner in sorted(corners, key=lambda corner: corner[0])
        }
        return [
            [outermost[key] for key in sorted(outermost, key=abs) if side * key > 0]
            for side in (1, -1)
        ]

    def draw_metal(self, metal: BaseGeometry, side: int, spacing: float = 2.0) -> None:
        shape = thinned(self.view, laid_sideways(metal, side))
        self.view.hatch(shape, 45, spacing, layers.THIN)
        self.view.outline(shapely.line_merge(shape.boundary - _AXIS))

    def draw_cast(self, outline: BaseGeometry, finished: BaseGeometry, side: int) -> None:
        """Only where it leaves the finished part."""
        off_axis = outline - shapely.box(-1, -1e6, 1e-6, 1e6)
        lines = shapely.line_merge(shapely.union_all(off_axis - finished.buffer(0.03)))
        self.view.outline(thinned(self.view, laid_sideways(lines, side)), CAST)

    def draw_holes(self, circles: Sequence[Holes], sides: Sequence[int] = (1, -1)) -> None:
        for holes in circles:
            ends = holes.low - 2 / self.view.scale, holes.high + 2 / self.view.scale
            for side in sides:
                self.view.line([(-z, side * holes.pitch_radius) for z in ends], layers.CENTRE)

    def draw_edges_behind(self) -> None:
        """Each corner is a circle, seen from the cut toward the axis until metal hides it."""
        metal, seen = self.solid.buffer(-0.01), []
        for radius, level in (corner for face in self.faces for corner in face.ends):
            way = shapely.LineString([(radius, level), (0, level)])
            hidden = way & metal
            end = 0.0 if hidden.is_empty else hidden.bounds[2]
            if radius - end > 0.1:
                seen.append(shapely.LineString([(radius, round(level, 6)), (end, round(level, 6))]))
        for side in (1, -1):
            lines = shapely.line_merge(shapely.union_all(seen))
            self.view.outline(laid_sideways(lines, side), layers.THIN)
        left, _, right, _ = self.bounds
        reach = 3 / self.view.scale
        self.view.line([(left - reach, 0), (right + reach, 0)], layers.CENTRE)

    def dimension(self) -> None:
        """With the datums, run-outs and surface marks, so after all else."""
        view, (left, bottom, right, _) = self.view, self.bounds
        upright, feet = np.array([(0.0, 1.0), (0.0, -1.0)]), np.zeros((2, 2))
        for side, column in self.columns.items():
            through = (left if side > 0 else right, 0)
            for index, size in enumerate(column, 1):
                level = (
                    float(side * np.max(side * size.face.ends[:, 1])) if size.face else size.level
                )
                ends = (-level, -size.radius), (-level, size.radius)
                offset, decimals = (
                    side * (STEP * index + 1),
                    3 if size.face and size.face.fit else 2,
                )
                linear_dimension(
                    view, *ends, offset, size.wording, angle=90, through=through, decimals=decimals
                )
                if _datum(size):
                    feet = view.on_paper(through + size.radius * upright) - [offset, 0]
        base = sideways(np.array([self.base.diameter / 2, self.base.level]), -1)
        for row in self.rows:
            # The longest first, so that the shorter ones' figures keep off its extension line.
            for index, corner in reversed(list(enumerate(row, 1))):
                end, offset = sideways(corner, -1), -STEP * index - 1
                linear_dimension(
                    view, base, end, offset, angle=0, through=(0, bottom), decimals=2, datum=True
                )
        # In line with its dimension, a datum is the axis of that diameter.
        self.symbols.datum(feet, upright, "A")
        end = view.on_paper((base[0], bottom)) - [0, STEP * max(map(len, self.rows)) + 9]
        view.sheet.paper.line([view.on_paper(base), end], layers.DIMENSIONS)
        self.symbols.datum(end[None] + [0, 2], sideways(self.base.normal)[None], "B")
        groups: dict[tuple[object, ...], list[Face]] = {}
        for face in self.faces:
            # The shrouds' rims are one face, and so is a joint that holes part.
            place = face.diameter if face.is_cylinder else face.level
            half = face.demand.name != "Rim" and face.level > 0
            groups.setdefault((face.demand, round(place, 3), half), []).append(face)
        for faces in groups.values():
            face = max(faces, key=lambda each: each.diameter)
            demand = face.demand
            if demand.roughness or demand.run_out:
                run_out = face.run_out if demand.run_out else 0.0
                to = "A" if demand.datum else self._datums
                self.symbols.callout(*self.touching(faces), demand.roughness, run_out, to)

    def mark_curve(self, points: Array, normals: Array, clearance: float) -> None:
        """Where the blades of a semi-open impeller pass the wall. Each side gets a share."""
        tips, ways = (np.vstack([sideways(v, 1), sideways(v, -1)]) for v in (points, normals))
        run_out = max(math.floor(50 * clearance), 2) / 100
        self.symbols.callout(self.view.on_paper(tips), ways, 3.2, run_out, self._datums)

    @property
    def _datums(self) -> str:
        """A short spigot sets no direction: its face must come first."""
        axis = next(face for face in self.faces if face.demand.datum == "A")
        return "A" if axis.demand.name == "Bore" else "BA"

    def touching(self, faces: Sequence[Face]) -> tuple[Array, Array]:
        """Points on paper of both halves, and their normals."""
        points = np.vstack(
            [np.linspace(face.ends[0], face.ends[1], 5)[[2, 1, 3]] for face in faces]
        )
        normals = np.repeat([face.normal for face in faces], 3, axis=0)
        tips, ways = (np.vstack([sideways(v, 1), sideways(v, -1)]) for v in (points, normals))
        # Not in a hole that has been turned into the plane.
        metal = shapely.union_all([getattr(m, "region", None) for m in self.view.sheet.marks])
        tips = self.view.on_paper(tips)
        solid = shapely.dwithin(metal, shapely.points(tips), 0.1)
        return (tips[solid], ways[solid]) if solid.any() else (tips, ways)


def _datum(size: Size) -> bool:
    return size.face is not None and size.face.demand.datum == "A"


def _sizes(faces: Sequence[Face]) -> list[Size]:
    """Of each cylinder, and of each corner of a cone that meets none."""
    sizes = [
        Size(face.diameter / 2, face.level, f"Ø<> {face.fit or face.demand.thread}".strip(), face)
        for face in faces
        if face.is_cylinder
    ]
    for face in faces:
        for radius, level in () if face.is_cylinder or face.is_flat else face.ends.tolist():
            if all(abs(radius - size.radius) > 1e-3 for size in sizes):
                sizes.append(Size(radius, level))
    return sizes


def _corners(faces: Sequence[Face]) -> list[Array]:
    return [corner for face in faces if not face.is_cylinder for corner in face.ends]


def placed(bounds: Box, margins: Box, heading: str, remark: str) -> tuple[View, Box]:
    """A view on a new sheet, left of the tables, and the room that it has."""
    low, high = np.reshape(bounds, (2, 2))
    before, after = np.reshape(margins, (2, 2))

    def room_on(paper: str) -> Array:
        width, height = PAPER[paper]
        corner = width - MARGIN - TITLE_WIDTH - 2, height - MARGIN - _HEADING
        return np.array([(FILING_MARGIN + 1, MARGIN + 1), corner])

    def scale_on(paper: str) -> float:
        free = np.ptp(room_on(paper), axis=0) - before - after
        return standard_scale(float(np.min(free / (high - low))))

    paper = (
        "A2"
        if scale_on("A2") > 1.3 * scale_on("A3") and scale_on("A3") * max(high - low) < 150
        else "A3"
    )
    room, scale = room_on(paper), scale_on(paper)
    x, y = ((room.sum(axis=0) + before - after - scale * (low + high)) / 2).tolist()
    sheet = Sheet(*PAPER[paper], scale, (x, y))
    top = min(y + scale * high[1] + after[1] + 12, room[1, 1]) + _HEADING - 7
    draw_heading(sheet, (float(room[:, 0].mean()), top), heading, f"{scale_text(scale)}; {remark}")
    left, bottom, right, _ = room.ravel().tolist()
    return sheet.view((x, y)), (left, bottom, right, top - 7)


def fit_rows(faces: Sequence[Face]) -> Rows:
    rows = [["Fit", "Size", "Least", "Most"]]
    for face in sorted((face for face in faces if face.fit), key=lambda face: face.diameter):
        play = tolerance(face.diameter, face.demand.grade)
        least = face.diameter - play * face.fit.islower()
        size = f"Ø{figure(face.diameter, 3)} {face.fit}"
        row = [face.demand.name, size, f"{least:.3f}", f"{least + play:.3f}"]
        rows += [row] * (row not in rows)
    return rows


def hole_rows(circles: Sequence[tuple[str, Holes, bool]]) -> Rows:
    """Each with its name, and whether it is tapped."""
    return [["Holes", "Size", "Deep", "On circle", "First from +X"]] + [
        [
            name,
            f"{holes.count} × {'M' if tapped else 'Ø'}{figure(holes.diameter)}",
            figure(holes.high - holes.low),
            f"Ø{figure(2 * holes.pitch_radius)}",
            f"{figure(math.degrees(math.pi / holes.count), 2)}°",
        ]
        for name, holes, tapped in circles
    ]


def mass_rows(geometry: Geometry, mass: Mass, pieces: int = 1) -> list[list[str]]:
    return [
        ["Part", "Value", "Unit"],
        ["Pieces for one pump", str(pieces), ""],
        ["Stock on a machined face", figure(allowances_of(geometry.design).stock), "mm"],
        ["Mass as cast", significant(mass.cast), "kg"],
        ["Mass, finished", significant(mass.finished), "kg"],
    ]


def draw_tables(sheet: Sheet, tables: Sequence[Rows], notes: Sequence[str]) -> Box:
    """Tables from the top and notes over the title block. Returns the room between them."""
    right, level = sheet.width - MARGIN, sheet.height - MARGIN
    left = right - TITLE_WIDTH
    for rows in (rows for rows in tables if len(rows) > 1):
        aligns = "<><" if rows[0][-1] == "Unit" else "<" + ">" * (len(rows[0]) - 1)
        corner = left, level
        level = (
            draw_table(sheet, corner, rows, aligns, width=TITLE_WIDTH, row_height=ROW_HEIGHT) - 4
        )
    notes = [
        "The thin blue line is the casting. Machined faces are Ra 6.3 unless marked.",
        "Sizes in brackets are cast. Draft may stay on a face that has no dimension.",
        "Other sizes to ISO 2768-m. Break sharp edges by 0.3.",
        *notes,
    ]
    lines = sum(len(wrap(note, TEXT_HEIGHT, TITLE_WIDTH - 10)) for note in notes)
    floor = MARGIN + TITLE_HEIGHT + 4.25 * lines + 4
    draw_notes(sheet, (left, floor), notes, TITLE_WIDTH - 4)
    return left, floor + 2, right, level
