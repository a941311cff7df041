"""The blade: its middle surface given a thickness, a nose and a tip."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import PchipInterpolator

from evolvent.design.errors import ConflictError
from evolvent.design.impeller.model import UNDERFILED, Impeller, Stage
from evolvent.geometry.core.frame import (
    MILLIMETRES,
    Array,
    arc_lengths,
    cartesian,
    meridional,
    sense_of,
    unit,
)
from evolvent.geometry.core.grids import cubic
from evolvent.geometry.core.line import Line
from evolvent.geometry.impeller.involutes import inlet_involute
from evolvent.geometry.impeller.meridian import Meridian
from evolvent.geometry.impeller.middle import beyond_rim, most_wrap
from evolvent.geometry.impeller.surface import BladeSurface

_COLUMNS = np.linspace(0, 1, 56)
# Shares of the length. They crowd toward the nose, where thickness grows as the length's root,
# and a little toward the tip, where a spline through them would stray from the walls.
FACE_SHARES = _COLUMNS**2 * (2.6 - 1.6 * _COLUMNS)
_TIP_BEVEL = 0.2
"""In thicknesses: what is taken off the corner in which the concave face would meet the rim."""
NOSE_LENGTHS = {"round": 0.8, "elliptic": 2.5}
_FILED_LENGTH = 8.0
"""These two are in thicknesses."""
Offsets = Callable[[Array, Array], Array]
"""Toward the pressure side, from lengths (column, line) and each line's whole length."""


@dataclass(frozen=True, eq=False)
class Blade:
    """The first blade. Unless its points are given, its tip is near +X on the hub.

    `concave` is the suction face, toward the shaft and the eye; `convex` is the pressure face.
    Their columns run from the nose, which they share, to the tip. A narrow `bevel` leads from the
    concave face to the `land`, which lies on the rim's cylinder and ends at the convex face.
    """

    concave: BladeSurface
    convex: BladeSurface
    bevel: BladeSurface
    land: BladeSurface
    middle: BladeSurface
    """The camber surface, from the nose to the rim."""
    concave_untapered: BladeSurface
    """The concave face out to the rim, with square ends, as on a pressed sheet."""
    thickness: float
    """The greatest."""
    taper_length: float
    """At the nose."""

    def loop_on(self, line: Line) -> Array:
        """The outline on a Schichtlinie: from the nose along the convex face, and back to it."""
        around = np.vstack([self.convex.polar, self.land.polar[-2::-1], self.concave.polar[:0:-1]])
        loop = BladeSurface(around).curve_on(line)
        return np.vstack([loop, loop[:1]])


def nose_taper(stage: Stage, meridian: Meridian, middle: Array) -> float:
    """The length over which the blade thins toward its nose."""
    thickness, rooms = stage.impeller.inlet_thickness * MILLIMETRES, []
    if length := NOSE_LENGTHS.get(stage.impeller.blading.nose):
        return length * thickness
    if "involute" not in stage.impeller.blading.law:
        return 2 * thickness
    for row in range(middle.shape[1]):
        line = Line.through(middle[:, row, ::2], 40)
        inlet = inlet_involute(stage, line, meridian.inlet_distance(line))
        # The taper may not reach the inlet edge on a short, steep line such as the hub.
        angle = inlet.triangle.blade_angle
        rooms.append((inlet.middle - thickness / 2 * math.cos(angle)) / math.sin(angle))
        if row == middle.shape[1] // 2:
            # It must end before the inlet throat, also where the nose is cut back at the eye.
            rooms.append(float(inlet.distance(-inlet.half_pitch)) / math.sin(inlet.angle(0.0)))
    return min(max(0.9 * min(rooms), 0.8 * thickness), 2 * thickness)


def thickness_at(impeller: Impeller, shares: Array) -> Array:
    """At shares of the blade's length, before nose and tip are shaped."""
    given = impeller.blading.thicknesses or (impeller.blade_thickness,) * 2
    return np.asarray(_thickness_law(given)(shares.clip(0, 1)))


@lru_cache(4)
def _thickness_law(given: tuple[float, ...]) -> PchipInterpolator:
    return PchipInterpolator(np.linspace(0, 1, len(given)), np.array(given) * MILLIMETRES)


def nose_outline(nose: str, shares: Array) -> Array:
    """The share of the thickness that is left, at shares of the nose's length."""
    power = 2 if nose == "elliptic" else 3
    return np.asarray(np.sqrt(1 - np.maximum(1 - shares, 0) ** power))


def _offsets(impeller: Impeller, side: int, taper: float) -> Offsets:
    """Of the convex face (+1) or the concave one (−1). Without a `taper`, its ends stay square."""
    nose, tip = impeller.blading.nose, impeller.blading.tip

    def offsets(lengths: Array, end: Array) -> Array:
        thickness = thickness_at(impeller, lengths / end)
        half = side * thickness / 2
        if not taper:
            return half
        if tip == "tapered" and side > 0:
            # The rim itself tapers a flat blade over two thicknesses; a steep one needs thinning.
            lost = 0.5 * max(1 - 0.5 / math.tan(impeller.outlet_angle), 0.0)
            half -= lost * thickness * np.maximum(1 - (end - lengths) / (2.5 * thickness), 0) ** 2
        if tip == "underfiled" and side < 0:
            filed = np.minimum(_FILED_LENGTH * thickness[-1], end / 3)
            half += (1 - UNDERFILED) * thickness * np.maximum(1 - (end - lengths) / filed, 0) ** 2
        return np.asarray(half * nose_outline(nose, lengths / taper))

    return offsets


def shape_blade(stage: Stage, meridian: Meridian, middle: Array, taper: float) -> Blade:
    """The faces round a `middle` surface, whatever law it came from."""
    impeller, rim = stage.impeller, meridian.rim_radius
    thickness = impeller.blade_thickness * MILLIMETRES
    middle = beyond_rim(middle, 2 * thickness)
    wrap = np.ptp(middle[..., 1])
    if wrap > most_wrap(impeller.blades):
        raise ConflictError(
            f"the blades would wrap {math.degrees(wrap):.0f}° around the shaft",
            "impeller.wrap",
            "impeller.inlet_angle",
            "impeller.blades",
            "impeller.outlet_angle",
        )
    surface = _Surface(middle, sense_of(stage.duty))
    bevel = _TIP_BEVEL * impeller.outlet_thickness * MILLIMETRES
    concave = surface.face(_offsets(impeller, -1, taper), rim - bevel, FACE_SHARES)
    convex = surface.face(_offsets(impeller, 1, taper), rim, FACE_SHARES)
    corner = concave[-1].copy()
    corner[:, 0] = rim
    corner[:, 1] += surface.sense * bevel * math.sin(impeller.outlet_angle) / rim
    return Blade(
        concave=BladeSurface(concave),
        convex=BladeSurface(convex),
        bevel=BladeSurface(np.linspace(concave[-1], corner, 4)),
        land=BladeSurface(np.linspace(corner, convex[-1], 4)),
        middle=BladeSurface(surface.face(_offsets(impeller, 0, 0.0), rim, _COLUMNS)),
        concave_untapered=BladeSurface(surface.face(_offsets(impeller, -1, 0.0), rim, _COLUMNS)),
        thickness=thickness,
        taper_length=taper,
    )


class _Surface:
    """The middle surface's points and normals, line by line, against the length from the nose."""

    def __init__(self, middle: Array, sense: int) -> None:
        radius, wrap, height = np.moveaxis(middle, -1, 0)
        self.sense, self.wrap = sense, wrap
        points = cartesian(radius, wrap, height)
        along = np.gradient(points, axis=0, edge_order=2)
        rows = np.arange(points.shape[1])
        radial, around, axial = np.moveaxis(cubic(rows, np.eye(len(rows)))(rows, 1) @ middle, -1, 0)
        across = cartesian(radial, wrap, axial) + cartesian(radius * around, wrap + np.pi / 2, 0.0)
        self.points, self.normals = points, unit(np.cross(across, along))
        self.lengths = arc_lengths(points)
        both = np.concatenate([points, self.normals], axis=-1)
        self.splines = [cubic(self.lengths[:, row], both[:, row]) for row in rows]

    def face(self, offsets: Offsets, end_radius: float, shares: Array) -> Array:
        """The polar grid at these shares of each line's length out to `end_radius`."""
        whole, lengths = self.lengths[-1], self.lengths.T
        at_tip = self.points + offsets(whole[None], whole)[..., None] * self.normals
        radii = np.maximum.accumulate(meridional(at_tip)[..., 0]).T
        ends = np.array([np.interp(end_radius, *row) for row in zip(radii, lengths, strict=True)])
        wanted = shares[:, None] * ends
        both = np.stack([each(at) for each, at in zip(self.splines, wanted.T, strict=True)], axis=1)
        points, normals = both[..., :3], both[..., 3:]
        face = points + offsets(wanted, ends)[..., None] * normals
        onward = np.sum(np.diff(face, axis=0) * np.diff(points, axis=0), axis=-1)
        for row in np.flatnonzero(onward.min(axis=0) <= 0):
            radius, height = meridional(points[onward[:, row].argmin(), row])
            raise ConflictError(
                f"the blade bends so sharply at r = {radius:.4g} mm, z = {height:.3g} mm that "
                "its face would fold",
                "impeller.wrap",
                "impeller.blade_thickness",
            )
        x, y, z = np.moveaxis(face, -1, 0)
        rows = zip(wanted.T, lengths, self.wrap.T, strict=True)
        wrap = np.stack([np.interp(*row) for row in rows], axis=1)
        wrap += (np.arctan2(y, x) - wrap + np.pi) % (2 * np.pi) - np.pi
        radius = np.hypot(x, y)
        radius[-1] = end_radius
        return np.stack([radius, self.sense * wrap, z], axis=-1)
