"""A few cases of the sweep, advice that is tried, and builds that repeat."""

import re
import subprocess
import sys

import pytest

from evolvent import InfeasibleError, build, design_pump, load_spec
from evolvent.design.spec_file import make_spec
from file_checks import check_folder, is_closed, triangles_of
from pumps import spec_of
from sweep import case, followed, run_isolated

_TIME_STAMPS = rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d"


@pytest.mark.parametrize("seed", [2, 5])
def test_a_case_of_the_sweep_builds_whole(seed):
    outcome = run_isolated(seed)
    assert "fault" not in outcome, outcome["fault"]


def test_advice_leads_to_a_design():
    refused = 0
    for seed in range(1, 120, 2):
        settings = case(seed)
        for _ in range(5):
            try:
                design_pump(make_spec({}, settings))
                break
            except InfeasibleError as refusal:
                refused += 1
                settings = followed(settings, str(refusal))
        else:
            pytest.fail(f"the advice for seed {seed} leads nowhere")
    assert refused > 3


def test_advice_names_only_the_value_at_fault():
    with pytest.raises(InfeasibleError, match=r"; leave out impeller\.blade_thickness$"):
        design_pump(spec_of(30, "impeller.blade_thickness=40 mm", "impeller.outlet_angle=25"))


def test_design_json_builds_the_same_files_with_any_number_of_workers(tmp_path):
    first = build(spec_of(30, "duty.rotation=ccw", "diffuser.vanes=9"), tmp_path / "first")
    stored = first.folder / "design.json"
    command = [sys.executable, "-m", "evolvent", "build", str(stored), "-o", tmp_path / "second"]
    subprocess.run(command, check=True, capture_output=True)
    check_folder(tmp_path / "second")
    assert load_spec(stored).diffuser.vanes == 9

    def content(folder, file):
        return re.sub(_TIME_STAMPS, b"", (tmp_path / folder / file).read_bytes())

    files = first.record["files"]
    assert [file for file in files if content("first", file) != content("second", file)] == []
    assert not is_closed(triangles_of(first.folder / "cam/impeller.stl")[1:])
