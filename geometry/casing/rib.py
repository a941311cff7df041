"""The rib of a double volute: an upright wall from the second tongue into the nozzle."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.optimize import brentq

from evolvent.design.casing.section import Spiral
from evolvent.geometry.casing.nozzle import Nozzle
from evolvent.geometry.core.fitting import smoothstep
from evolvent.geometry.core.frame import MILLIMETRES, Array, arc_lengths, cartesian, turned, unit
from evolvent.geometry.core.grids import finer, interpolate, resampled

_ROWS, _END_POINTS = 97, 19
_TAIL = 0.7
"""Of its thickness, what the rib keeps at its end."""
_HAIR = 0.25
"""In millimetres: what the kernel may miss an edge by. A narrow channel can spare less."""


@dataclass(frozen=True, eq=False)
class RibShape:
    """Even points (x, y) of its middle line, from nose to tail, and half its thickness at each."""

    middle: Array
    half: Array

    def sides(self, more: float = 0.0) -> tuple[Array, ...]:
        """Once round, and `more` outside: a face, the tail, the other face, and the nose."""
        along, growth = (resampled(each, _ROWS, derivative=1) for each in (self.middle, self.half))
        heading = np.arctan2(along[:, 1], along[:, 0])
        # The faces touch the circles about the middle line, and so run into both round ends.
        touch = np.arccos(-growth / np.linalg.norm(along, axis=1))

        def around(rows: int | slice, angles: Array) -> Array:
            steps = cartesian(self.half[rows] + more, heading[rows] + angles, 0)[:, :2]
            return np.asarray(self.middle[rows] + steps)

        tail = around(-1, np.linspace(touch[-1], -touch[-1], _END_POINTS))
        nose = around(0, np.linspace(-touch[0], touch[0] - math.tau, _END_POINTS))
        return around(slice(None), touch), tail, around(slice(None), -touch)[::-1], nose

    def polygon(self, more: float = 0.0) -> shapely.Polygon:
        return shapely.Polygon(np.vstack([finer(side, 4)[:-1] for side in self.sides(more)]))

    def clear_of(self, edge: Array, throat_area: float) -> "RibShape":
        """A hair thicker where its nose begins, if on this edge: four faces meet in no point."""
        hair = min(_HAIR, 0.004 * math.sqrt(throat_area) * MILLIMETRES)
        corners = shapely.MultiPoint(self.sides()[-1][[0, -1]])
        if corners.distance(shapely.LineString(finer(edge, 16))) > 0.4 * hair:
            return self
        more = hair / 2 * smoothstep(1 - np.arange(_ROWS) / 12)
        return RibShape(self.middle + more[:, None] * unit(self.middle), self.half + more)


def shape_rib(spiral: Spiral, start_angle: float, nozzle: Nozzle) -> RibShape:
    rib, base = spiral.rib, spiral.base_radius * MILLIMETRES
    assert rib

    def beside(turn: float) -> Array:
        """The middle of the rib, and half its thickness."""
        turns = np.array([turn, turn + 1e-4])
        radii = [spiral.rib_radius(each) * MILLIMETRES for each in turns]
        face, ahead = cartesian(radii, start_angle + turns, 0)[:, :2]
        half = rib.thickness_at(turn) * MILLIMETRES / 2
        return np.append(face + half * turned(unit(ahead - face), -math.pi / 2), half)

    # The nose touches the base circle, as the first tongue's does.
    def gap(turn: float) -> float:
        x, y, half = beside(turn)
        return float(math.hypot(x, y) - half - base)

    first = brentq(gap, math.pi + 1e-7, math.pi + 2 * rib.nose / spiral.base_radius, xtol=1e-6)
    turns = first + (math.tau - 0.06 - first) * np.linspace(0, 1, 31) ** 1.3
    rows = [beside(turn) for turn in turns]

    # In the nozzle it drifts from where it parts the throat toward the middle.
    inner, outer = (resampled(side, 200) for side in nozzle.plan)
    throat, across = beside(math.tau), outer[0] - inner[0]
    share = float((throat[:2] - inner[0]) @ across / (across @ across))
    lengths = arc_lengths((inner + outer) / 2)
    throat_diameter = math.sqrt(4 * spiral.throat_area / math.pi) * MILLIMETRES
    reach = min(0.5, 2 * throat_diameter / lengths[-1])
    for step in np.linspace(0.2, 1, 9):
        row = int(np.searchsorted(lengths, step * reach * lengths[-1]))
        here = share + (0.5 - share) * (step * reach) ** 2
        half = throat[2] * (1 - (1 - _TAIL) * step)
        rows.append(np.append(inner[row] + here * (outer[row] - inner[row]), half))
    points = np.array(rows)
    stations = arc_lengths(points[:, :2])
    even = interpolate(points, stations)(np.linspace(0, stations[-1], _ROWS))
    return RibShape(even[:, :2], even[:, 2])
