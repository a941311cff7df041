"""A scan in any position, surveyed step by step."""

import math
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from evolvent.design.errors import InfeasibleError, InputError
from evolvent.design.impeller.limits import DIAMETERS
from evolvent.geometry.core.frame import MILLIMETRES, Array, turned
from evolvent.geometry.scan import outline
from evolvent.geometry.scan.bore import find_bore
from evolvent.geometry.scan.camber import count_blades, find_camber
from evolvent.geometry.scan.changes import sense_of_blade, with_rim
from evolvent.geometry.scan.cloud import Cloud, NotAnImpellerError, on_its_axis, with_normals
from evolvent.geometry.scan.outlet import Outlet, upright
from evolvent.geometry.scan.outline import Channel, Folded
from evolvent.geometry.scan.outside import find_outside
from evolvent.geometry.scan.reading import read_surface
from evolvent.geometry.scan.survey import Setting, Survey
from evolvent.geometry.scan.walls import as_line, find_walls

_UNITS = {"mm": 1.0, "cm": 10.0, "in": 25.4, "m": 1000.0}
_MOST_UNSEEN, _MOST_STRAIN = 0.8, 0.3


def check_size(path: Path, diameter: float, scale: float) -> None:
    least, most = (size * MILLIMETRES for size in DIAMETERS)
    if not least * 0.99 <= diameter <= most:
        sizes = {unit: diameter / scale * factor for unit, factor in _UNITS.items()}
        likely = [
            f"--unit {u} ({size:.4g} mm)" for u, size in sizes.items() if least <= size <= most
        ]
        advice = f"give {' or '.join(likely)}" if likely else "check it"
        raise InputError(
            f"{path}: it is {diameter:.4g} mm across, and Evolvent builds {least:g} to {most:g} "
            f"mm, so the unit may be another; {advice}"
        )


def survey_scan(path: Path, scale: float, eye: float | None, wrap: float | None) -> Survey:
    """`eye` is the radius for a semi-open impeller's, and `wrap` the blades' if it is known."""
    points, facets = read_surface(path, scale)
    reach = np.linalg.norm(points - points.mean(axis=0), axis=1)
    if not 0.6 * DIAMETERS[0] < 2 * np.percentile(reach, 98) / MILLIMETRES < 1.6 * DIAMETERS[1]:
        check_size(path, 2 * float(np.percentile(reach, 98)), scale)
    cloud, outlet = upright(on_its_axis(with_normals(points, facets)))
    check_size(path, 2 * outlet.rim, scale)
    settings, least_hub = find_bore(cloud, outlet.rim, outlet.step)
    found = find_walls(cloud, outlet, least_hub, eye)
    walls: tuple[Array, ...] = found.hub, found.shroud
    remarks: list[str] = []
    channel = Channel(*map(as_line, walls))
    blades = cloud.unturned[:60_000]
    blades = blades[channel.depth(blades.places) > outlet.step]
    if len(blades) < 1000:
        raise NotAnImpellerError("too little of its blades is seen")
    lines, folded, blade_settings, faired = _blade(blades, channel, outlet, wrap, remarks)

    tips = _tip_radius(folded, outlet)
    walls, lines = with_rim(walls, lines, tips)
    if tips < outlet.rim:
        remarks.append(
            f"The blades end at Ø{2 * tips:.1f} mm and the rim at Ø{2 * outlet.rim:.1f} mm. The "
            "copy ends with the blades; if they are only worn, set impeller.diameter."
        )
    lift = (walls[0][-1, 1] + walls[1][-1, 1]) / 2 * (outlet.eyes == 1)
    cloud, walls = (
        cloud.moved([0, 0, lift], np.eye(3)),
        (walls[0] - [0, lift], walls[1] - [0, lift]),
    )
    outside, more = find_outside(
        cloud, outlet, Channel(*map(as_line, walls)), found.hub_top - lift, least_hub
    )
    if not settings:
        remarks.append("No bore is seen, so the shaft is chosen; set impeller.shaft_diameter.")
    settings = blade_settings | settings | outside
    if outlet.eyes == 2:
        settings["entry"] = "double"
        remarks.append(
            "A double-entry impeller fits its shaft either way round, so it does not show the "
            "pump's hand; set duty.rotation."
        )
    if not outlet.closed:
        settings["front_shroud"] = False
        if eye is None:
            remarks.append(
                "A semi-open impeller does not show the casing's eye, so that is guessed; set "
                "impeller.eye_diameter."
            )
    tip = float(lines[0, -1, 1])
    points = turned(_without_extras(cloud, Channel(*map(as_line, walls)), outlet, least_hub), -tip)
    lines = lines - [0, tip, lift]
    if outlet.eyes == 2 and sense_of_blade(lines) < 0:
        # Turned over, a double-entry impeller is its own mirror image.
        lines, points = lines * [1, -1, 1], points * [1, -1, -1]
    return Survey(walls, lines, settings, points, cloud.noise, remarks + more, faired)


def _without_extras(cloud: Cloud, channel: Channel, outlet: Outlet, least_hub: float) -> Array:
    """The points less those of the bore, of holes and of back vanes."""
    cloud = cloud[cloud.places[:, 0] > least_hub - 0.7]
    places = cloud.unturned.places.copy()
    places[:, 1] = np.abs(places[:, 1]) if outlet.eyes == 2 else places[:, 1]
    extras = KDTree(cloud.unturned.points[channel.depth(places) < -2 * outlet.step])
    points = cloud.points[:90_000]
    return np.asarray(
        points[np.isinf(extras.query(points, distance_upper_bound=5 * outlet.step)[0])]
    )


def _blade(
    blades: Cloud, channel: Channel, outlet: Outlet, wrap: float | None, remarks: list[str]
) -> tuple[Array, Folded, dict[str, Setting], bool]:
    """Its lines, points and keys, and whether a stretch of it is not seen."""
    count, pitches = count_blades(blades, outlet.step), 0
    # The tips' ends are no part of their faces.
    sides = blades[blades.places[:, 0] < np.percentile(blades.places[:, 0], 99.5) - 2 * outlet.step]
    for _ in range(2):
        camber, strain = find_camber(sides, count, outlet.step, pitches)
        folded = outline.fold(blades, camber, channel, outlet.step)
        outline.check_blades(folded, count)
        noses = outline.find_noses(folded, camber, channel)
        camber = outline.into_noses(sides, camber, channel, noses, outlet.step)
        folded = outline.fold(blades, camber, channel, outlet.step)
        noses = outline.find_noses(folded, camber, channel)
        lines, cylindrical = outline.blade_lines(camber, channel, noses)
        runs = np.sort(folded.runs[np.abs(folded.spans - 0.5) < 0.3])
        unseen = float(np.max(runs[10:] - runs[:-10]) / np.ptp(runs))
        turn = float(np.mean(lines[:, 0, 1] - lines[:, -1, 1]))
        if wrap is None or unseen < 0.1:
            break
        if not (more := round((math.copysign(wrap, turn) - turn) / camber.pitch)):
            break
        pitches += more
    if not cylindrical and outline.turns_corner(noses):
        remarks.append(
            "The blades are cut off level inside the eye. The copy rounds that corner, and its "
            "core box may need a loose piece there."
        )
    if unseen > _MOST_UNSEEN:
        raise NotAnImpellerError(f"{unseen:.0%} of the way through its passages is not seen")
    if unseen >= 0.1 and wrap is None:
        if abs(strain) > _MOST_STRAIN:
            raise InfeasibleError(
                "too much is missing to tell which nose belongs to which tip; push a wire through "
                "a passage to find the blades' wrap, and set impeller.wrap to it"
            )
        remarks.append(
            f"The blades are taken to wrap {abs(math.degrees(turn)):.0f}°, which joins noses and "
            f"tips most fairly. If a wire through a passage shows {360 / count:.0f}° more or less, "
            "set impeller.wrap."
        )
    settings: dict[str, Setting] = {
        "blades": count,
        "blade_shape": "cylindrical" if cylindrical else "twisted",
        "blade_thickness": outline.thicknesses(camber, lines),
        "nose": outline.nose_kind(folded, camber, noses),
        "tip": "cut",
    }
    return lines, folded, settings, unseen >= 0.1


def _tip_radius(folded: Folded, outlet: Outlet) -> float:
    """The rim's, unless the blades are turned down below it."""
    ends = [
        float(np.percentile(folded.places[np.abs(folded.spans - span) < 0.15, 0], 99.8))
        for span in (0.2, 0.8)
    ]
    if np.ptp(ends) > 0.025 * outlet.rim:
        raise InfeasibleError(
            f"its blades end aslant, near Ø{2 * ends[0]:.0f} mm by the hub and Ø{2 * ends[1]:.0f} "
            "mm by the shroud; Evolvent builds only tips that lie on one cylinder"
        )
    return outlet.rim if max(ends) > 0.985 * outlet.rim else max(ends)
