import os
from functools import cache

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def exported(tmp_path_factory):
    """exported("impeller", "neumann-1", *settings) writes that part's STEP file, once."""
    from evolvent.exporters.step import write_step
    from evolvent.geometry.solids.parts import part_solid
    from pumps import geometry_of

    @cache
    def export(part, pump, *settings):
        path = tmp_path_factory.mktemp("step") / f"{part}.step"
        write_step(part_solid(geometry_of(pump, *settings), part), path, part)
        return path

    return export
