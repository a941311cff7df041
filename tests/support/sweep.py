"""The stability sweep: seeded pumps with every option mixed, each built in its own process.

    python tests/support/sweep.py --count 300

An even seed gives a bare duty with options, an odd one pins values too. Every third asks for
fillets, and every tenth gives its shape as points. A refusal's advice is followed to the letter,
and must lead to a pump.
"""

import argparse
import gc
import json
import multiprocessing
import os
import pkgutil
import re
import sys
import tempfile
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from cut_checks import cut_faults, drawn_cuts
from evolvent import InfeasibleError, build, design_pump, exporters, shape_pump
from evolvent.design.spec.file import make_spec
from file_checks import check_folder, triangles_of
from sweep_cases import as_points, case, details

TIME_LIMIT = 240
_MOST_REFUSALS = 10
"""A case may pin as many keys that conflict, and each refusal settles one."""
_KEY = r"[a-z]+\.[a-z_]+"


def followed(settings, message):
    """The settings after the first remedy that a refusal names."""
    start = re.search(rf"(set|leave out) {_KEY}", message)
    assert start, f"no advice to follow: {message}"
    advice = re.split(r",? or ", message[start.start() :])[0]
    changed = dict(settings)
    for keys in re.findall(rf"leave out ((?:{_KEY}(?:, | and )?)+)", advice):
        for key in re.findall(_KEY, keys):
            changed.pop(key, None)
    value = r'"[^"]+"|true|false|[\d.]+(?:e\+\d+)?(?: (?:mm|m/s|m3/h|m|rpm|%)(?!\w))?'
    for key, new in re.findall(rf"({_KEY}) to ({value})", advice):
        changed[key] = new.strip('"')
    assert changed != settings, f"the advice changes nothing: {message}"
    return changed


def run_case(seed, only):
    """Returns the refusals that were met on the way to a pump. `only` may be "geometry"."""
    settings, refusals, drawn = case(seed) | details(seed), [], seed % 10 == 9
    while True:
        try:
            spec = make_spec({}, settings)
            if drawn:
                settings, drawn = as_points(seed, settings, shape_pump(design_pump(spec))), False
                continue
            if only == "geometry":
                drawn_cuts(shape_pump(design_pump(spec)).stator.casing)
                return refusals
            with tempfile.TemporaryDirectory() as folder:
                check_folder(build(spec, folder, only=only).folder)
                if (mesh := Path(folder, "cam/casing.stl")).exists():
                    casing = shape_pump(design_pump(spec)).stator.casing
                    assert not (faults := cut_faults(casing, triangles_of(mesh))), faults
                _check_edges(Path(folder))
            return refusals
        except InfeasibleError as refusal:
            refusals.append(str(refusal))
            assert seed % 2 or re.search("fillet|machining_stock", str(refusal)), (
                f"a bare duty is refused: {refusal}"
            )
            assert len(refusals) <= _MOST_REFUSALS, f"the advice leads nowhere: {refusals}"
            settings = followed(settings, str(refusal))


def _check_edges(folder):
    """The kernel's own check takes too long on whole impellers, whose tolerances must do."""
    from measuring import EXACT_EDGES, edge_faults, loosest_tolerance, read_solid

    found = {}
    for path in sorted(set(folder.rglob("*.step")) - {folder / "step/pump.step"}):
        solid, is_large = read_solid.__wrapped__(path), path.stat().st_size > 1e6
        found[path.name] = (0, loosest_tolerance(solid)) if is_large else edge_faults(solid)
    inexact = {name: faults for name, faults in found.items() if faults != EXACT_EDGES}
    assert not inexact, f"inexact edges: {inexact}"


def _report(connection, seed, only):
    gc.freeze()
    gc.set_threshold(100_000)
    try:
        connection.send({"refusals": run_case(seed, only)})
    except Exception:
        connection.send({"fault": traceback.format_exc(limit=-4)})


def run_isolated(seed, only=None, method="spawn"):
    context = multiprocessing.get_context(method)
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_report, args=(theirs, seed, only))
    began = time.monotonic()
    process.start()
    theirs.close()
    try:
        outcome = ours.recv() if ours.poll(TIME_LIMIT) else {"fault": "it hangs"}
    except EOFError:
        outcome = {"fault": "its process died"}
    process.kill()
    process.join()
    return {"seed": seed, "seconds": round(time.monotonic() - began, 1)} | outcome


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seeds", type=int, nargs="+", help="these, instead of a range")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--only", help='as for `evolvent build`, or "geometry" for no files')
    options = parser.parse_args()
    seeds = options.seeds or range(options.first, options.first + options.count)
    sys.path.insert(0, str(Path(__file__).parent))
    # Loaded once, not for each case.
    writers = pkgutil.walk_packages(exporters.__path__, "evolvent.exporters.")
    loaded = ["cadquery", "trimesh", "evolvent.building", "evolvent.geometry.solids.parts"]
    multiprocessing.set_forkserver_preload(loaded + [module.name for module in writers])
    outcomes = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(lambda seed: run_isolated(seed, options.only, "forkserver"), seeds):
            outcomes.append(outcome)
            print(json.dumps(outcome, ensure_ascii=False), flush=True)
    faults = [outcome["seed"] for outcome in outcomes if "fault" in outcome]
    advised = sum(bool(outcome.get("refusals")) for outcome in outcomes)
    print(f"{len(outcomes) - len(faults) - advised} built, {advised} after advice, faults {faults}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
