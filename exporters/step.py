"""STEP files: AP214, in millimetres, named, and read back before they are kept."""

import math
from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from evolvent.geometry.solids.kernel import SolidError

_VOLUME_TOLERANCE = 1e-3

# The kernel would print its statistics to standard output, which belongs to the results.
for _printer in Message.DefaultMessenger_s().Printers():
    _printer.SetTraceLevel(Message_Gravity.Message_Fail)


def write_step(solid: cq.Solid, path: Path, name: str) -> None:
    """Write one solid, and raise SolidError unless it reads back valid and of the same volume."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    label = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(solid.wrapped, False)
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
    _write(document, path)
    solids = _read(path).Solids()
    if len(solids) != 1 or not solids[0].isValid():
        raise SolidError(f"{path.name} does not read back as one valid solid")
    written, read = solid.Volume(), solids[0].Volume()
    if written <= 0 or not math.isclose(written, read, rel_tol=_VOLUME_TOLERANCE):
        raise SolidError(f"{path.name} reads back with {read:.6g} mm³ instead of {written:.6g}")


def _write(document: TDocStd_Document, path: Path) -> None:
    writer = STEPCAFControl_Writer()
    Interface_Static.SetCVal_s("write.step.schema", "AP214IS")
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    path.parent.mkdir(parents=True, exist_ok=True)
    if not writer.Transfer(document):
        raise SolidError(f"{path.name} cannot be expressed in STEP")
    if writer.Write(str(path)) != IFSelect_RetDone:
        raise OSError(0, "the file cannot be written; the disk may be full", str(path))


def _read(path: Path) -> cq.Shape:
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        raise SolidError(f"{path.name} cannot be read back")
    return cq.Shape.cast(reader.OneShape())
