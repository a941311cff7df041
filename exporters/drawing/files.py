"""A drawing as the pair of files that a build writes."""

from collections.abc import Sequence
from pathlib import Path

from evolvent.exporters.drawing.dxf import write_dxf
from evolvent.exporters.drawing.pdf import write_pdf
from evolvent.exporters.drawing.sheet import Sheet


def write_drawing(sheets: Sequence[Sheet], stem: Path, title: str) -> None:
    """Write `stem`.dxf and `stem`.pdf."""
    write_dxf(sheets, stem.with_suffix(".dxf"))
    write_pdf(sheets, stem.with_suffix(".pdf"), title)
