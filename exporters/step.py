"""STEP files: AP214, in millimetres, named, and read back before they are kept."""

import io
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path

import cadquery as cq
from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_ShareFlags, Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.Resource import Resource_DataMapOfAsciiStringAsciiString
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.StepBasic import StepBasic_Product
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.StepData import StepData_StepModel
from OCP.StepShape import StepShape_ContextDependentShapeRepresentation as Link
from OCP.StepShape import StepShape_ShapeDefinitionRepresentation as Body
from OCP.StepVisual import StepVisual_PresentationRepresentation as Style
from OCP.TCollection import (
    TCollection_AsciiString,
    TCollection_ExtendedString,
    TCollection_HAsciiString,
)
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from evolvent.geometry.solids.exact import with_exact_edges
from evolvent.geometry.solids.kernel import SolidError
from evolvent.geometry.solids.volume import rough_volume

_VOLUME_TOLERANCE = 1e-3
_VOLUMES = partial(rough_volume, hasty=True), rough_volume, partial(cq.Solid.Volume, tol=1e-6)
_NOTABLE_GAP = 1e-3
"""In millimetres."""
_LONGEST_NAME = 200
_UNNEEDED_REPAIRS = ("SelfIntersection", "IntersectingWires", "Orientation", "ShellOrientation")
"""The reader would search for faults that the checks after it search for again."""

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


def write_step(solid: cq.Solid, path: Path, name: str) -> list[str]:
    """Write one solid, and raise SolidError unless it reads back valid and of the same volume.

    Returns the warnings.
    """
    form, text = _readable(solid, path, name)
    _keep(text, path)
    gap = ShapeAnalysis_ShapeTolerance().Tolerance(form.wrapped, 1)
    warning = (
        f"{path.parent.name}/{path.name} is a valid solid, but has edges up to {gap:.2g} mm off "
        "their faces. If a CAD program objects, let it heal the part on import."
    )
    return [warning] if gap > _NOTABLE_GAP else []


def _readable(solid: cq.Solid, path: Path, name: str) -> tuple[cq.Solid, bytes]:
    """The form of the solid that reads back, and its text."""
    with suppress(SolidError):
        text = _part_text(exact := with_exact_edges(solid), name)
        _read_back(text, [exact], path)
        return exact, text
    # An edge drawn anew may graze its neighbour. The faces are the same with the sewn edges.
    text = _part_text(solid, name)
    _read_back(text, [solid], path)
    return solid, text


def _part_text(solid: cq.Solid, name: str) -> bytes:
    writer = STEPControl_Writer()
    _choose_schema()
    if writer.Transfer(solid.wrapped, STEPControl_AsIs, False) != IFSelect_RetDone:
        raise SolidError(f"{name} cannot be expressed in STEP")
    entities = map(writer.Model().Value, range(1, writer.Model().NbEntities() + 1))
    product = next(entity for entity in entities if isinstance(entity, StepBasic_Product))
    for setter in (product.SetId, product.SetName):
        setter(TCollection_HAsciiString(_quoted(name)))
    return _text(writer, name)


def write_assembly(parts: Sequence[Component], path: Path, name: str) -> None:
    """Write named, coloured parts in place; each must read back as `write_step` demands."""
    try:
        text = _assembly_text(parts, path, name, with_exact_edges)
    except SolidError:
        text = _assembly_text(parts, path, name, lambda solid: _readable(solid, path, name)[0])
    _keep(text, path)


def _assembly_text(
    parts: Sequence[Component], path: Path, name: str, form_of: Callable[[cq.Solid], cq.Solid]
) -> bytes:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colours = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    root = _named(shapes.NewShape(), name)
    stored: dict[cq.Solid, TDF_Label] = {}
    forms: dict[cq.Solid, cq.Solid] = {}
    for part in parts:
        bare = part.solid.located(cq.Location())
        if bare not in stored:
            forms[bare] = form_of(bare)
            stored[bare] = _named(shapes.AddShape(forms[bare].wrapped, False), part.name)
            colours.SetColor(stored[bare], cq.Color(*part.colour).wrapped, XCAFDoc_ColorSurf)
        place = (part.location or cq.Location()) * part.solid.location()
        _named(shapes.AddComponent(root, stored[bare], place.wrapped), part.name)
    shapes.UpdateAssemblies()
    writer = STEPCAFControl_Writer()
    _choose_schema()
    if not writer.Transfer(document):
        raise SolidError(f"{name} cannot be expressed in STEP")
    _make_repeatable(writer.ChangeWriter().Model())
    text = _text(writer.ChangeWriter(), name)
    _read_back(text, [forms[part.solid.located(cq.Location())] for part in parts], path)
    return text


def _named(label: TDF_Label, name: str) -> TDF_Label:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(_quoted(name)))
    return label


def _choose_schema() -> None:
    """The kernel knows these settings only once a writer exists."""
    Interface_Static.SetCVal_s("write.step.schema", "AP214IS")
    Interface_Static.SetCVal_s("write.step.unit", "MM")


def _text(writer: STEPControl_Writer, title: str) -> bytes:
    stream = io.BytesIO()
    APIHeaderSection_MakeHeader(writer.Model()).SetName(TCollection_HAsciiString(_quoted(title)))
    if writer.WriteStream(stream) != IFSelect_RetDone:
        raise SolidError(f"{title} cannot be expressed in STEP")
    # The kernel folds long lines even inside a name, which garbles it for readers.
    return re.sub(rb"\n(?<!;\n) *", b"", stream.getvalue())


def _make_repeatable(model: StepData_StepModel) -> None:
    """The kernel lists colours at random, and numbers links on from the last file it wrote."""
    flags = Interface_ShareFlags(model, model.Protocol())
    roots = [flags.Root(number + 1) for number in range(flags.NbRoots())]
    for number, link in enumerate((root for root in roots if isinstance(root, Link)), 1):
        usage = link.RepresentedProductRelation().Definition().ProductDefinitionRelationship()
        usage.SetId(TCollection_HAsciiString(str(number)))
    shapes = [
        root.UsedRepresentation().ContextOfItems() for root in roots if isinstance(root, Body)
    ]
    roots.sort(
        key=lambda root: 1 + shapes.index(root.ContextOfItems()) if isinstance(root, Style) else 0
    )
    model.ClearEntities()
    for root in roots:
        model.AddWithRefs(root)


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


def _keep(text: bytes, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.write_bytes(text)
    except OSError as error:
        if path.is_file():
            path.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from error


def _read_back(text: bytes, written: Sequence[cq.Solid], path: Path) -> None:
    try:
        _check(text, written, path, _UNNEEDED_REPAIRS)
    except SolidError:
        _check(text, written, path, ())


def _check(text: bytes, written: Sequence[cq.Solid], path: Path, spared: Sequence[str]) -> None:
    reader, modes = STEPControl_Reader(), Resource_DataMapOfAsciiStringAsciiString()
    is_read = reader.ReadStream("", io.BytesIO(text)) == IFSelect_RetDone
    for name in spared:
        modes.Bind(*map(TCollection_AsciiString, (f"FixShape.Fix{name}Mode", "0")))
    if spared:
        reader.SetShapeFixParameters(modes)
    if not is_read or not reader.TransferRoots():
        raise SolidError(f"{path.name} cannot be read back")
    read = [solid for part in _leaves(cq.Shape.cast(reader.OneShape())) for solid in part.Solids()]
    if len(read) != len(written):
        raise SolidError(f"{path.name} reads back as {len(read)} solids, not {len(written)}")
    pairs = {new.located(cq.Location()): old for old, new in zip(written, read, strict=True)}
    for new, old in pairs.items():
        if not new.isValid():
            raise SolidError(f"{path.name} does not read back as a valid solid")
        # A rough integration errs alike on the same faces, and seldom needs a second opinion.
        for volume in _VOLUMES:
            before, after = volume(old), volume(new)
            if before > 0 and math.isclose(before, after, rel_tol=_VOLUME_TOLERANCE):
                break
        else:
            raise SolidError(f"{path.name} reads back with {after:.6g} mm³, not {before:.6g}")


def _leaves(shape: cq.Shape) -> list[cq.Shape]:
    return list(shape) if isinstance(shape, cq.Compound) else [shape]
