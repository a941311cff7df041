"""Where on its middle surface the blade begins and ends, and how thick it is."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.polynomial.polynomial import polyvander2d
from scipy.spatial import KDTree

from evolvent.design.errors import InfeasibleError
from evolvent.design.impeller.inlet_edge import least_nose_diameter
from evolvent.design.spec.tables import Nose
from evolvent.geometry.core.frame import Array, arc_lengths, in_space, meridional, unit
from evolvent.geometry.core.grids import resampled
from evolvent.geometry.core.line import Line
from evolvent.geometry.impeller.blade import NOSE_LENGTHS, nose_outline
from evolvent.geometry.scan.camber import MOST_FITTED, Camber
from evolvent.geometry.scan.cloud import Cloud, NotAnImpellerError
from evolvent.geometry.scan.fairing import Mask, fair_curve, trust
from evolvent.geometry.scan.survey import Setting
from evolvent.geometry.scan.walls import ASKEW

SPANS, POINTS = np.linspace(0, 1, 9), 21
_LONGEST_NOSE = 3.0
"""In thicknesses."""


@dataclass(frozen=True, eq=False)
class Channel:
    hub: Line
    shroud: Line

    def locate(self, places: Array) -> tuple[Array, Array]:
        """For points (r, z): the span, 0 on the hub and 1 on the shroud, and the run downstream."""
        above, below = self.hub.locate(places)[1], -self.shroud.locate(places)[1]
        return above / (above + below), places @ ASKEW[:, 0]

    def behind(self, noses: Array, shares: Array) -> Array:
        """Lines from the noses, one for each of SPANS, to the rim."""
        starts = self.hub.locate(noses[0])[0], self.shroud.locate(noses[-1])[0]
        low, high = (
            wall.at(start + shares * (wall.length - start))
            for wall, start in zip((self.hub, self.shroud), starts, strict=True)
        )
        lines = low + SPANS[:, None, None] * (high - low)
        lines[1:-1] += (noses - lines[:, 0])[1:-1, None] * (1 - shares[:, None]) ** 2
        # Each line is drawn onto its own span, so that none crosses another round a corner.
        inner, spans, rim = lines[1:-1], SPANS[1:-1, None], low[-1, 0]
        for _ in range(6):
            (on_hub, above), (on_shroud, below) = self.hub.locate(inner), self.shroud.locate(inner)
            across = unit(self.hub.normal(on_hub) + self.shroud.normal(on_shroud))
            inner += (spans * (above - below) - above)[..., None] * across
            inner += (rim - inner[:, -1:, :1]) * shares[:, None] ** 2 * [1, 0]
        return np.asarray(lines)

    def depth(self, places: Array) -> Array:
        """How far inside the passage each place lies."""
        above, below = self.hub.locate(places)[1], -self.shroud.locate(places)[1]
        return np.asarray(np.minimum(np.minimum(above, below), self.hub.at(0.0)[1] - places[:, 1]))


@dataclass(frozen=True, eq=False)
class Folded:
    """The points that lie on a blade, each by its foot on the middle surface."""

    places: Array
    spans: Array
    runs: Array
    offsets: Array
    """From the middle surface, in half thicknesses."""
    blades: Array
    strays: float
    """The share of the points in the passage that lie on no blade."""


def fold(blades: Cloud, camber: Camber, channel: Channel, step: float) -> Folded:
    feet, distances, _ = camber.feet(blades.points)
    places = meridional(feet)
    halves, (spans, runs) = camber.half(places).clip(0.2), channel.locate(places)
    clear = np.abs(spans - 0.5) < 0.44
    on = np.abs(distances) < 1.2 * halves + 3 * blades.noise + step
    strays, on = 1 - on[np.abs(spans - 0.5) < 0.25].mean(), on & clear
    numbers = camber.ahead(feet)[1]
    return Folded(places[on], spans[on], runs[on], (distances / halves)[on], numbers[on], strays)


def check_blades(folded: Folded, count: int) -> None:
    def tally(which: Mask) -> Array:
        counts = np.bincount(folded.blades[which].astype(int), minlength=count)
        return np.asarray(counts / counts.max())

    inner = tally(folded.runs <= np.percentile(folded.runs, 8))
    whole = tally(folded.runs >= np.percentile(folded.runs, 60))
    periods = (period for period in (2, 3) if count % period == 0 and count >= 3 * period)
    for period in periods:
        short, long = np.sort(inner.reshape(-1, period).mean(axis=0))[[0, -1]]
        if short < 0.1 * long:
            raise InfeasibleError(
                f"of its {count} blades some are splitters, which begin further out than the "
                "others; Evolvent builds only blades that are all alike"
            )
    if folded.strays > 0.15:
        raise InfeasibleError(
            f"{folded.strays:.0%} of what stands in its passages belongs to none of {count} equal "
            "blades: it has splitters or uneven blades, and Evolvent builds only blades that are "
            "alike and evenly spaced"
        )
    if whole.mean() < 0.6:
        raise NotAnImpellerError(f"{1 - whole.mean():.0%} of its blades is missing")


def find_noses(folded: Folded, camber: Camber, channel: Channel) -> Array:
    """Their places for each of SPANS. There the surface passes from one face to the other."""
    found, strips = [], (folded.spans * 16).astype(int)
    for strip in np.unique(strips):
        inside = np.flatnonzero(strips == strip)
        if len(inside) < 20:
            continue
        first = inside[np.argsort(folded.runs[inside])[3]]
        apart = np.linalg.norm(folded.places[inside] - folded.places[first], axis=1)
        reach = 2 * camber.half(folded.places[first]) + channel.hub.length / 40
        nose = inside[(apart < reach) & (np.abs(folded.offsets[inside]) < 0.4)]
        if len(nose) >= 2:
            found.append(np.median(np.column_stack([folded.spans, folded.places])[nose], axis=0))
    if len(found) < 6:
        raise NotAnImpellerError("the blades' noses are not seen")
    return edge_through(np.array(found))


def edge_through(points: Array) -> Array:
    """From points of span, r and z."""
    curves = (fair_curve(points[:, [0, axis]], 0.15, 0.03, 0.3) for axis in (1, 2))
    return np.stack([curve(SPANS) for curve in curves], axis=1)


def blade_lines(camber: Camber, channel: Channel, noses: Array) -> tuple[Array, bool]:
    """The middle surface, and whether it is cylindrical."""
    shares = np.linspace(0, 1, 200)
    fine, radii = channel.behind(noses, shares), noses[1:-1, 0]
    rim, thickness = fine[0, -1, 0], 2 * float(camber.half(fine[4, 20]))
    clear = least_nose_diameter(2 * float(channel.shroud.radius(0.0)), 1.05 * thickness) / 2
    if np.ptp(radii) < max(0.012 * rim, 0.5) and radii.mean() > clear:
        radii = np.linspace(radii.mean(), rim, POINTS)
        low, high = (w.at(w.distance_at_radius(radii)) for w in (channel.hub, channel.shroud))
        grid = on_surface(camber, low + SPANS[:, None, None] * (high - low))
        mean = grid[2:-2, :, 1].mean(axis=0)
        rates = np.linalg.norm(camber.gradient(in_space(grid[4])), axis=1)
        if np.sqrt(np.mean(((grid[1:-1, :, 1] - mean) / rates) ** 2)) < max(0.05, rim / 1500):
            grid[..., 0], grid[..., 1] = radii, mean
            return grid, True
    lines = []
    for line in channel.behind(_square_at_shroud(noses, channel.shroud), shares):
        turning = arc_lengths(unit(np.gradient(line, axis=0)))
        lengths = arc_lengths(line) + 0.15 * rim * turning
        wanted = np.linspace(0, lengths[-1], POINTS)
        lines.append(np.stack([np.interp(wanted, lengths, each) for each in line.T], axis=1))
    return on_surface(camber, np.array(lines)), False


def turns_corner(noses: Array) -> bool:
    """As the nose of a blade does that is cut off level in the eye."""
    return bool(unit(noses[-1] - noses[-2]) @ unit(noses[-1] - noses[0]) < 0.35)


def _square_at_shroud(noses: Array, shroud: Line) -> Array:
    if not turns_corner(noses):
        return noses
    return np.vstack([noses[:-1], shroud.at(shroud.locate(noses[-2])[0])])


def on_surface(camber: Camber, places: Array) -> Array:
    return np.stack([places[..., 0], camber.angle(places), places[..., 1]], axis=-1)


def thicknesses(camber: Camber, lines: Array) -> Setting:
    """One, or several from nose to tip. Those of nose and tip are taken a little inside them."""
    halves = camber.half(lines[2:-2, :, ::2]).mean(axis=0)
    lengths = arc_lengths(in_space(lines[len(lines) // 2]))
    margin = min(4 * float(np.median(halves)), lengths[-1] / 5)
    places = np.linspace(0, lengths[-1], 7).clip(margin, lengths[-1] - margin / 2)
    found = 2 * np.interp(places, lengths, halves)
    if found.min() < 0.3:
        raise NotAnImpellerError("its blades have no thickness")
    if np.ptp(found) < 0.1 + 0.03 * found.mean():
        return round(float(np.median(found)), 2)
    return tuple(found.round(2).tolist())


def nose_kind(folded: Folded, camber: Camber, noses: Array) -> str:
    """The one whose outline is nearest."""
    near = np.abs(folded.spans - 0.5) < 0.3
    lengths = _behind_nose(folded.places[near], camber, noses)

    def misfit(kind: str) -> float:
        errors = np.abs(np.abs(folded.offsets[near]) - _nose_outline(kind, lengths))
        return float(np.sum(errors[(lengths > 0.15) & (lengths < 1.5)]))

    return str(min(get_args(Nose), key=misfit))


def into_noses(
    blades: Cloud, camber: Camber, channel: Channel, noses: Array, step: float
) -> Camber:
    """Fitted again to faces that close in at the nose. Taken as parallel, they would bend it."""
    blades = blades[:MOST_FITTED]
    # It grows into the nose by steps, so that no point is taken for one of the other face.
    for start in (2.5, 1.5, 0.8, 0.4, 0.2):
        feet, distances, _ = camber.feet(blades.points)
        places = meridional(feet)
        lengths, halves = _behind_nose(places, camber, noses), camber.half(places).clip(0.2)
        shares = _nose_outline("tapered", lengths)
        least = max(blades.noise, 0.1 * step) * np.where(lengths < _LONGEST_NOSE, 1 + 3 * start, 1)
        # Any outline, and another at each span.
        ahead = 1 - np.sqrt(np.minimum(lengths / _LONGEST_NOSE, 1))
        basis = polyvander2d(ahead, channel.locate(places)[0], (2, 2)) * ahead[:, None] ** 2
        weights = (lengths > start) * 1.0
        for _ in range(3):
            misses = np.abs(distances) / halves - shares
            shares += basis @ np.linalg.lstsq(basis * weights[:, None], misses * weights)[0]
            weights = (lengths > start) * trust((np.abs(distances) - shares * halves) / least, 1.0)
        camber = camber.fitted(blades.points, np.sign(distances) * shares, weights, None)
    return camber


def _behind_nose(places: Array, camber: Camber, noses: Array) -> Array:
    """In thicknesses."""
    tree = KDTree(in_space(on_surface(camber, resampled(noses, 200))))
    distances = tree.query(in_space(on_surface(camber, places)))[0]
    return np.asarray(distances / (2 * camber.half(places).clip(0.2)))


def _nose_outline(kind: str, lengths: Array) -> Array:
    """At lengths in thicknesses."""
    return nose_outline(kind, lengths / NOSE_LENGTHS.get(kind, 2.0))
