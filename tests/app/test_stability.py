"""A few cases of the sweep, advice that is tried, and builds that repeat."""

import re
import subprocess
import sys

import pytest

from evolvent import InfeasibleError, build, design_pump, load_spec
from evolvent.design.spec.file import make_spec, read_tables
from evolvent.design.spec.tables import KEYS
from file_checks import check_folder, is_closed, triangles_of
from pumps import SAMPLES, spec_of
from sweep import TIME_LIMIT, followed, run_isolated
from sweep_cases import case, details

_TIME_STAMPS = rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d"


def test_the_sweep_mixes_in_every_key():
    mixed = {key for seed in range(300) for key in case(seed) | details(seed)}
    as_points = {"shape.unit", "shape.hub", "shape.shroud", "shape.blade"}
    assert set(KEYS) - mixed - as_points == {"format"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [0, 5, 9, 16, 21, 83, 86, 93, 95, 145, 153, 171, 178, 227, 237, 263, 272, 291, 297]
)
def test_a_case_of_the_sweep_builds_whole(seed):
    outcome = run_isolated(seed)
    assert "fault" not in outcome, outcome["fault"]


@pytest.mark.slow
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


@pytest.mark.parametrize(
    "duty",
    [
        {"flow": "0.2 m3/h", "head": "20 m", "speed": "2900"},
        {"flow": "1 m3/h", "head": "100 m", "speed": "1450"},
        {"flow": "5000 m3/h", "head": "4 m", "speed": "1450"},
        {"flow": "400 m3/h", "head": "", "speed": "1450"},
    ],
    ids=str,
)
def test_every_remedy_for_a_duty_out_of_range_works_at_once(duty):
    tables = {} if duty["head"] else read_tables(SAMPLES / "replacement-impeller.toml")
    settings = {f"duty.{key}": value for key, value in duty.items()}
    with pytest.raises(InfeasibleError, match="nq") as refusal:
        design_pump(make_spec(tables, settings))
    for remedy in str(refusal.value).split(", or "):
        design = design_pump(make_spec(tables, followed(settings, remedy)))
        assert 5 <= design.stage.duty.specific_speed <= 115


@pytest.mark.parametrize(("pump", "fits"), [((18, 0.003, 2900), False), (30, True)])
def test_a_warning_proposes_thicker_vanes_only_where_they_fit(pump, fits):
    warnings = design_pump(spec_of(pump, "diffuser.vane_thickness=1.2 mm")).warnings
    (warning,) = (text for text in warnings if text.startswith("The diffuser vane thickness"))
    if not fits:
        assert "mill or print" in warning
    else:
        assert "Set diffuser.vane_thickness to 4 mm" in warning
        assert not design_pump(spec_of(pump, "diffuser.vane_thickness=4 mm")).warnings


def test_crowded_blades_are_warned_of():
    assert not design_pump(spec_of(35)).warnings
    warnings = " ".join(design_pump(spec_of(35, "impeller.blades=24")).warnings)
    assert "too narrow for a sand core" in warnings and "of the inlet" in warnings


def test_advice_names_only_the_value_at_fault():
    with pytest.raises(InfeasibleError, match=r"; leave out impeller\.blade_thickness$"):
        design_pump(spec_of(30, "impeller.blade_thickness=40 mm", "impeller.outlet_angle=25"))


def test_advice_gives_up_no_size_for_the_fault_of_another():
    faults = "impeller.back_hub_diameter=10 mm", "casing.base_diameter=100 mm"
    with pytest.raises(InfeasibleError) as refusal:
        design_pump(spec_of(30, *faults))
    assert str(refusal.value).endswith(
        "leave out impeller.back_hub_diameter; then see to casing.base_diameter"
    )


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


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")
def test_workers_build_after_the_caller_has_used_the_kernels_threads(tmp_path):
    script = f"""
import cadquery as cq
from evolvent import build, load_spec
cq.Workplane().box(2, 2, 2).cut(cq.Workplane().sphere(1.2))
spec = load_spec({str(SAMPLES / "boiler-feed-pump.toml")!r})
build(spec, {str(tmp_path)!r}, only="cam", workers=2)
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=TIME_LIMIT)
    assert is_closed(triangles_of(tmp_path / "cam/impeller.stl"))


@pytest.mark.slow
def test_the_workers_load_the_kernel_without_the_libraries_that_no_solid_needs():
    script = """
import sys, evolvent.kernel_loader
assert "evolvent.exporters.step" in sys.modules
assert not {"ezdxf", "vtk", "casadi", "numpy.f2py.rules"} & set(sys.modules)
import ezdxf, numpy
ezdxf.new(), numpy.testing.assert_equal(1, 1)
print("loaded", flush=True)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "loaded\n", done.stderr
