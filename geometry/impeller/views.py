"""The impeller as a drawing shows it: curves that no solid needs."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity

from evolvent.geometry.frame import Array, meridional, turned
from evolvent.geometry.impeller.shape import ImpellerShape


@dataclass(frozen=True, eq=False)
class BladeFromEye:
    """What is seen of the first blade from +Z, once the front shroud is taken off."""

    top: shapely.Geometry
    """The face on which the shroud stood."""
    edges: shapely.Geometry


def blade_from_eye(shape: ImpellerShape) -> BladeFromEye:
    top = shapely.make_valid(shapely.Polygon(shape.streamlines[-1].outline[:, :2]))
    if shape.stage.impeller.blade_shape == "cylindrical":
        return BladeFromEye(top, shapely.LineString())
    blade = shape.blade
    convex, concave = (shape.grid(face, 7)[..., :2] for face in (blade.convex, blade.concave))
    loops = np.concatenate([convex, concave[::-1]])
    corners = np.stack([loops[:-1, :-1], loops[1:, :-1], loops[1:, 1:], loops[:-1, 1:]], axis=2)
    patches = shapely.convex_hull(shapely.multipoints(corners.reshape(-1, 4, 2)))
    shadow = (shapely.union_all(patches) | top).buffer(1e-3 * blade.thickness, quad_segs=1)
    # Each blade's nose stands above the tail of the blade ahead.
    behind = affinity.rotate(shadow, -shape.sense * shape.pitch, (0, 0), use_radians=True)
    return BladeFromEye(top, shapely.line_merge(shadow.boundary - behind))


def nose_edge(shape: ImpellerShape) -> Array:
    """Points (r, z) of the blades' noses from hub to shroud: the curve of the core's bed."""
    return meridional(shape.grid(shape.blade.middle, 17)[0])


def cut_metal(shape: ImpellerShape, through_hole: bool) -> list[shapely.Geometry]:
    """Hub and shrouds in (r, z), if wanted with a balance hole turned into the plane."""
    hub, *shrouds = shape.body.metal
    holes = shape.body.balance_holes
    if not through_hole or holes is None:
        return [hub, *shrouds]
    inner, outer = holes.pitch_radius + np.array([-0.5, 0.5]) * holes.diameter
    return [hub - shapely.box(inner, shape.body.back_height - 1, outer, holes.top), *shrouds]


def balance_hole_centres(shape: ImpellerShape) -> list[Array]:
    holes = shape.body.balance_holes
    if holes is None:
        return []
    first = np.array([holes.pitch_radius, 0])
    count = shape.stage.impeller.blades
    return [turned(first, holes.angle + index * shape.pitch) for index in range(count)]


def keyway_corners(shape: ImpellerShape) -> Array:
    """From the bore out to the keyway's top, and back to the bore."""
    bore = shape.body.bore
    half = bore.keyway_width / 2
    start = np.sqrt(bore.radius**2 - half**2)
    return np.array(
        [[start, -half], [bore.keyway_top, -half], [bore.keyway_top, half], [start, half]]
    )


def base_circle_contact(point: Array, radius: float, sense: int) -> Array | None:
    """Where the thread of the blades' involute through `point` leaves its base circle."""
    distance = float(np.hypot(*point[:2]))
    if distance <= radius:
        return None
    return turned(point[:2] * radius / distance, -sense * np.arccos(radius / distance))
