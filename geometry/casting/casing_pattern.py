"""The casing's pattern: two halves parted at z = 0, and a loose flange on the front one."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evolvent.geometry.casing.shape import CasingShape
from evolvent.geometry.casting.allowances import Allowances
from evolvent.geometry.casting.casing_core import CasingCore, on_print_end
from evolvent.geometry.casting.casing_lugs import pattern_lugs
from evolvent.geometry.casting.profile import (
    drafted,
    edges_of,
    facing,
    half_of,
    outer_line,
    pattern_undercut,
)
from evolvent.geometry.casting.shell import (
    Curves,
    Flat,
    Shell,
    lack_of_draft,
    outward_ways,
    polygon,
    strips_of,
    upper_halves,
)
from evolvent.geometry.casting.undercut import Undercut
from evolvent.geometry.core.fitting import smoothstep
from evolvent.geometry.core.frame import MILLIMETRES, Array
from evolvent.geometry.core.grids import finer, interpolate
from evolvent.geometry.core.profile import FAR, only_polygon

_HALF_CIRCLE = np.linspace(0, np.pi, 21)


@dataclass(frozen=True, eq=False)
class LooseFlange:
    """It would overhang the front half by `undercut`. The mould gets a second joint at `parting`,
    through which it is drawn toward +Z."""

    profile: shapely.Polygon
    parting: float
    undercut: Undercut


@dataclass(frozen=True, eq=False)
class PatternHalf:
    """`outline` is its edge in z = 0."""

    shell: Shell
    outline: Curves
    loose: LooseFlange | None


def shape_pattern_half(
    casing: CasingShape, core: CasingCore, side: int, allowances: Allowances, detail: int = 1
) -> PatternHalf:
    """`detail` multiplies the points of the grids, before they are given draft."""
    skin = casing.skin
    profile, loose = _turned_pattern(casing, core, side, allowances)
    spread = profile[-1, 0] - skin.radius
    # Where the skin rises from its foot, moving it only outward would thin the wall.
    lift = min(1.2 * spread, (profile[-2, 1] - profile[-1, 1]) / 2)
    profile[-1, 1] += lift
    grids, triangles = _skin(casing, allowances, spread, lift, detail)
    flange, flats = _discharge(casing, allowances, grids[-2:])
    grids += flange
    recess = casing.housing.recess
    radius = allowances.dowel(0.1 * skin.radius)
    depth = min(4 * radius, 0.7 * min(skin.height, recess.bounds[1] if recess else FAR))
    dowels = tuple((0.0, way * 0.6 * skin.radius, depth, radius) for way in (-1, 1))
    outline = _parting_edges(grids, flats)
    base = Flat(outline, circles=tuple((x, y, 0, r) for x, y, _, r in dowels))
    flats += [base, *(Flat(polygon(corners)) for corners in triangles)]
    shell = Shell(
        tuple(grids), tuple(flats), edges_of(profile), dowels, pattern_lugs(casing, allowances)
    )
    return PatternHalf(shell, outline, loose)


def _parting_edges(grids: list[Array], flats: list[Flat]) -> Curves:
    curves = [curve for grid in grids for curve in (grid[:, 0], grid[0], grid[-1])]
    curves += [curve for flat in flats for curve in flat.outline]
    return tuple(curve for curve in curves if np.abs(curve[:, 2]).max() < 1e-6)


def _turned_pattern(
    casing: CasingShape, core: CasingCore, side: int, allowances: Allowances
) -> tuple[Array, LooseFlange | None]:
    """Points (r, z) from the axis to the foot of the skin, and what must come off them."""
    skin, stock, taper = casing.skin, allowances.stock, allowances.taper
    outside = only_polygon(facing(casing.housing.outside, side))
    recess = casing.housing.recess if side > 0 else None
    waist = pattern_undercut(only_polygon(outside.union(recess)) if recess else outside, 1)
    if waist and waist.depth < 2 * stock:
        waist = None
    end = half_of(outside, waist.height + 1e-3 if waist else skin.height - 1e-3)
    corners = shapely.get_coordinates(end)
    widest = corners[:, 0].max()
    face = float(corners[corners[:, 0] > widest - 1e-6, 1].max())
    machined: BaseGeometry = half_of(outside, face - 1e-3).buffer(stock, join_style="mitre")
    machined = machined.intersection(shapely.box(0, face - 1e-3, widest, FAR))
    line = core.profiles[side]
    sand = core.suction if side > 0 and core.suction else shapely.Polygon([*line, (0, line[-1, 1])])
    whole = shapely.union_all([outside, machined, half_of(sand.buffer(0), outside.bounds[3])])

    if waist and recess and not casing.housing.suction:
        return _with_loose_ring(casing, whole, waist, face + stock, taper)

    loose, top = None, whole.bounds[3]
    if waist:
        top, parting = waist.height, face + stock
        radius = allowances.dowel(0.4 * waist.radius)
        depth = min(3 * radius, 0.6 * top, 0.8 * (parting - top))
        halves = (drafted(half_of(whole, top + 1e-3), parting, way, taper) for way in (1, -1))
        hole = shapely.box(-1, 0, radius, top + depth)
        loose = LooseFlange(only_polygon(shapely.union_all(list(halves)) - hole), parting, waist)
    rest = whole.intersection(shapely.box(0, 0, FAR, top))
    # A groove down to the skin's height parts what stands above that into rings.
    if recess or len(shapely.get_parts(half_of(rest, skin.height + 1e-3))) > 1:
        profile = _down_to(drafted(rest, 0, 1, taper), skin.height)
    elif top > skin.height + 0.01:
        profile = outer_line(drafted(rest, skin.height, 1, taper), 1)
    else:
        profile = np.array([(0, skin.height)])
    if profile[-1, 0] < skin.radius - 0.01:
        profile = np.vstack([profile, (skin.radius, skin.height)])
    if loose:
        profile = np.vstack([(0, top - depth), (radius, top - depth), (radius, top), profile[1:]])
    return profile, loose


def _with_loose_ring(
    casing: CasingShape, whole: BaseGeometry, waist: Undercut, parting: float, taper: float
) -> tuple[Array, LooseFlange]:
    """The recess goes through the flange, so only a ring comes off. It sits round the rim."""
    housing = casing.housing
    assert housing.recess
    spigot = half_of(housing.outside, housing.front - 1e-3).bounds[2]
    joint = (housing.recess.bounds[2] + min(spigot, waist.radius)) / 2
    flange = shapely.box(joint, waist.height, FAR, FAR)
    fixed = drafted(whole.difference(flange), 0, 1, taper)
    ring = whole.intersection(shapely.box(joint, waist.height + 1e-3, FAR, FAR))
    halves = shapely.union_all([drafted(ring, parting, way, taper) for way in (1, -1)])
    ring = halves.intersection(shapely.box(joint, 0, FAR, FAR)).difference(fixed)
    return _down_to(fixed, casing.skin.height), LooseFlange(only_polygon(ring), parting, waist)


def _down_to(half: shapely.Polygon, height: float) -> Array:
    """Its outline from the axis, through the recess, to where its side passes `height`."""
    line, foot = outer_line(half, 1), half_of(half, height - 1e-6).bounds[2]
    before = (line[:, 0] < foot - 0.01) | (line[:, 1] > height + 0.01)
    return np.vstack([line[before], (foot, height)])


def _skin(
    casing: CasingShape, allowances: Allowances, spread: float, lift: float, detail: int
) -> tuple[list[Array], list[Array]]:
    """Grids and triangles, with draft. Their foot moves out by `spread`, and up by `lift`."""
    skin, taper = casing.skin, allowances.taper
    wall = casing.numbers.wall_thickness * MILLIMETRES
    _, back, flange, _ = casing.discharge.polygon.bounds
    free = back - max(float(grid[0, :, 1].max()) for grid in skin.grids[-2:])

    def moved(points: Array) -> Array:
        radii = np.hypot(points[..., 0], points[..., 1])
        near = smoothstep(1 - (radii - skin.radius) / (4 * spread + 2 * wall))
        steps = (spread / radii)[..., None] * points
        steps[..., 2] = lift * np.minimum(points[..., 2] / skin.height, 1)
        return np.asarray(points + near[..., None] * steps)

    def toward_flange(grid: Array) -> Array:
        """The flange's back leans, and takes the nozzle's end with it."""
        shares = np.clip(1 - (back - grid[..., 1]) / free, 0, 1)
        grid = moved(grid) + shares[..., None] * (grid - moved(grid))
        lean = min(taper, 0.5 * free / flange)
        if casing.water.bend.angle:
            return _cut_back(grid, back - lean * flange, lean)
        grid[..., 1] -= shares * lean * (flange - grid[..., 2])
        return np.asarray(grid)

    def evenly(grid: Array) -> Array:
        """Straight rows must stay so, for flat faces meet them."""
        steps = moved(grid) - grid
        return np.asarray(grid + np.linspace(steps[:, 0], steps[:, -1], grid.shape[1], axis=1))

    halves = upper_halves(finer(grid, detail) for grid in skin.grids)
    grids = [(evenly if grid[0, 0, 2] else moved)(grid) for grid in halves[:-2]]
    grids += [toward_flange(grid) for grid in halves[-2:]]
    strips = strips_of(grids)[0]
    crotch = min(strips, key=len)[:, 0].copy()
    for strip, ways in zip(strips, outward_ways(strips), strict=True):
        # Draft must not close the gap between nozzle and spiral.
        apart = np.linalg.norm(strip[:, :1] - crotch, axis=-1).min(axis=1)
        most = 0.3 * np.linalg.norm(crotch[-1] - crotch[0]) + 0.1 * apart
        lack = lack_of_draft(strip, ways, taper)
        filled = np.maximum.accumulate(lack[:, ::-1], axis=1)[:, ::-1] - lack
        filled *= np.minimum(most / np.maximum(filled[:, 0], 1e-9), 1)[:, None]
        steps = filled[..., None] * ways[:, None]
        steps[np.isin(strip[:, 0, 1], [grid[-1, 0, 1] for grid in grids[-2:]])] = 0
        strip += steps
    return grids, [moved(corners) for corners in skin.triangles if corners[:, 2].min() > 0]


def _cut_back(grid: Array, level: float, lean: float) -> Array:
    """Each column shortened to end on y = level + lean z. Pushing a bend back would thin it."""
    even, columns = np.linspace(0, 1, len(grid)), []
    for column in grid.swapaxes(0, 1):
        curve = interpolate(column)
        fine = curve(stations := np.linspace(0, 1, 200))
        end = np.interp(level, np.maximum.accumulate(fine[:, 1] - lean * fine[:, 2]), stations)
        columns.append(curve(end * even))
    shorter = np.stack(columns, axis=1)
    shorter[-1, :, 1] = level + lean * shorter[-1, :, 2]
    return shorter


def _discharge(
    casing: CasingShape, allowances: Allowances, nozzle: list[Array]
) -> tuple[list[Array], list[Flat]]:
    """Half the flange with stock on its face, and half the print."""
    water, end = casing.water, casing.water.nozzle.end
    _, back, radius, face = casing.discharge.polygon.bounds
    arc = np.stack([np.cos(_HALF_CIRCLE), 0 * _HALF_CIRCLE, np.sin(_HALF_CIRCLE)], axis=1)
    collars = [grid[-1] for grid in nozzle]
    foot, shoulder = collars[0][[0, -1]]
    lean = (shoulder[1] - foot[1]) / shoulder[2]

    def on_face(points: Array) -> Array:
        points[:, 1] = face + allowances.stock + allowances.taper * (radius - points[:, 2])
        return points

    # With its draft, the nozzle of a very thick casing may be wider than the flange.
    widest = max(np.hypot(*(finer(collar, 4) - end)[:, ::2].T).max() for collar in collars)
    outer = max(radius, 1.003 * widest)
    behind = end + outer * arc
    behind[:, 1] = back - lean * (radius - behind[:, 2])
    rim, pipe = on_face(end + outer * arc), on_face(end + water.nozzle.bore / 2 * arc)
    tip = on_print_end(pipe, water, allowances)
    feet = sorted((collar[0] for collar in collars), key=lambda point: -point[0])
    flats = [
        Flat((behind, *collars, np.array([behind[0], feet[0]]), np.array([behind[-1], feet[1]]))),
        Flat((rim, pipe, np.array([rim[0], pipe[0]]), np.array([rim[-1], pipe[-1]]))),
        Flat((tip, tip[[0, -1]])),
    ]
    return [np.stack([behind, rim], axis=1), np.stack([pipe, tip], axis=1)], flats
