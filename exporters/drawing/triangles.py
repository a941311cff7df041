"""The velocity triangles at inlet and outlet, to one scale."""

import math

import numpy as np

from evolvent.design.model import Stage
from evolvent.design.triangles import Triangle
from evolvent.exporters.drawing import layers
from evolvent.exporters.drawing.dimensions import angle_dimension
from evolvent.exporters.drawing.layers import Layer
from evolvent.exporters.drawing.marks import figure
from evolvent.exporters.drawing.sheet import Box, Sheet, View
from evolvent.exporters.drawing.title_block import draw_heading

_BLADE = Layer("VELOCITY_U", 0.35)
_ABSOLUTE = Layer("VELOCITY_C", 0.35, layers.BLUE)
_RELATIVE = Layer("VELOCITY_W", 0.35, layers.RED)
_MILLIMETRES_PER_SPEED = [
    step * 10.0**power for power in (1, 0, -1, -2) for step in (8, 6, 5, 4, 3.5, 3, 2.5, 2, 1.5, 1)
]
_SIDE = 9.0
"""Beside each triangle, for its lettering."""


def draw_triangles(sheet: Sheet, box: Box, stage: Stage) -> None:
    left, bottom, right, top = sheet.regions["triangles"] = box
    triangles = (stage.inlet, stage.outlet)
    starts = np.array([min(triangle.swirl, 0) for triangle in triangles])
    spans = np.array([max(triangle.swirl, triangle.blade_speed) for triangle in triangles]) - starts
    tallest = max(triangle.meridional for triangle in triangles)
    largest = min((right - left - 4 * _SIDE - 12) / spans.sum(), (top - bottom - 31) / tallest)
    scale = next(step for step in _MILLIMETRES_PER_SPEED if step <= largest)
    side = (right - left - scale * spans.sum() - 12) / 4
    level = bottom + 10 + (top - bottom - 31 - scale * tallest) / 2
    for index, (name, triangle) in enumerate(zip(("Inlet", "Outlet"), triangles, strict=True)):
        edge = left + 12 + side + index * (scale * spans[0] + 2 * side)
        draw_heading(
            sheet,
            (edge + scale * spans[index] / 2, top - 6),
            f"{name} triangle",
            f"at Ø{figure(triangle.diameter * 1e3)}; 1 m/s = {scale:g} mm",
        )
        _draw_triangle(
            sheet.view((edge - scale * starts[index], level), scale), triangle, index + 1
        )


def _draw_triangle(view: View, triangle: Triangle, index: int) -> None:
    origin, tip = np.zeros(2), np.array([triangle.blade_speed, 0])
    apex = np.array([triangle.swirl, triangle.meridional])
    foot = np.array([triangle.swirl, 0])
    view.arrow([origin, tip], _BLADE)
    view.arrow([origin, apex], _ABSOLUTE)
    view.arrow([tip, apex], _RELATIVE)
    if abs(triangle.swirl) * view.scale > 1:
        view.line([apex, foot, np.clip(foot, origin, tip)], layers.HIDDEN)
    alpha, beta = math.degrees(triangle.absolute_angle), math.degrees(triangle.relative_angle)
    # The arcs stay within the triangle, and clear of each other.
    limit = min(0.3 * triangle.blade_speed * view.scale, 24)
    radii = np.clip(0.45 * view.scale * np.array([triangle.absolute, triangle.relative]), 4, limit)
    angle_dimension(view, origin, 0, alpha, radii[0], f"α{index} = <>")
    angle_dimension(view, tip, 180, 180 - beta, radii[1], f"β{index}′ = <>")
    shares = np.array([[0.5], [0.65], [0.8], [0.35]])
    for points, symbol, value, toward, layer in (
        (shares * tip, "u", triangle.blade_speed, -90, _BLADE),
        (shares * apex, "c", triangle.absolute, alpha + 90, _ABSOLUTE),
        (tip + shares * (apex - tip), "w", triangle.relative, 90 - beta, _RELATIVE),
    ):
        view.label(points, f"{symbol}{index} = {value:.1f}", toward, layer=layer)
