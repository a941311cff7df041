"""Cutting and fusing, with a check that every tool did its work."""

from collections.abc import Iterable, Sequence
from typing import Any

import cadquery as cq
from OCP.BRep import BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.TopLoc import TopLoc_Location
from OCP.TopTools import TopTools_ListOfShape

from evolvent.geometry.solids.kernel import SolidError, only_solid

_SLACKS = 0.0, 1e-6, 1e-4
"""In millimetres. The kernel can miss where two faces meet, and then leaves the tool out."""
_TORN = 1.0
"""Or it bridges what it missed with a tolerance beyond this."""


def cut(solid: cq.Shape, tools: Iterable[cq.Shape], name: str) -> cq.Solid:
    return _checked(solid, list(tools), name, adds=False)


def fuse(solid: cq.Shape, others: Iterable[cq.Shape], name: str) -> cq.Solid:
    return _checked(solid, list(others), name, adds=True)


def _checked(solid: cq.Shape, tools: Sequence[cq.Shape], name: str, adds: bool) -> cq.Solid:
    for slack in _SLACKS:
        operation = BRepAlgoAPI_Fuse() if adds else BRepAlgoAPI_Cut()
        shape = _boolean(operation, solid, tools, slack)
        is_torn = ShapeAnalysis_ShapeTolerance().Tolerance(shape.wrapped, 1) > _TORN
        if is_torn or (len(shape.Solids()) != 1 and slack != _SLACKS[-1]):
            continue
        result = only_solid(shape, name)
        kept = _surfaces(result)
        traceless = [tool for tool in tools if kept.isdisjoint(_surfaces(tool))]
        has_worked = all(_holds_middle(result, tool) in (adds, None) for tool in traceless)
        if has_worked and (adds or not _stands_out(solid, tools, result)):
            return result
    raise SolidError(f"a piece cannot be {'added to' if adds else 'cut out of'} {name}")


def _stands_out(solid: cq.Shape, tools: Sequence[cq.Shape], result: cq.Solid) -> bool:
    """A drill whose way out was missed leaves its whole end standing outside the solid."""
    kept = set(result.Faces())
    whole = (face for tool in tools for face in tool.Faces() if face in kept)
    return any(not solid.Solids()[0].isInside(face.Vertices()[0].Center()) for face in whole)


def _surfaces(shape: cq.Shape) -> set[Any]:
    return {BRep_Tool.Surface_s(face.wrapped, TopLoc_Location()) for face in shape.Faces()}


def _holds_middle(solid: cq.Solid, tool: cq.Shape) -> bool | None:
    """None for a tool that does not hold its own."""
    middle = tool.Center()
    return solid.isInside(middle) if tool.Solids()[0].isInside(middle) else None


def _boolean(operation: Any, solid: cq.Shape, tools: Sequence[cq.Shape], slack: float) -> cq.Shape:
    """In one thread. cadquery's own booleans use the kernel's pool of threads, which a forked
    worker inherits without its threads, and would wait for for ever."""
    first, second = TopTools_ListOfShape(), TopTools_ListOfShape()
    first.Append(solid.wrapped)
    for tool in tools:
        second.Append(tool.wrapped)
    operation.SetArguments(first)
    operation.SetTools(second)
    operation.SetFuzzyValue(slack)
    operation.SetRunParallel(False)
    operation.SetToFillHistory(False)
    operation.SetCheckInverted(False)
    operation.Build()
    return cq.Shape.cast(operation.Shape())
