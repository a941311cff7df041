"""The faces of one pitch of the impeller: a blade, and the walls between it and the next."""

from collections.abc import Iterable
from functools import cached_property

import cadquery as cq
import numpy as np

from evolvent.geometry.frame import Array, cartesian, meridional, unit
from evolvent.geometry.impeller.line import Line
from evolvent.geometry.impeller.shape import ImpellerShape
from evolvent.geometry.solids.kernel import grid_face, interpolate
from evolvent.geometry.solids.walls import Border, border_on, wall_face

_SHEETS = ("concave", "convex", "bevel", "land")


class Pitch:
    """The passage lies ahead of the first blade: it wets that one's convex face."""

    def __init__(self, impeller: ImpellerShape) -> None:
        self.impeller = impeller
        self.step = impeller.sense * impeller.pitch
        self.tolerance = 2e-5 * impeller.meridian.rim_radius + 5e-4
        """How far an edge may lie from its faces, in millimetres."""
        self.polar = {name: impeller.polar_grid(getattr(impeller.blade, name)) for name in _SHEETS}

    @cached_property
    def blade_faces(self) -> dict[str, cq.Face]:
        """By the names of the blade's sheets."""
        grids = {name: cartesian(*np.moveaxis(polar, -1, 0)) for name, polar in self.polar.items()}
        gap = self._gap(grids.values())
        faces = {}
        for name, grid in grids.items():
            inward = gap * unit(grid[:, [1, -2]] - grid[:, [0, -1]])
            steps = np.linspace(inward[:, 0], inward[:, 1], grid.shape[1], axis=1)
            faces[name] = grid_face(grid + steps)
        return faces

    def _gap(self, grids: Iterable[Array]) -> float:
        """How far the blade's faces stop short of the walls: a few ten-thousandths of a millimetre.

        Between its points a spline weaves through the wall, and the kernel would take each
        crossing for a self-intersection. Sewing closes the gap.
        """
        meridian, strays = self.impeller.meridian, []
        for grid in grids:
            edges = interpolate(grid[:, [0, -1]])(np.linspace(0, 1, 2 * len(grid) - 1))
            for side, wall in enumerate((meridian.hub, meridian.shroud)):
                strays.append(np.abs(wall.locate(meridional(edges[:, side]))[1]).max())
        return float(min(2 * max(strays) + 1e-6 * meridian.rim_radius, self.tolerance))

    @property
    def wetted_faces(self) -> list[cq.Face]:
        return [self.blade_faces[name] for name in ("concave", "convex", "bevel")]

    def _borders(self, wall: Line) -> list[Border]:
        row = 0 if wall is self.impeller.meridian.hub else -1
        concave, convex, bevel = (border_on(wall, self.polar[name][:, row]) for name in _SHEETS[:3])
        convex.points[-1, 1] = bevel.points[-1, 1] = wall.length
        return [concave, convex, bevel]

    def footprint(self, wall: Line) -> cq.Face:
        """Where the blade meets hub or shroud."""
        concave, convex, bevel = self._borders(wall)
        land = Border(np.array([bevel.points[-1], convex.points[-1]]))
        return wall_face(wall, [concave, bevel, land, convex.reversed()], self.tolerance)

    def between_blades(self, wall: Line) -> cq.Face:
        """Hub or shroud from the eye to the rim, parted ahead of the noses by a spiral."""
        concave, convex, bevel = self._borders(wall)
        nose = convex.points[0]
        lead = np.linspace([nose[0] + self.step / 4, 0.0], nose, 24)

        def ahead(points: Array) -> Border:
            return Border(points + np.array([self.step, 0]))

        next_lead, next_bevel = ahead(lead), ahead(bevel.points)
        borders = [
            Border(lead),
            convex,
            Border(np.array([convex.points[-1], next_bevel.points[-1]])),
            next_bevel.reversed(),
            ahead(concave.points).reversed(),
            next_lead.reversed(),
            Border(np.array([next_lead.points[0], lead[0]])),
        ]
        return wall_face(wall, borders, self.tolerance)
