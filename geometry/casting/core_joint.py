"""Where the joint ahead of a blade's nose meets its root fillets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from evolvent.geometry.casting.core_side import Cut, normals_of
from evolvent.geometry.casting.undercut import grid_undercut
from evolvent.geometry.core.frame import Array, in_space
from evolvent.geometry.core.grids import blurred, interpolate, resampled, surface_through
from evolvent.geometry.core.line import Line
from evolvent.geometry.impeller.fillet import FilletedBlade

Strips = Sequence[Array]
"""Polar grids edge to edge, from the hub to the shroud."""
_CROWDED = (1 + np.tanh(np.linspace(-2.2, 2.2, 33)) / np.tanh(2.2)) / 2
"""Shares of the span, with several in either fillet."""

_FLANK_ROWS = 17
"""On the blade's own few, the cut through a long, bent nose would stray from the joint."""


class GrazingError(Exception):
    """The joint only grazes the nose or its fillets, and does not cut them."""


@dataclass(frozen=True, eq=False)
class PartedBlade:
    """Both sides begin where the joint cuts the blade."""

    joint: Array
    concave: Strips
    convex: Strips
    cut: Cut
    """The first column of each strip, in the joint's parameters."""
    true_faces: tuple[list[tuple[Array, Cut]], ...]
    """The same strips on the blade's own points, which keep a fillet's curvature far better:
    each from the rim to beyond the joint, and where that cuts it."""


def part_blade(
    joint: Array, blade: FilletedBlade, walls: tuple[Line, Line], sense: int
) -> PartedBlade:
    """`joint` ends on the sharp blade's nose. `sense` is 0 for an upright blade."""
    sides = [
        (fillet, resampled(flank, _FLANK_ROWS, axis=1), *rest)
        for fillet, flank, *rest in (blade.concave, blade.convex)
    ]
    concave, convex = (np.concatenate(side, axis=1) for side in sides)
    last, rows = len(convex) - 1, np.arange(convex.shape[1])
    seams = np.cumsum([grid.shape[1] for grid in sides[1][:-1]])
    columns, grid = np.arange(-last, last + 1), np.concatenate([concave[:0:-1], convex])
    loop = CubicSpline(columns, grid)

    nose = KDTree(in_space(interpolate(joint[-1])(np.linspace(0, 1, 2000))))
    parting = columns[nose.query(in_space(grid))[0].argmin(axis=0)].astype(float)
    parting[: seams[0]] = parting[seams[0]]
    if len(seams) == 2:
        parting[seams[1] :] = parting[seams[1] - 1]
    # One column more, so that the nose cuts the joint and does not graze its edge.
    joint = np.concatenate([joint, interpolate(joint)([len(joint) / (len(joint) - 1)])])
    if sense:
        joint = interpolate(joint, axis=1)(_CROWDED)
        for wall, strip, way in zip(walls, np.split(rows, seams)[::2], (-1, 1), strict=False):
            near = round(parting[strip[0]]) + last
            parting[strip] = _edge_on(grid[:, strip], near, sense) - last
            joint = _led_through(joint, loop(parting)[strip, strip][::way], wall, sense)
    parting, places = _pierce(joint, lambda at: loop(at)[rows, rows], parting, 3.0)
    places[[0, -1], 1] = 0, 1

    shares = np.linspace(0, 1, last + 1)[:, None]
    # The shift dies away along the blade, but no faster than the columns follow each other.
    power = min(2.0, 0.8 * last / max(np.abs(parting).max(), 1))
    one, other = (
        np.split(loop(end * shares + parting * (1 - shares) ** power)[:, rows, rows], seams, axis=1)
        for end in (-last, last)
    )
    faces: tuple[list[tuple[Array, Cut]], ...] = [], []
    for side, way in zip(faces, (1, -1), strict=True):
        # All on the same columns, so that they share their edges exactly.
        count = int(last + (way * parting).max()) + 8
        for strip in np.split(rows, seams):
            ends, face = last + way * parting[strip], grid[::way, strip][:count]
            side.append((face, (np.c_[ends / (len(face) - 1), np.linspace(0, 1, len(strip))],)))
    return PartedBlade(joint, one, other, tuple(np.split(places, seams)), faces)


def _edge_on(fillet: Array, near: int, sense: int) -> Array:
    """For each row round the nose, the column by `near` in which it is seen edge-on from +Z."""
    facing = normals_of(fillet, sense)[near - 8 : near + 2, :, 2]
    return blurred(near - 7.5 + facing.cumsum(0).argmin(0), 1)


def _led_through(joint: Array, points: Array, wall: Line, sense: int) -> Array:
    """With its rows by the wall moved along it, to pass through a fillet's points, toe last.

    Or it would cut the fillet higher up, and the sand between the two would lock the box.
    """

    def moved(polar: Array, lengths: Array) -> Array:
        distances, offsets = wall.locate(polar[..., ::2])
        ways = [
            wall.at(d) + offsets[..., None] * wall.normal(d)
            for d in (distances, distances + lengths)
        ]
        return np.asarray(polar + np.insert(ways[1] - ways[0], 1, 0, axis=-1))

    # Toward its toe the fillet is too thin to lock anything, and the joint would lie on the wall.
    points = points[: 3 * len(points) // 4]
    lengths, places = _pierce(joint, lambda at: moved(points, at), np.zeros(len(points)), 1.0)
    shares, shifts = np.linspace(0, 1, len(_CROWDED)), lengths[0] - lengths
    order = places[:, 1].argsort()
    shifts = blurred(np.interp(shares, places[order, 1], shifts[order]), 0.5)
    inside = shifts != 0
    shifts = np.linspace(0, 1 / places[:, 0].mean(), len(joint))[:, None] * shifts[inside]

    def overhang(grid: Array) -> float:
        undercut = grid_undercut([in_space(grid)], sense)
        return undercut.depth if undercut else 0.0

    # On a sloping wall it can be moved only so far before it overhangs itself.
    most = overhang(joint) + 0.04
    for share in (1, 0.8, 0.6, 0.4, 0.2):
        led = joint.copy()
        led[:, inside] = moved(joint[:, inside], share * shifts)
        if overhang(led) <= most:
            return led
    return joint


def _pierce(
    joint: Array, curves: Callable[[Array], Array], start: Array, stride: float
) -> tuple[Array, Array]:
    """By Newton's method: the parameters of each curve and of the joint at which they meet."""
    surface, at = surface_through(joint), start
    places = np.mgrid[0:1:120j, 0:1:60j].reshape(2, -1).T
    places = places[KDTree(in_space(surface(places))).query(in_space(curves(at)))[1]]
    for _ in range(40):
        points = curves(at)
        miss = surface(places) - points
        if np.abs(miss).max() < 1e-7:
            return at, places
        slopes = [(curves(at + 1e-4) - points) / 1e-4]
        slopes += [-surface(places, nu=order) for order in ((1, 0), (0, 1))]
        steps = np.linalg.solve(np.stack(slopes, axis=-1), miss[..., None])[..., 0]
        steps /= np.maximum(np.abs(steps / [stride, 0.05, 0.1]).max(axis=1, keepdims=True), 1)
        at, places = at + steps[:, 0], places + steps[:, 1:]
    raise GrazingError
