"""The blades of a scan, folded onto one: their count, middle surface and thickness."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import hstack, vstack
from scipy.spatial import KDTree

from evolvent.design.errors import InfeasibleError
from evolvent.geometry.core.frame import Array, meridional
from evolvent.geometry.scan.cloud import Cloud, NotAnImpellerError
from evolvent.geometry.scan.fairing import Net, solved, trust
from evolvent.geometry.scan.walls import ASKEW

FINE, COARSE = 0.06, 0.25
"""The nets' steps in ln r, for the middle surface and for the thickness."""
MOST_FITTED = 30_000


@dataclass(frozen=True, eq=False)
class Camber:
    """The polar angle of the middle surface, and half the thickness, over (r, z)."""

    count: int
    net: Net
    turns: Array
    thick_net: Net
    halves: Array
    fairness: float = 0.15
    """What a third difference of the poles counts for, against a point that is missed."""

    @property
    def pitch(self) -> float:
        return 2 * np.pi / self.count

    def angle(self, places: Array) -> Array:
        return self.net.at(self.turns, places)

    def half(self, places: Array) -> Array:
        return self.thick_net.at(self.halves, places)

    def ahead(self, points: Array) -> tuple[Array, Array]:
        """By what angle each point lies ahead of the nearest blade, and which blade that is."""
        pitches = (
            np.arctan2(points[:, 1], points[:, 0]) - self.angle(meridional(points))
        ) / self.pitch
        return (pitches - np.round(pitches)) * self.pitch, np.round(pitches) % self.count

    def gradient(self, points: Array) -> Array:
        """Of `ahead`: square to the surface, and as long as the radians in a millimetre."""
        places = meridional(points)
        outward, axial = (self.net.at(self.turns, places, order) for order in ((1, 0), (0, 1)))
        flat = (1j - outward) * (points[:, :2] @ [1, 1j]) / places[:, 0] ** 2
        return np.stack([flat.real, flat.imag, -axial], axis=1)

    def feet(self, points: Array) -> tuple[Array, Array, Array]:
        """The nearest points of the middle surface, the signed distances, and its gradients."""
        feet = points
        for _ in range(3):
            gradients = self.gradient(feet)
            rates = np.linalg.norm(gradients, axis=1)
            distances = (self.ahead(feet)[0] + np.sum((points - feet) * gradients, axis=1)) / rates
            feet = points - gradients * (distances / rates)[:, None]
        return feet, distances, gradients

    def stiffness(self, rim: float) -> Array:
        return rim**2 * self.fairness * (self.net.roughness(3) + 0.005 * self.net.roughness(2))

    def fitted(self, points: Array, sides: Array, weights: Array, half: float | None) -> Self:
        """One step nearer to points on the faces at `sides` (±1), of a given thickness or any."""
        feet, distances, gradients = self.feet(points)
        places, rim = meridional(feet), float(np.exp(self.net.knots[0][-4]))
        rows = self.net.rows(places).multiply(1 / np.linalg.norm(gradients, axis=1)[:, None])
        wanted, penalty = distances + rows @ self.turns, self.stiffness(rim)
        if half is None:
            rows = hstack([rows, self.thick_net.rows(places).multiply(sides[:, None])])
            even = 30 * self.thick_net.roughness(2) + 0.5 * self.thick_net.roughness(1)
            penalty = block_diag(penalty, even * max(len(points) / 2000, 0.3))
        else:
            wanted -= sides * half
        turns, halves = np.split(solved(rows, wanted, weights, penalty), [len(self.turns)])
        return replace(self, turns=turns, halves=halves if half is None else 0 * self.halves + half)

    @classmethod
    def flat(cls, places: Array, count: int, step: float = FINE) -> Self:
        net, thick_net = Net.over(places, step), Net.over(places, COARSE)
        return cls(
            count, net, np.zeros(np.prod(net.shape)), thick_net, np.zeros(np.prod(thick_net.shape))
        )


def count_blades(blades: Cloud, step: float) -> int:
    """The most equal turns that each bring the blades onto themselves."""
    tree, some = KDTree(blades.points), blades[:1500]
    reach = 2 * float(np.median(tree.query(some.points, 8)[0][:, -1])) + step

    def match(count: int) -> float:
        turn = np.exp(2j * np.pi / count * (1 + np.arange(len(some)) % (count - 1)))
        flat = (some.points[:, :2] @ [1, 1j]) * turn
        points = np.stack([flat.real, flat.imag, some.points[:, 2]], axis=1)
        distances, nearest = tree.query(points, distance_upper_bound=reach)
        nearest = nearest.clip(max=len(blades) - 1)
        off = np.sum((points - blades.points[nearest]) * blades.normals[nearest], axis=1)
        return float(np.mean(np.isfinite(distances) & (np.abs(off) < 1.5 * step)))

    matches = {count: match(count) for count in range(2, 31)}
    if (best := max(matches.values())) < 0.4:
        raise NotAnImpellerError("no blade repeats round its axis")
    # Where much is missing, half a turn finds less than a pitch does; never more than all pitches.
    count = max(count for count, share in matches.items() if share > 0.8 * best)
    if not 3 <= count <= 24:
        raise InfeasibleError(f"it has {count} blades, and Evolvent builds 3 to 24")
    return count


def find_camber(blades: Cloud, count: int, step: float, wrap: float) -> tuple[Camber, float]:
    """And by what share of a pitch the inner part had to be turned to meet the outer.

    `wrap` is a number of pitches to add between the two, where the passage between is unseen.
    """
    blades = blades[:MOST_FITTED]
    # A small impeller is rough for its size, and a fine net would follow the noise.
    mesh = float(np.clip(100 * blades.noise / blades.places[:, 0].max(), FINE, 2 * FINE))
    camber = _along_normals(blades, Camber.flat(blades.places, count, mesh))
    camber, half, strain = _between_faces(blades, camber, step, wrap)
    camber = replace(camber, halves=camber.halves + half)
    for least in (0.3, 0.15, 0.05, 0.0, 0.0):
        feet, distances, gradients = camber.feet(blades.points)
        aslant = np.linalg.norm(np.cross(gradients, blades.normals), axis=1)
        level = aslant / np.linalg.norm(gradients, axis=1) < max(0.15 + least, 3 * blades.wobble)
        errors = np.abs(distances) - camber.half(meridional(feet))
        weights = level * trust(errors, max(least * half, blades.noise, 0.1 * step))
        camber = camber.fitted(blades.points, np.sign(distances), weights, None)
    return camber, strain


def _along_normals(blades: Cloud, camber: Camber) -> Camber:
    """The surface that lies as the faces do, whichever blade they are of, at any polar angle."""
    some, net = blades[:5000], camber.net
    radius, (outward, around, axial) = some.places[:, 0], some.facing.T
    rows = vstack(
        [
            net.rows(some.places, (1, 0)).multiply(around[:, None]),
            net.rows(some.places, (0, 1)).multiply((radius * around)[:, None]),
        ]
    )
    wanted, weights = -np.concatenate([outward, axial]), np.minimum(0.3 / np.abs(around), 1) ** 2
    penalty = camber.stiffness(100.0) + 1e-7 * np.eye(len(camber.turns))
    for _ in range(5):
        turns = solved(rows, wanted, np.tile(weights, 2), penalty)
        weights = trust(np.hypot(*(rows @ turns - wanted).reshape(2, -1)) / 1.7, 0.03) + 1e-4
    return replace(camber, turns=turns)


def _between_faces(
    blades: Cloud, camber: Camber, step: float, wrap: float
) -> tuple[Camber, float, float]:
    """Turned to lie halfway wherever both faces are seen; half the thickness; the strain."""
    phases = np.exp(1j * camber.count * camber.ahead(blades.points)[0])
    lengths = 1 / (camber.count * np.linalg.norm(camber.gradient(blades.points), axis=1))
    cells = np.unique(np.floor(blades.places / (10 * step)) @ [1e4, 1], return_inverse=True)[1]
    found = []
    for cell in np.flatnonzero(np.bincount(cells) >= 16):
        inside = cells == cell
        mean = phases[inside].mean()
        offsets = np.angle(phases[inside] / mean)
        low, high = np.percentile(offsets, [12, 88])
        half = (high - low) / 2 * lengths[inside].mean()
        hollow = np.mean(np.abs(offsets - (low + high) / 2) < (high - low) / 5) < 0.12
        if hollow and half > max(0.6 * step, 3 * blades.noise):
            found.append(
                [*blades.places[inside].mean(axis=0), np.angle(mean) + (low + high) / 2, half]
            )
    if len(found) < 3:
        raise NotAnImpellerError("both faces of its blades are seen nowhere")
    pairs: Array = np.array(sorted(found, key=lambda cell: -(cell[:2] @ ASKEW)[0]))
    places, centres, half = pairs[:, :2], pairs[:, 2], float(np.median(pairs[:, 3]))
    running = np.angle(np.exp(1j * centres[:3]).mean())
    for index, centre in enumerate(centres):
        centres[index] = running + np.angle(np.exp(1j * (centre - running)))
        running += 0.5 * (centres[index] - running)
    widest = int(np.argmax(-np.diff(places @ ASKEW[:, 0]))) + 1
    centres[widest:] += 2 * np.pi * wrap
    strain = np.median(centres[widest:][:6]) - np.median(centres[:widest][-6:])
    net = camber.net
    weights: Array = np.ones(len(centres))
    rows, penalty = net.rows(places), 1.0 * net.roughness(2) + 0.03 * net.roughness(1)
    for _ in range(4):
        turns = solved(rows, centres, weights, penalty)
        weights = trust(rows @ turns - centres, 0.1 + abs(float(strain)) / 10) + 1e-3
    return (
        replace(camber, turns=camber.turns + turns / camber.count),
        half,
        float(strain / 2 / np.pi),
    )
