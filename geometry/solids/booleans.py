"""The few cuts and unions, run in one thread.

cadquery's own use the kernel's pool of threads. A forked worker inherits that pool without its
threads, and would wait for them for ever.
"""

from collections.abc import Iterable

import cadquery as cq
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse

from evolvent.geometry.solids.kernel import only_solid


def cut(solid: cq.Shape, tools: Iterable[cq.Shape], name: str) -> cq.Solid:
    return only_solid(solid._bool_op([solid], tools, BRepAlgoAPI_Cut(), parallel=False), name)


def fuse(solid: cq.Shape, others: Iterable[cq.Shape], name: str) -> cq.Solid:
    return only_solid(solid._bool_op([solid], others, BRepAlgoAPI_Fuse(), parallel=False), name)
