"""The casing's water space as point grids: spiral wall, tongue and nozzle."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.optimize import brentq

from evolvent.design.casing.section import Spiral
from evolvent.design.casing.sizing import Casing
from evolvent.design.errors import ConflictError
from evolvent.geometry.casing.bend import Bend
from evolvent.geometry.casing.nozzle import Nozzle, Throat, shape_nozzle, steady_nozzle
from evolvent.geometry.casing.rib import RibShape, shape_rib
from evolvent.geometry.core.frame import MILLIMETRES, Array, cartesian, turned, unit
from evolvent.geometry.core.grids import interpolate, resampled

_ROWS, _ROWS_WITH_RIB = 41, 65
_SMALL_TURN = 1e-5
_Layout = tuple[tuple[Array, ...], Array, Throat]
"""The walls, the centre of the tongue's nose, and the throat."""


@dataclass(frozen=True, eq=False)
class Water:
    """Laid out for a pump that turns toward +Y, and `mirrored` for the other sense.

    `walls` follow each other from the tongue to the throat. Each is a grid (along, across, 3) at
    even parameters, whose rows run from the flat wall at −z over the crown to that at +z. `tongue`
    holds three points (x, y) of the nose: where the spiral leaves it, its tip, and the nozzle's.
    """

    entry_radius: float
    entry_width: float
    width: float
    walls: tuple[Array, ...]
    tongue: Array
    tongue_centre: Array
    nozzle: Nozzle
    bend: Bend
    rib: RibShape | None = None
    sense: int = 1

    def mirrored(self) -> "Water":
        flipped = self._moved(lambda points: points * np.array([-1, 1, 1])[: points.shape[-1]])
        return replace(flipped, sense=-self.sense)

    def turned(self, angle: float) -> "Water":
        return self._moved(lambda points: turned(points, angle)) if angle else self

    def _moved(self, move: Callable[[Array], Array]) -> "Water":
        nozzle = self.nozzle
        end = move(nozzle.end).round(9) + 0.0
        return replace(
            self,
            walls=tuple(map(move, self.walls)),
            tongue=move(self.tongue),
            tongue_centre=move(self.tongue_centre),
            nozzle=replace(nozzle, patches=tuple(map(move, nozzle.patches)), end=end),
            rib=self.rib and replace(self.rib, middle=move(self.rib.middle)),
        )


def shape_water(casing: Casing, clear_of: float = 0.0) -> Water:
    """The nozzle is swung outward just until the tongue is nowhere thinner than its nose.

    Unless its height is set, its flange stays outside the radius `clear_of`.
    """
    shape = _concentric if casing.spiral.section == "concentric" else _spiral
    turn = casing.outlet.bend if casing.outlet else 0.0
    casing = replace(casing, start_angle=casing.start_angle - turn)
    # A bend leads the nozzle away by itself.
    for swing in np.radians([-2, 0, 2, 4, 7, 10, 14, 18, 24, 30][not turn :]):
        water = _assemble(casing, *shape(casing, swing), swing, clear_of)
        wall = water.walls[0]
        crown, side = (
            shapely.LineString(resampled(line, 6 * len(line)))
            for line in (wall[:, wall.shape[1] // 2, :2], water.nozzle.plan[0])
        )
        start = shapely.clip_by_rect(crown, -1e9, 0, 1e9, 1e9)
        first_part = min(shapely.get_parts(start), key=shapely.Point(crown.coords[0]).distance)
        if first_part.distance(side) >= 0.99 * math.dist(water.tongue[0], water.tongue[2]):
            break
    else:
        raise ConflictError(
            "the casing's nozzle cannot clear the start of its spiral",
            "casing.inlet_width",
            "casing.discharge_height",
            "casing.discharge_diameter",
            "casing.velocity",
        )
    if casing.spiral.rib:
        spiral = _to_tongue(casing.spiral, casing.start_angle, water.tongue[2])[0]
        rib = shape_rib(spiral, casing.start_angle, water.nozzle)
        water = replace(water, rib=rib.clear_of(wall[:, 0, :2], spiral.throat_area))
    return water.turned(turn) if casing.sense > 0 else water.turned(turn).mirrored()


def _row(spiral: Spiral, start_angle: float, turn: float) -> Array:
    stride = {"circular": 6, "trapezoidal": 3}.get(spiral.section, 30)
    half = np.array(spiral.outline(turn))[::stride] * MILLIMETRES
    whole = np.vstack([half[:-1] * [1, -1], half[::-1]])
    return cartesian(whole[:, 0], start_angle + turn, whole[:, 1])


def _spiral(casing: Casing, swing: float) -> _Layout:
    spiral, start_angle = casing.spiral, casing.start_angle
    base, nose = spiral.base_radius * MILLIMETRES, spiral.neck * MILLIMETRES / 2

    def foot(turn: float) -> Array:
        return np.asarray(_row(spiral, start_angle, turn)[0, :2])

    def centre_beside(turn: float) -> Array:
        along = unit(foot(turn + _SMALL_TURN) - foot(turn))
        return foot(turn) + nose * turned(along, -math.pi / 2)

    # The nose touches the base circle and the spiral wall.
    first = brentq(lambda turn: np.hypot(*centre_beside(turn)) - base - nose, 0, 2 * nose / base)
    centre = centre_beside(first)
    slope = math.atan(spiral.flat_height(0.01) / (0.01 * spiral.base_radius))
    heading = start_angle + math.pi / 2 - slope - math.radians(2) - swing
    leaving = np.array([math.cos(heading), math.sin(heading)])
    edge = centre + nose * turned(leaving, -math.pi / 2)
    spiral, last = _to_tongue(spiral, start_angle, edge)

    # Rows crowd behind the tongue, where the section changes fastest.
    even = np.linspace(0, 1, _ROWS_WITH_RIB if spiral.rib else _ROWS)
    crowded = 0.12 * even + 0.88 * (even - np.tanh(3 * even) / 3) / (1 - math.tanh(3) / 3)
    turns = first + (last - first) * (crowded if spiral.bulges else even)
    wall = np.array([_row(spiral, start_angle, turn) for turn in turns])
    # The first section bulges by a hair, and the tongue's edge is straight.
    wall[0, :, :2] = wall[0, 0, :2]
    onward = interpolate(wall)(1.0, 1)
    if spiral.bulges:
        throat = _arched_throat(wall[-1], onward, leaving)
    else:
        throat = _square_throat(wall[-1], onward[0, :2], edge, leaving)
    return (wall,), centre, throat


def _to_tongue(spiral: Spiral, start_angle: float, edge: Array) -> tuple[Spiral, float]:
    """The spiral whose neck ends exactly on the tongue's outer `edge`, and its turn there."""
    last = math.tau + math.atan2(edge[1], edge[0]) - start_angle
    if not spiral.bulges:
        return spiral, last
    flat, reach = spiral.flat_height(last), math.hypot(*edge) / MILLIMETRES - spiral.base_radius
    neck = brentq(lambda neck: neck * math.tanh(flat / neck) - reach, reach / 2, 4 * reach)
    return replace(spiral, neck=neck), last


def _concentric(casing: Casing, swing: float) -> _Layout:
    """A circular wall that runs out along its tangent; the tongue stands on the circle."""
    spiral, start_angle = casing.spiral, casing.start_angle
    nose = spiral.neck * MILLIMETRES / 2
    turns = np.linspace(0, math.tau - start_angle, _ROWS)
    ring = np.array([_row(spiral, start_angle, turn) for turn in turns])
    centre = ring[0, 0, :2] + nose * unit(ring[0, 0, :2])
    edge, along = centre + np.array([nose, 0]), np.array([0.0, 1.0])
    straight = np.array([ring[-1], ring[-1] + [0, edge[1], 0]])
    throat = _square_throat(straight[-1], along, edge, along)
    return (ring, straight), centre, throat


def _arched_throat(arch: Array, onward: Array, leaving: Array) -> Throat:
    """The last section and its chord.

    The arch's ends slide along the arch itself to follow the tongue's flank. That turns the edge
    between them, but neither surface.
    """
    even = np.linspace(0, 1, len(arch))
    across = interpolate(arch)(even, 1)
    flank = turned(leaving, math.pi / 2)
    slide = -(onward[0, :2] @ flank) / (across[0, :2] @ flank)
    onward = onward + slide * across * ((1 - 2 * even) ** 3)[:, None]
    return Throat(
        (arch, np.linspace(arch[-1], arch[0], 7)), (onward, np.linspace(onward[-1], onward[0], 7))
    )


def _square_throat(outer: Array, along: Array, edge: Array, leaving: Array) -> Throat:
    corners = [[*edge, outer[0, 2]], outer[0], outer[-1], [*edge, outer[-1, 2]]]
    inside, outside = (np.array([*way / way[1], 0.0]) for way in (leaving, along))
    ways = [inside, outside, outside, inside]
    return Throat(
        tuple(np.linspace(corners[side], corners[(side + 1) % 4], 7) for side in range(4)),
        tuple(np.linspace(ways[side], ways[(side + 1) % 4], 7) for side in range(4)),
    )


def _assemble(
    casing: Casing,
    walls: tuple[Array, ...],
    centre: Array,
    throat: Throat,
    swing: float,
    clear_of: float,
) -> Water:
    start, edge = walls[0][0, 0, :2], throat.sides[0][0, :2]
    tip = centre + np.linalg.norm(edge - centre) * unit(turned(edge - start, -math.pi / 2))
    bore, bend = casing.discharge.bore * MILLIMETRES, _bend(casing, throat)
    if outlet := casing.outlet:
        nozzle = steady_nozzle(throat, bore, outlet.height * MILLIMETRES, swing, bend)
    else:
        nozzle = shape_nozzle(throat, bore, _room(casing, walls, clear_of), swing)
    return Water(
        entry_radius=casing.entry_diameter * MILLIMETRES / 2,
        entry_width=casing.entry_width * MILLIMETRES,
        width=casing.spiral.width * MILLIMETRES,
        walls=walls,
        tongue=np.array([start, tip, edge]),
        tongue_centre=centre,
        nozzle=nozzle,
        bend=bend,
    )


def _bend(casing: Casing, throat: Throat) -> Bend:
    """From the throat to a little behind the flange."""
    if not casing.outlet or not casing.outlet.bend:
        return Bend()
    ring, angle = np.vstack(throat.sides), casing.outlet.bend
    middle, level = (ring[:, 0].min() + ring[:, 0].max()) / 2, max(float(ring[:, 1].min()), 0.0)
    top = (casing.outlet.height - casing.discharge.thickness) * MILLIMETRES - 0.02 * middle
    return Bend(angle, float((top + level) * math.tan(angle / 2)), level)


def _room(casing: Casing, walls: tuple[Array, ...], clear_of: float) -> float:
    """The least y of the flange's face that leaves room for nuts between it and the spiral."""
    flange, wall = casing.discharge, casing.wall_thickness * MILLIMETRES
    barrel = casing.cover.diameter * MILLIMETRES / 2
    behind = (flange.thickness + 1.5 * flange.hole_diameter) * MILLIMETRES
    return float(max(walls[0][..., 1].max() + wall, barrel + wall / 2, clear_of) + wall + behind)
