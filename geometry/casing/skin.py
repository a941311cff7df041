"""The outside of spiral and nozzle, as grids that meet edge to edge.

Every section is a taut line from a circle on the barrel, the foot, over the points one wall
thickness from the water. The body winds from the crotch to +X. From there the root carries on
along +Y, over the tongue and the spiral's start, until the nozzle stands free beside the crotch.
"""

import math
from dataclasses import dataclass

import numpy as np

from evolvent.geometry.casing.offset import Offset, arch, part_of, spread
from evolvent.geometry.casing.water import Water
from evolvent.geometry.fitting import smoothstep
from evolvent.geometry.frame import Array, arc_lengths, cartesian

_BODY_ROWS, _ROOT_ROWS, _NOZZLE_ROWS = 33, 11, 9
_SIDE_COLUMNS, _HALF_COLUMNS = 5, 17
_FLIP = np.array([1.0, 1.0, -1.0])
# Makes up for the chords between the offset points.
_MARGIN = 1.01
# A line that touches a flat stretch is tilted by this, to tell which end of it is meant.
_TILT = 0.02


@dataclass(frozen=True, eq=False)
class Skin:
    """From the circles of `radius` at z = ±`height` to the back of the discharge flange.

    The last two `grids` are the nozzle's. Each of the `triangles` is flat, and given by its corners.
    """

    grids: tuple[Array, ...]
    triangles: tuple[Array, ...]
    radius: float
    height: float

    @property
    def top(self) -> float:
        return max(float(grid[..., 2].max()) for grid in self.grids)

    @property
    def collar(self) -> tuple[Array, ...]:
        """The two curves along which the nozzle meets its flange."""
        return tuple(grid[-1] for grid in self.grids[-2:])


def shape_skin(water: Water, wall: float, radius: float, end: float) -> Skin:
    """`radius` is the barrel's, and `end` the y of the flange's back."""
    mirror = np.array([np.sign(water.nozzle.end[0]), 1, 1])
    offset = Offset(water if mirror[0] > 0 else water.mirrored(), _MARGIN * wall)
    # The spiral always stands a little proud of the barrel, even where its water would not.
    quarter = np.linspace(0, math.pi / 2, 12)
    bead = wall * (0.4 * np.stack([np.sin(quarter), np.cos(quarter)], axis=1) + [0.1, 0.61])
    bead[:, 1] += water.width / 2
    crotch, free = _crotch(offset, wall, radius + bead[-1, 0])

    body_angles = np.linspace(crotch, math.tau, _BODY_ROWS)
    root_angles = np.linspace(0, crotch, _ROOT_ROWS)
    root_levels = free * np.sin(root_angles) / math.sin(crotch)
    nozzle_levels = np.linspace(free, end, _NOZZLE_ROWS)
    root = [offset.across(y) for y in root_levels]
    body = [*(offset.around(angle) for angle in body_angles[:-1]), root[0]]
    feet = np.append(np.full(_BODY_ROWS, radius), radius * np.cos(root_angles))
    height = max(
        bead[0, 1],
        body[0][:, 1].max(),
        offset.height_within(radius),
        *(
            np.interp(x, *arch([cloud]).T, left=0)
            for x, cloud in zip(feet, body + root, strict=True)
        ),
    )

    # A nozzle that narrows along the shaft must still roof over the spiral's start.
    lift = max(height / root[-1][:, 1].max() - 1, 0)
    rising = np.sin(math.pi / 2 * root_levels / free)
    root = [cloud * [1, 1 + lift * share] for cloud, share in zip(root, rising, strict=True)]
    falling = smoothstep(np.linspace(1, 0, _NOZZLE_ROWS))
    rings = [
        arch([offset.across(y) * [1, 1 + lift * share]])
        for y, share in zip(nozzle_levels, falling, strict=True)
    ]
    lines = [
        arch([[[x, height]], cloud[cloud[:, 0] > x], bead + np.array([x, 0])])[1:]
        for x, cloud in zip(feet, body + root, strict=True)
    ]

    # Straight lines frame the crotch: from the foot to the body's shoulder, and to the nozzle's.
    first = _touched(lines[0], lines[0][0], _TILT)
    shoulder = lines[0][first]
    last = _touched(rings[0], shoulder * [math.cos(crotch), 1], -_TILT)
    lines[0] = np.vstack([lines[0][0], lines[0][first:]])
    lines[-1] = np.vstack([lines[-1][0], rings[0][last:]])
    spans = math.dist(*lines[0][:2]), math.dist(*lines[-1][:2])
    widths = np.append(
        np.full(_BODY_ROWS, spans[0]),
        np.interp(1 - np.cos(root_angles), [0, 1 - math.cos(crotch)], spans),
    )
    sides = np.array([part_of(a, 0, b, _SIDE_COLUMNS) for a, b in zip(lines, widths, strict=True)])
    crowns = _whole([spread(a, b, _HALF_COLUMNS) for a, b in zip(lines, widths, strict=True)])

    def wound(rows: Array) -> Array:
        return cartesian(rows[:_BODY_ROWS, :, 0], body_angles[:, None], rows[:_BODY_ROWS, :, 1])

    body_side, body_crown = wound(sides), wound(crowns)
    slanted = np.linspace(radius * np.sin(root_angles), root_levels, _SIDE_COLUMNS, axis=1)
    root_side = _stacked(sides[_BODY_ROWS:], slanted)
    root_crown = _stacked(crowns[_BODY_ROWS:], root_levels[:, None])
    inner, outer = (_stacked(rows, nozzle_levels[:, None]) for rows in _nozzle(rings, last))
    triangle = np.array([*body_side[0, [0, -1]], root_side[-1, -1]])
    grids = (
        *(side * flip for side in (body_side, root_side) for flip in (1, _FLIP)),
        body_crown,
        root_crown,
        np.array([body_crown[0], inner[0]]),
        inner,
        outer,
    )
    return Skin(
        tuple(grid * mirror for grid in grids),
        (triangle * mirror, triangle * mirror * _FLIP),
        radius,
        float(height),
    )


def _crotch(offset: Offset, wall: float, least_radius: float) -> tuple[float, float]:
    """The angle on the spiral, and the y on the nozzle, from which a wall's width parts the two."""
    start = offset.angles[0].max() + math.radians(2)
    angles = np.linspace(start, math.radians(89), 200)
    crown = np.interp(angles, offset.angles[:, 0], np.hypot(*offset.spiral[:, 0, :2].T))
    beside = cartesian(np.maximum(crown, least_radius), angles, 0) + cartesian(wall, angles / 2, 0)
    closed = beside[:, 0] > np.interp(beside[:, 1], *offset.tongue_side.T[::-1])
    closed |= beside[:, 1] < offset.nozzle[0, :, 1].max() + wall / 4
    index = int(np.flatnonzero(closed[:-1]).max(initial=-1)) + 1
    return float(angles[index]), float(beside[index, 1])


def _touched(line: Array, eye: Array, tilt: float) -> int:
    """The point of a convex line that a ray from `eye` grazes."""
    ahead = np.maximum(line[:, 0] - eye[0], 1e-9)
    steepest = np.max((line[:, 1] - eye[1])[1:] / ahead[1:])
    return 1 + int(np.argmax((line[:, 1] - (steepest - tilt) * line[:, 0])[1:]))


def _nozzle(rings: list[Array], shoulder: int) -> tuple[Array, Array]:
    """Each ring is parted where the first is, into the side toward the spiral and the other."""
    lengths = [arc_lengths(ring) for ring in rings]
    share = lengths[0][shoulder] / lengths[0][-1]
    pairs = list(zip(rings, lengths, strict=True))
    inner = [spread(ring[::-1], (1 - share) * length[-1], _HALF_COLUMNS) for ring, length in pairs]
    outer = [spread(ring, share * length[-1], _HALF_COLUMNS) for ring, length in pairs]
    return _whole(inner), _whole(outer)


def _whole(halves: list[Array]) -> Array:
    """Rows from +z to −z, from their upper halves."""
    upper = np.array(halves)
    return np.hstack([upper, upper[:, -2::-1] * [1, -1]])


def _stacked(rows: Array, levels: Array) -> Array:
    return np.stack(np.broadcast_arrays(rows[..., 0], levels, rows[..., 1]), axis=-1)
