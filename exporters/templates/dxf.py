"""Files for cutting: DXF R2000 in millimetres, with nothing but polylines and circles."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from evolvent.exporters.templates.dxf_frame import FIRST_HANDLE, MODEL_SPACE, framed, tags
from evolvent.geometry.core.frame import Array
from evolvent.geometry.templates.template import Template

_DIGITS = 4
_HAIR = 1e-3
_ENTITY = tags(f"0 %s|5 %X|330 {MODEL_SPACE}|100 AcDbEntity|8 %s")
_POLYLINE, _VERTEX = tags("100 AcDbPolyline|90 %d|70 %d"), tags("10 %r|20 %r")
_CIRCLE = tags("100 AcDbCircle|10 %r|20 %r|30 0.0|40 %r")
_Entity = tuple[str, str, str]
"""Its type, its layer, and the tags of its shape."""


def write_cut_file(templates: Sequence[Template], path: Path, kerf: float) -> None:
    """Write the pieces where they lie, for a cut `kerf` millimetres wide."""
    pieces = [template.tool_path(kerf) for template in templates]
    found = (entity for piece in pieces for entity in _entities(piece))
    entities = [
        _ENTITY % (kind, handle, layer) + shape
        for handle, (kind, layer, shape) in enumerate(found, FIRST_HANDLE)
    ]
    bounds = shapely.total_bounds([piece.outline for piece in pieces]).tolist()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(framed(entities, bounds), encoding="ascii")


def _entities(piece: Template) -> Iterator[_Entity]:
    """In the order of work: the outline comes last, since it sets the piece loose."""
    for layer, lines in (
        ("ENGRAVE", piece.engraving),
        ("MARK_TOP", piece.top_marks),
        ("MARK_BOTTOM", piece.bottom_marks),
    ):
        yield from (_polyline(line, layer, closed=False) for line in lines)
    for hole in piece.holes:
        sizes = (round(float(size), _DIGITS) for size in (hole.x, hole.y, hole.diameter / 2))
        yield "CIRCLE", "CUT", _CIRCLE % tuple(sizes)
    outline = _as_written(piece.outline)
    if not outline.is_valid:
        # Rounding has crossed the sides of a hairline.
        outline = piece.outline
        for way in (1, -2, 1):
            outline = outline.buffer(way * _HAIR, join_style="mitre")
        outline = _as_written(outline)
    if not (outline.is_valid and isinstance(outline, shapely.Polygon) and outline.area > 0):
        raise ValueError(f"the outline of {piece.name} is not one closed contour")
    for ring in (*outline.interiors, outline.exterior):
        yield _polyline(shapely.get_coordinates(ring)[:-1], "CUT", closed=True)


def _as_written(outline: BaseGeometry) -> BaseGeometry:
    rounded = shapely.transform(outline.simplify(1e-3), lambda points: points.round(_DIGITS))
    return shapely.orient_polygons(rounded)


def _polyline(points: Array, layer: str, closed: bool) -> _Entity:
    vertices = _VERTEX * len(points) % tuple(points.round(_DIGITS).ravel().tolist())
    return "LWPOLYLINE", layer, _POLYLINE % (len(points), closed) + vertices
