"""A design.json gives the pump that it records, whatever today's rules would choose."""

import csv
import json
from functools import cache

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from evolvent import InputError, build, design_pump, load_spec, part_solid, shape_pump
from evolvent.design import pump as sizing
from evolvent.design.spec.file import amended_spec
from evolvent.exporters.record import design_record, record_text, tidy
from evolvent.exporters.record.measured import measured_record
from evolvent.geometry.cam.blade_faces import blade_faces
from evolvent.geometry.impeller import shape as shaping
from file_checks import check_folder
from pumps import DATA, geometry_of

STORED = sorted(path.parent.relative_to(DATA).as_posix() for path in DATA.glob("*/*/design.json"))
WATER_PUMP = DATA / "format-1/water-pump/design.json"
SIZES = ("impeller", "casing", "diffuser", "inlet_vanes", "return_channel", "stage_housing")
ANEW = "designed anew"


def record_of(geometry):
    record = design_record(geometry.design, geometry.impeller.stored)
    return record | tidy(measured_record(geometry))


@cache
def rebuilt(folder):
    return shape_pump(design_pump(load_spec(DATA / folder / "design.json")))


def figures(value, path=""):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from figures(item, f"{path}.{key}")
    else:
        yield path, value


def blade_deviation(geometry, folder):
    """Of the stored points from today's faces, as a share of the diameter."""
    with (DATA / folder / "blade-points.csv").open() as file:
        points = [[float(row[f"{axis}_mm"]) for axis in "xyz"] for row in csv.DictReader(file)]
    faces = blade_faces(geometry.impeller)
    dense = np.vstack(
        [faces[name].sampled(801, 101).reshape(-1, 3) for name in ("pressure", "suction")]
    )
    return KDTree(dense).query(points)[0].max() / (2 * geometry.impeller.meridian.rim_radius)


@pytest.fixture
def saved(tmp_path):
    def save(record):
        (tmp_path / "design.json").write_text(record_text(record), encoding="utf-8")
        return tmp_path / "design.json"

    return save


@pytest.fixture(params=[1, 2], ids=["format 1", "format 2"])
def record(request):
    """Of the water pump."""
    if request.param == 1:
        return json.loads(WATER_PUMP.read_text(encoding="utf-8"))
    return record_of(geometry_of("water-pump"))


@pytest.mark.parametrize("folder", STORED)
def test_a_released_file_gives_the_same_pump(folder):
    then = json.loads((DATA / folder / "design.json").read_text(encoding="utf-8"))
    now = record_of(rebuilt(folder))
    assert not any(ANEW in warning for warning in now["warnings"])
    for table in (*SIZES, "pattern"):
        found = dict(figures(now.get(table, {})))
        for path, value in figures(then.get(table, {})):
            # Volumes and counts of boards come from the build's jobs.
            if path in found or table != "pattern":
                close = pytest.approx(value, 1e-4, 1e-3) if isinstance(value, float) else value
                assert found[path] == close, table + path
    for old, new in zip(then["streamlines"], now["streamlines"], strict=True):
        lines = (shapely.LineString(line["meridian_mm"]) for line in (old, new))
        assert shapely.hausdorff_distance(*lines) < 0.2
        assert new["wrap_deg"] == pytest.approx(old["wrap_deg"], abs=0.1)
    assert blade_deviation(rebuilt(folder), folder) < 0.001


@pytest.mark.slow
@pytest.mark.parametrize("folder", STORED)
def test_a_released_file_builds_the_whole_kit(folder, tmp_path):
    check_folder(build(load_spec(DATA / folder / "design.json"), tmp_path).folder)


def test_rounded_figures_still_close_the_guide_vanes():
    assert part_solid(rebuilt("format-1/boiler-feed-pump"), "diffuser").isValid()


def test_another_blade_is_told_from_the_stored_one():
    other = geometry_of("water-pump", "impeller.blades=5")
    assert blade_deviation(other, "format-1/water-pump") > 0.003


def test_format_1_is_held_to_its_wraps(saved):
    record = json.loads(WATER_PUMP.read_text(encoding="utf-8"))
    for line in record["streamlines"]:
        line["wrap_deg"] += 4
    lines = shape_pump(design_pump(load_spec(saved(record)))).impeller.streamlines
    wanted = [line["wrap_deg"] for line in record["streamlines"]]
    assert np.degrees([line.wrap for line in lines]) == pytest.approx(wanted, abs=0.1)


@pytest.mark.parametrize("folder", ["format-1/boiler-feed-pump", "format-1/swirl"])
def test_a_new_file_needs_no_rule_and_no_fit(folder, saved, monkeypatch):
    first = record_of(rebuilt(folder))
    monkeypatch.setattr(sizing, "_size_pump", None)
    for name in ("design_walls", "first_walls", "first_blade", "nose_taper", "LAWS"):
        monkeypatch.setattr(shaping, name, None)
    again = record_of(shape_pump(design_pump(load_spec(saved(first)))))
    assert record_text(again) == record_text(first)


def test_the_output_of_design_pins_its_numbers(saved, monkeypatch):
    first = design_record(design_pump(load_spec(WATER_PUMP)))
    monkeypatch.setattr(sizing, "_size_pump", None)
    design = design_pump(load_spec(saved(first)))
    assert (design.shape, design_record(design)) == (None, first)


@pytest.mark.parametrize("change", [{"duty.head": "40 m"}, {"impeller.blades": "5"}])
def test_a_changed_key_designs_anew_and_says_so(record, change, saved):
    design = design_pump(amended_spec(saved(record), change))
    (warning,) = (warning for warning in design.warnings if ANEW in warning)
    assert next(iter(change)) in warning
    assert design.stage == design_pump(type(design.spec)(**design.spec.as_given())).stage
    again = design_pump(load_spec(saved(design_record(design))))
    assert not any(ANEW in warning for warning in again.warnings)


@pytest.mark.parametrize(
    ("table", "key", "value"),
    [("duty", "head", "40 m"), ("impeller", "blades", 5), ("hydraulics", "method", "neumann")],
)
def test_an_edit_of_the_files_spec_designs_anew(record, table, key, value, saved):
    record["spec"].setdefault(table, {})[key] = value
    design = design_pump(load_spec(saved(record)))
    assert design.shape is None
    assert any(ANEW in warning and key in warning for warning in design.warnings)


def test_a_new_name_or_the_same_value_keeps_the_pump(record, saved):
    design = design_pump(amended_spec(saved(record), {"name": "Spare", "duty.head": "32.0 m"}))
    assert design.shape is not None
    assert design.spec.name == "Spare"


def test_a_file_without_its_figures_is_designed_anew_and_says_so():
    assert ANEW in design_pump(load_spec(DATA / "format-1-design.json")).warnings[0]


def test_a_newer_format_is_refused(record, saved):
    with pytest.raises(InputError, match=r"format 3.*upgrade Evolvent"):
        load_spec(saved(record | {"format": 3}))


def test_a_damaged_model_is_refused_but_not_one_saved_by_another_program(saved):
    record = record_of(geometry_of("water-pump"))
    text = json.dumps(record, sort_keys=True).replace(".0,", ",")
    assert design_pump(load_spec(saved(json.loads(text)))).shape is not None
    record["model"]["pump"]["stage"]["impeller"]["blades"] += 1
    with pytest.raises(InputError, match="edited or damaged; restore the file"):
        design_pump(load_spec(saved(record)))
