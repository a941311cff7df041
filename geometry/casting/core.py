"""The core of one passage: what bounds it toward its two neighbours.

A neighbour touches it ahead of the blade's nose and beyond its tip. Between them lies the blade.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from scipy.interpolate import CubicSpline

from evolvent.design.errors import InfeasibleError
from evolvent.geometry.casting.allowances import Allowances
from evolvent.geometry.casting.core_fillets import filleted_sides
from evolvent.geometry.casting.core_joint import GrazingError, part_blade
from evolvent.geometry.casting.core_section import CoreSection, shape_core_section
from evolvent.geometry.casting.core_side import Half, Side, normals_of, through_stock
from evolvent.geometry.core.frame import MILLIMETRES, Array, as_complex, as_pairs, in_space, unit
from evolvent.geometry.core.grids import resampled
from evolvent.geometry.core.line import Line
from evolvent.geometry.impeller.fillet import FilletedBlade, roll_ball
from evolvent.geometry.impeller.shape import ImpellerShape

_COLUMNS = 36
_JOINT_COLUMNS = 24
"""With fewer, a joint that screws far on strays from the shroud by more than its mesh may."""
_TWISTED_ROWS = 7
_LEADS = (0.2, 0.3, 0.45, 0.65, 0.9)
_LEAST_WEDGE = math.sin(math.radians(15))


@dataclass(frozen=True, eq=False)
class PassageCore:
    """`convex` lies on the first blade's pressure face, `concave` on the next one's suction face.

    Seen from +Z the core shows only its shroud and its `convex` side.
    """

    section: CoreSection
    convex: Side
    concave: Side
    hub_half: Half
    shroud_half: Half
    sense: int
    filleted: tuple[FilletedBlade, ...] = ()
    """The blade as cast with its fillets, in one piece round its nose."""


def shape_core(impeller: ImpellerShape, allowances: Allowances, whole: bool = False) -> PassageCore:
    """The `whole` core need not draw. Its joint is only a seam, and its fillets are `filleted`."""
    section, blade, sense = shape_core_section(impeller, allowances), impeller.blade, impeller.sense
    twisted = impeller.stage.impeller.blade_shape == "twisted"
    walls, filleted = (section.hub.line, section.shroud.line), _filleted_as_cast(impeller, section)
    concave, convex, bevel = (
        sheet.polar_between(*walls, _TWISTED_ROWS if twisted else 2)
        for sheet in (blade.concave, blade.convex, blade.bevel)
    )
    if whole:
        joint = _eye_joint(section, convex, sense, 0.0)
        joint[..., 1] = convex[0, :, 1] + np.linspace([sense * impeller.pitch / 4], [0], len(joint))
    else:
        faces = concave, convex
        # From far round the nose the joint would lead back through it. A box that locks is better.
        # And one that leads far ahead may run into the next blade's fillet.
        for most, farthest in product((math.tau, impeller.pitch / 3), (12, 9, 6, 3, 0)):
            concave, convex = _part_at_nose(*faces, sense * twisted, farthest)
            room = 1.86 * math.pi - impeller.pitch - float(np.ptp(convex[..., 1]))
            joint = _eye_joint(section, convex, sense, min(max(room, 0.0), most) * twisted)
            if twisted and farthest and _wedges(joint, convex, sense).min() <= 0:
                continue
            if filleted and _meets_next(joint, filleted[0], walls, sense * impeller.pitch):
                continue
            with suppress(GrazingError):
                parted = (
                    part_blade(joint, filleted[0], walls, sense * twisted) if filleted else None
                )
                break
        else:
            raise InfeasibleError(
                "the joint between the cores finds no way past the fillets at the blades' noses; "
                "leave out impeller.fillet, or try a smaller one"
            )
        if parted:
            # So far beside the true crest, a fillet overhangs by an eighth of what rapping frees.
            radius = impeller.stage.impeller.blading.fillet * MILLIMETRES
            margin = math.sqrt(radius * allowances.rapping / 4) if twisted else None
            # Nearer the convex face the ridge would be a feather; farther, the cores close worse.
            tip = resampled((2 * convex[-1] + bevel[-1]) / 3, _TWISTED_ROWS)
            sides = filleted_sides(section, parted, tip, sense * impeller.pitch, margin)
            return PassageCore(section, *sides, sense, filleted)
    behind, ahead = through_stock(section, bevel[-1]), through_stock(section, convex[-1])
    land = np.linspace(behind[-1], ahead[-1], 5)
    step = np.array([0, sense * impeller.pitch, 0])
    first = Side.sharp(joint, convex, ahead)
    second = Side.sharp(*(grid + step for grid in (joint, concave, bevel, behind, land)))
    return PassageCore(section, first, second, Half(second), Half(first), sense, filleted)


def _meets_next(joint: Array, blade: FilletedBlade, walls: tuple[Line, Line], step: float) -> bool:
    def laid_flat(polar: Array, row: int, turn: float) -> shapely.LineString:
        return shapely.LineString(np.c_[polar[:, 1] + turn, walls[row].locate(polar[:, ::2])[0]])

    return any(
        laid_flat(joint[:, row], row, 0).intersects(laid_flat(toe, row, step))
        for row in (0, -1)
        for toe in blade.toes(row)
    )


def _filleted_as_cast(impeller: ImpellerShape, section: CoreSection) -> tuple[FilletedBlade, ...]:
    """The blade with its fillets, and its way on through the stock; nothing without fillets."""
    if impeller.filleted is None:
        return ()
    stage, walls = impeller.stage, (section.hub.line, section.shroud.line)
    blade = impeller.filleted
    if not impeller.body.front:
        blade = roll_ball(stage, impeller.blade, walls, stage.impeller.blading.fillet * MILLIMETRES)
    sides = []
    for side in (blade.concave, blade.convex):
        stock = through_stock(section, np.vstack([grid[-1] for grid in side]))
        seams = np.cumsum([grid.shape[1] for grid in side[:-1]])
        sides.append(tuple(np.split(stock, seams, axis=1)))
    return blade, FilletedBlade(*sides)


def _part_at_nose(concave: Array, convex: Array, sense: int, farthest: int) -> tuple[Array, Array]:
    """Both faces again, parted where the nose is seen edge-on from +Z, so that each draws.

    That is no more than `farthest` columns round toward the convex face.

    A cylindrical blade, `sense` 0, draws anyhow. It is parted a little round toward the shaft,
    where a radial joint leaves no feather edge of sand.
    """
    last, rows = len(convex) - 1, np.arange(convex.shape[1])
    loop = CubicSpline(np.arange(-last, last + 1), np.concatenate([concave[:0:-1], convex]))
    parting = np.full(len(rows), -3.0)
    if sense:
        near = np.linspace(-1, 12, 131)
        draws = normals_of(loop(near), sense)[..., 2] >= 0
        first = np.where(draws.any(axis=0), near[draws.argmax(axis=0)], 0.0)
        parting = np.polyval(np.polyfit(rows, np.minimum(first, farthest), 4), rows)

    def face(end: int) -> Array:
        return np.asarray(loop(np.linspace(parting, end, _COLUMNS))[:, rows, rows])

    return face(-last), face(last)


def _wedges(joint: Array, convex: Array, sense: int) -> Array:
    """For each row, the sine of the angle at which the joint stands off the nose."""
    leaving = unit(-np.gradient(in_space(joint[-3:]), axis=0, edge_order=2)[-1])
    return np.asarray(np.sum(leaving * -normals_of(convex[:3], sense)[0], axis=-1))


def _unfolded(grid: Array) -> Array:
    """A grid (r, z) that folds, as before a nose with a corner, smoothed by Winslow's rule."""
    points = as_complex(grid).copy()
    if (np.diff(points, axis=0)[:, 1:].conj() * np.diff(points, axis=1)[1:]).imag.min() > 0:
        return grid
    for _ in range(300):
        along, across = (np.gradient(points, axis=axis) for axis in (0, 1))
        twist = np.gradient(along, axis=1)[1:-1, 1:-1]
        along, across = along[1:-1, 1:-1], across[1:-1, 1:-1]
        first, second = abs(across) ** 2, abs(along) ** 2
        points[1:-1, 1:-1] = (
            first * (points[2:, 1:-1] + points[:-2, 1:-1])
            + second * (points[1:-1, 2:] + points[1:-1, :-2])
            - 2 * (along.conj() * across).real * twist
        ) / (2 * (first + second))
    return as_pairs(points)


def _eye_joint(section: CoreSection, convex: Array, sense: int, room: float) -> Array:
    """From a radial line in the eye's face to the nose, which it may lead by the angle `room`.

    It is screwed on no further than it takes to draw, and to stand well off the nose.
    """
    nose = convex[0]
    edges = []
    for wall, point in ((section.hub.line, nose[0]), (section.shroud.line, nose[-1])):
        edges.append(wall.points(0.0, float(wall.locate(point[::2])[0]), _JOINT_COLUMNS))
    ruled = np.linspace(edges[0], edges[1], len(nose), axis=1)
    along = np.linspace(0, 1, _JOINT_COLUMNS)[:, None]
    radius, height = _unfolded(ruled + along[..., None] * (nose[:, ::2] - ruled[-1])).transpose(
        2, 0, 1
    )
    foremost = sense * np.max(sense * nose[:, 1])

    def joint(lead: float, power: float) -> Array:
        start = foremost + sense * min(lead, room)
        angle = start + (nose[:, 1] - start) * (0.2 * along + 0.8 * along**power)
        return np.stack([radius, angle, height], axis=-1)

    def badness(grid: Array) -> float:
        wedges = _wedges(grid, convex, sense)
        grazing = np.maximum(_LEAST_WEDGE - wedges, 0) + 100 * (wedges <= 0)
        return float(
            grazing.sum() + 3 * np.maximum(-normals_of(grid, sense)[..., 2] - 0.01, 0).sum()
        )

    if room == 0:
        return joint(0, 1)
    return min((joint(lead, power) for lead in _LEADS for power in (2, 3, 5)), key=badness)
