"""STEP files: AP214, in millimetres, named, and read back before they are kept."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, groupby
from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from evolvent.geometry.solids.kernel import SolidError

_VOLUME_TOLERANCE = 1e-3
_LONGEST_NAME = 200
_STYLE = (
    "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#{next}),#{context})",
    "STYLED_ITEM('color',(#{next}),#{solid})",
    "PRESENTATION_STYLE_ASSIGNMENT((#{next}))",
    "SURFACE_STYLE_USAGE(.BOTH.,#{next})",
    "SURFACE_SIDE_STYLE('',(#{next}))",
    "SURFACE_STYLE_FILL_AREA(#{next})",
    "FILL_AREA_STYLE('',(#{next}))",
    "FILL_AREA_STYLE_COLOUR('',#{next})",
    "COLOUR_RGB('',{0:f},{1:f},{2:f})",
)

# The kernel would print its statistics to standard output, which belongs to the results.
for _printer in Message.DefaultMessenger_s().Printers():
    _printer.SetTraceLevel(Message_Gravity.Message_Fail)


@dataclass(frozen=True)
class Component:
    """A part of an assembly. Components that share a solid are stored once, as the first."""

    name: str
    solid: cq.Solid
    colour: tuple[float, float, float]
    location: cq.Location | None = None


def write_step(solid: cq.Solid, path: Path, name: str) -> None:
    """Write one solid, and raise SolidError unless it reads back valid and of the same volume."""
    document = _Document()
    document.name(document.shapes.AddShape(solid.wrapped, False), name)
    _keep(document.text(name), [solid], path)


def write_assembly(parts: Sequence[Component], path: Path, name: str) -> None:
    """Write named, coloured parts in place; each must read back as `write_step` demands."""
    document = _Document()
    colours = []
    root = document.name(document.shapes.NewShape(), name)
    stored: dict[cq.Solid, TDF_Label] = {}
    for part in parts:
        bare = part.solid.located(cq.Location())
        if bare not in stored:
            stored[bare] = document.name(document.shapes.AddShape(bare.wrapped, False), part.name)
            colours.append(part.colour)
        place = (part.location or cq.Location()) * part.solid.location()
        document.name(document.shapes.AddComponent(root, stored[bare], place.wrapped), part.name)
    document.shapes.UpdateAssemblies()
    _keep(_coloured(document.text(name), colours), [part.solid for part in parts], path)


class _Document:
    """The kernel sees only stand-ins for names: it would write line breaks and UTF-8 raw."""

    def __init__(self) -> None:
        self._document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        self._names: list[str] = []
        self.shapes = XCAFDoc_DocumentTool.ShapeTool_s(self._document.Main())

    def name(self, label: TDF_Label, name: str) -> TDF_Label:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(f"@{len(self._names)}@"))
        self._names.append(name)
        return label

    def text(self, title: str) -> bytes:
        writer, stream = STEPCAFControl_Writer(), io.BytesIO()
        Interface_Static.SetCVal_s("write.step.schema", "AP214IS")
        Interface_Static.SetCVal_s("write.step.unit", "MM")
        if not writer.Transfer(self._document) or writer.WriteStream(stream) != IFSelect_RetDone:
            raise SolidError(f"{title} cannot be expressed in STEP")
        text = re.sub(r"\n +", "", stream.getvalue().decode("ascii")).replace(" = ", "=")
        # The kernel numbers an assembly's links on from those of the last file it wrote.
        links = count(1)
        text = re.sub(r"(?<=USAGE_OCCURRENCE\(')\d+", lambda _: str(next(links)), text)
        text = text.replace("FILE_NAME('Open CASCADE Shape Model'", "FILE_NAME('@0@'", 1)
        return re.sub(r"@(\d+)@", lambda found: _quoted(self._names[int(found[1])]), text).encode()


def _coloured(text: bytes, colours: Sequence[tuple[float, float, float]]) -> bytes:
    """Styles for the file's solids, in their order. The kernel's own come in a random one."""
    solids = re.findall(rb"ADVANCED_BREP_SHAPE_REPRESENTATION\('',\(#\d+,#(\d+)\),#(\d+)\)", text)
    numbers = count(max(map(int, re.findall(rb"\n#(\d+)=", text))) + 1)
    lines = []
    for (solid, context), colour in zip(solids, colours, strict=True):
        for entity in _STYLE:
            number = next(numbers)
            filled = entity.format(*colour, next=number + 1, solid=int(solid), context=int(context))
            lines.append(f"#{number}={filled};\n")
    data, end, rest = text.rpartition(b"ENDSEC;")
    return data + "".join(lines).encode() + end + rest


def _quoted(name: str) -> str:
    """The inside of a STEP string. Whatever a careless reader might trip over is in hex."""
    plain = "".join(letter if letter.isprintable() else " " for letter in name[:_LONGEST_NAME])
    pieces = []
    for width, letters in groupby(plain, _hex_width):
        run = "".join(letters)
        digits = "".join(f"{ord(letter):0{width}X}" for letter in run)
        pieces.append(f"\\X{width // 2}\\{digits}\\X0\\" if width else run)
    return "".join(pieces)


def _hex_width(letter: str) -> int:
    if letter.isascii() and letter not in "'\\;#*":
        return 0
    return 4 if ord(letter) <= 0xFFFF else 8


def _keep(text: bytes, written: Sequence[cq.Solid], path: Path) -> None:
    reader = STEPControl_Reader()
    if reader.ReadStream("", io.BytesIO(text)) != IFSelect_RetDone or not reader.TransferRoots():
        raise SolidError(f"{path.name} cannot be read back")
    read = [solid for part in _leaves(cq.Shape.cast(reader.OneShape())) for solid in part.Solids()]
    if len(read) != len(written):
        raise SolidError(f"{path.name} reads back as {len(read)} solids, not {len(written)}")
    pairs = {new.located(cq.Location()): old for old, new in zip(written, read, strict=True)}
    for new, old in pairs.items():
        if not new.isValid():
            raise SolidError(f"{path.name} does not read back as a valid solid")
        # A rough integration is four times as quick, and seldom needs a second opinion.
        for precision in (1e-3, 1e-6):
            before, after = old.Volume(precision), new.Volume(precision)
            if before > 0 and math.isclose(before, after, rel_tol=_VOLUME_TOLERANCE):
                break
        else:
            raise SolidError(f"{path.name} reads back with {after:.6g} mm³, not {before:.6g}")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.write_bytes(text)
    except OSError as error:
        if path.is_file():
            path.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from error


def _leaves(shape: cq.Shape) -> list[cq.Shape]:
    return list(shape) if isinstance(shape, cq.Compound) else [shape]
