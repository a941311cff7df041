"""The ring of guide vanes: two cheeks with the vanes between them."""

from dataclasses import dataclass

import numpy as np

from evolvent.design.diffuser import Diffuser
from evolvent.design.errors import InfeasibleError
from evolvent.design.model import Stage
from evolvent.geometry.frame import MILLIMETRES, Array, sense_of
from evolvent.geometry.vanes.guide import shape_guide_vane
from evolvent.geometry.vanes.pivoting import Pivoting, shape_pivoting
from evolvent.geometry.vanes.profile import Profile, box
from evolvent.geometry.vanes.row import VaneRow


@dataclass(frozen=True, eq=False)
class GuideRing:
    """`throat` and `exit` are lines across one channel; `widening` is the angle of its walls."""

    row: VaneRow
    inner_radius: float
    outer_radius: float
    half_width: float
    throat: Array
    exit: Array
    exit_angle: float
    widening: float
    pivoting: Pivoting | None

    @property
    def cheeks(self) -> tuple[Profile, Profile]:
        """The rear one, then the front one."""
        inner, outer = self.inner_radius, self.outer_radius
        return (
            box(inner, outer, -self.half_width, self.row.low),
            box(inner, outer, self.row.high, self.half_width),
        )

    @property
    def water(self) -> Profile:
        return box(self.inner_radius, self.outer_radius, self.row.low, self.row.high)


def shape_ring(stage: Stage, diffuser: Diffuser) -> GuideRing:
    inner, outer = (
        size * MILLIMETRES / 2 for size in (stage.interface_diameter, diffuser.outer_diameter)
    )
    # The vanes end just inside the ring, so that the water leaves through one unbroken band.
    margin, sense = 0.01 * outer, sense_of(stage.duty)
    vane = shape_guide_vane(diffuser, outer - margin)
    pivoting = diffuser.pivots and shape_pivoting(diffuser, diffuser.pivots, vane, sense)
    if pivoting:
        radii = np.hypot(*pivoting.closed.T)
        if radii.min() < inner or radii.max() > outer:
            raise InfeasibleError(
                f"{diffuser.vanes} guide vanes would swing out of their ring as they close; leave "
                "out diffuser.vanes and diffuser.vane_thickness, or set diffuser.adjustable to false"
            )
    return GuideRing(
        row=vane.row.in_sense(sense),
        inner_radius=inner,
        outer_radius=outer,
        half_width=diffuser.ring_width * MILLIMETRES / 2,
        throat=vane.throat * [sense, 1],
        exit=vane.exit * [sense, 1],
        exit_angle=vane.exit_angle,
        widening=vane.widening,
        pivoting=pivoting,
    )
