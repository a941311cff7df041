"""Dimensions. Each takes its value from the model's points, so it cannot disagree with them.

A `wording` has <> where the value stands: "Ø<>", "b2 = <>". Offsets are millimetres on paper.
"""

from itertools import compress

import numpy as np
import shapely
from numpy.typing import ArrayLike

from evolvent.exporters.paper.layers import DIMENSIONS
from evolvent.exporters.paper.lettering import text_width
from evolvent.exporters.paper.marks import (
    ARROW_LENGTH,
    TEXT_HEIGHT,
    Arc,
    Dimension,
    Fill,
    Stroke,
    Text,
    arrowhead,
    bearing,
    boxes_of,
    direction,
    figure,
)
from evolvent.exporters.paper.sheet import View
from evolvent.exporters.paper.title_block import FILING_MARGIN, MARGIN
from evolvent.geometry.core.frame import Array, unit

_TEXT_GAP = 1.0
_OVERSHOOT = 1.5


def linear_dimension(
    view: View,
    start: ArrayLike,
    end: ArrayLike,
    offset: float = 0.0,
    wording: str = "<>",
    *,
    angle: float | None = None,
    through: ArrayLike | None = None,
    decimals: int = 1,
    datum: bool = False,
) -> None:
    """The distance along `angle` (0 is horizontal, 90 vertical), or else from point to point.

    The dimension line passes `through` a point of the model (by default `start`), moved by
    `offset` to the left of its direction: up if horizontal, to the left if vertical. If
    `start` is a `datum`, the text never stands behind it, where other dimensions lead away.
    """
    ends = view.on_paper([np.asarray(start)[:2], np.asarray(end)[:2]])
    angle = bearing(ends[1] - ends[0]) if angle is None else angle
    along, across = direction(angle), direction(angle + 90)
    base = (ends[0] if through is None else view.on_paper(through)) + offset * across
    feet = base + np.outer((ends - base) @ along, along)
    value = float(np.linalg.norm(feet[1] - feet[0])) / view.scale
    words = wording.replace("<>", figure(value, decimals))
    text, lines = _between(view, feet, words, datum=datum)
    for point, foot in zip(ends, feet, strict=True):
        if np.linalg.norm(foot - point) > 0.5:
            away = unit(foot - point)
            lines.append(Stroke(np.array([point, foot + _OVERSHOOT * away]), DIMENSIONS))
    points = np.vstack([ends, feet[1]])
    view.sheet.marks.append(
        Dimension("linear", points, angle, view.scale, value, decimals, wording, text, tuple(lines))
    )


def diameter_dimension(
    view: View,
    centre: ArrayLike,
    diameter: float,
    angle: float,
    wording: str = "Ø<>",
    *,
    text_radius: float | None = None,
) -> None:
    """Through the centre of a circle. With `text_radius` (the model's), the line is drawn out
    toward `angle` and the text begins there."""
    middle, along = view.on_paper(centre), direction(angle)
    feet = middle + np.outer([-1, 1], along) * diameter / 2 * view.scale
    words = wording.replace("<>", figure(diameter))
    beyond = None if text_radius is None else (text_radius - diameter / 2) * view.scale
    text, lines = _between(view, feet, words, beyond)
    view.sheet.marks.append(
        Dimension("diameter", feet, angle, view.scale, diameter, 1, wording, text, tuple(lines))
    )


def angle_dimension(
    view: View, vertex: ArrayLike, start: float, end: float, radius: float, wording: str = "<>"
) -> None:
    """Between two legs, at `start` and `end` degrees, with an arc of `radius` on paper.

    A text that finds no room between the legs stands outside the one at `start`.
    """
    centre, value = view.on_paper(vertex), abs(end - start)
    words = wording.replace("<>", figure(value) + "°")
    head = np.degrees(ARROW_LENGTH / radius)
    inward = 1 if value > 2.4 * head else -1
    reach = 0.0 if inward == 1 else 1.6 * head
    half = np.array([text_width(words, TEXT_HEIGHT), TEXT_HEIGHT]) / 2
    middle, away = direction((start + end) / 2), np.sign(start - end)
    tail = centre + radius * direction(start + away * reach)
    places = [(centre + radius * middle, middle, gap) for gap in (1.2, 3.0)]
    places += [(tail, direction(start + away * 90), gap) for gap in (1.5, 3.5, 6.0)]
    text = view.sheet.clearest(
        Text(
            point + (gap + np.abs(side) @ half) * side - [0, half[1]],
            words,
            DIMENSIONS,
            align="centre",
        )
        for point, side, gap in places
    )
    start, end = sorted((start, end))
    legs = centre + radius * direction([start, end])
    lines = (
        Arc(centre, radius, DIMENSIONS, start - reach, end + reach),
        arrowhead(legs[0], direction(start + inward * (head / 2 - 90)), DIMENSIONS),
        arrowhead(legs[1], direction(end - inward * (head / 2 - 90)), DIMENSIONS),
    )
    points = np.vstack([legs, centre + radius * middle, centre])
    view.sheet.marks.append(
        Dimension("angle", points, 0.0, view.scale, value, 1, wording, text, lines)
    )


def _between(
    view: View, feet: Array, words: str, beyond: float | None = None, datum: bool = False
) -> tuple[Text, list[Stroke | Arc | Fill]]:
    """A dimension line with its arrows, and its text where there is room, or `beyond` its end."""
    length = float(np.linalg.norm(feet[1] - feet[0]))
    along = unit(feet[1] - feet[0])
    half = text_width(words, TEXT_HEIGHT) / 2
    arrows_inside = length > 2.4 * ARROW_LENGTH
    tail = 0.0 if arrows_inside else 1.6 * ARROW_LENGTH
    if beyond is not None:
        places = [length + beyond + half]
    else:
        inside = [length * share for share in (0.5, 0.62, 0.38, 0.75, 0.25)]
        places = [place for place in inside if half + 1.5 < place < length - half - 1.5]
        for gap in half + tail + np.array([*np.arange(1.5, 45, 3), *range(48, 130, 8)]):
            places += [length + gap] if datum else [length + gap, -gap]
    # Text reads from below or from the right.
    upright = 90 - (90.01 - bearing(along)) % 180 + 0.01
    lift = _TEXT_GAP * direction(upright + 90)
    texts = [
        Text(feet[0] + place * along + lift, words, DIMENSIONS, align="centre", angle=upright)
        for place in places
    ]
    # There is always room beyond the frame.
    frame = shapely.box(
        FILING_MARGIN, MARGIN, view.sheet.width - MARGIN, view.sheet.height - MARGIN
    )
    text = view.sheet.clearest(
        [*compress(texts, shapely.contains(frame, boxes_of(texts)))] or texts
    )
    place = float((text.at - feet[0]) @ along)
    span = [min(-tail, place - half), max(length + tail, place + half)]
    heading = along if arrows_inside else -along
    return text, [
        Stroke(feet[0] + np.outer(span, along), DIMENSIONS),
        arrowhead(feet[0], -heading, DIMENSIONS),
        arrowhead(feet[1], heading, DIMENSIONS),
    ]
