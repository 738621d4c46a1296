"""Calibration and blind test: beside the first release, with more wells, and a second time.

    python benchmarks/calibration.py DIR [--wells 24 60] [--only release|wells|reuse]

The fields, of 100 x 100 x 1,001 samples, are written into DIR and kept. Each time is that of a new
process with every core, from reading the study to the metrics; imports do not count. A shared
machine's speed drifts, so contenders take turns, and each ratio is the median of its rounds.
"""

import argparse
import json
import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

from measure import ROOT, field, first_release, in_turns, timed

SIDE = 100
MOST_WELLS_FOR_FIRST_RELEASE = 24  # whose time grows as their square
CHANGES = (
    "output.units=field",
    "stages.pressure.select=eaton",
    "stages.fracture.stress_ratio=0.7",
    "stages.pressure.biot=0.95",
)
EVALUATE = """
import json, sys, time
from ppred import evaluate
start = time.perf_counter()
metrics = evaluate(sys.argv[1], overrides=sys.argv[2:])
blind = metrics["methods"][metrics["selected"]]["blind"]
print(json.dumps([time.perf_counter() - start, metrics["validation"], blind["rmse"]]))
"""
RUN = """
import json, sys, time
from ppred import run
start, cubes = time.perf_counter(), []
def progress(task, done, total):
    if task == "Cubes":
        cubes.append(time.perf_counter())
metrics = run(sys.argv[1], overrides=sys.argv[2:], progress=progress).metrics
blind = metrics["methods"][metrics["selected"]]["blind"]
print(json.dumps([cubes[0] - start, metrics["validation"], blind["rmse"]]))
"""


def calibrated(script, study, *overrides, source=ROOT):
    found = timed("-c", script, study, *overrides, source=source)
    seconds, scheme, error = json.loads(found.output)
    return replace(found, seconds=seconds, output=f"blind RMS error {error:.2f} MPa, {scheme}")


def compile_kernels(study, source):
    if not any((source / "ppred").rglob("*.nbi")):
        timed("-c", EVALUATE, study, "methods=eaton", source=source)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=lambda text: Path(text).resolve())
    parser.add_argument("--wells", type=int, nargs="+", default=[24, 60])
    parser.add_argument("--only", choices=["release", "wells", "reuse"])
    options = parser.parse_args()
    six = field(options.folder, SIDE, 6)
    compile_kernels(six, ROOT)

    ours = {"6 wells": partial(calibrated, EVALUATE, six)}
    if options.only in (None, "release"):
        compile_kernels(six, source := first_release(options.folder))
        first = {"6 wells, first release": partial(calibrated, EVALUATE, six, source=source)}
        in_turns(ours | first, rounds=7)
    if options.only in (None, "wells"):
        for wells in options.wells:
            study = field(options.folder, SIDE, wells)
            ours[f"{wells} wells"] = partial(calibrated, EVALUATE, study)
            if options.only is None and wells <= MOST_WELLS_FOR_FIRST_RELEASE:
                earlier = partial(calibrated, EVALUATE, study, source=source)
                ours[f"{wells} wells, first release"] = earlier
        in_turns(ours, rounds=3)
    if options.only in (None, "reuse"):
        few_cubes = ("output.report=false", "subset.twt=[1 s, 1.1 s]", "output.cubes=tvdss")
        again = partial(calibrated, RUN, six, *few_cubes)

        def first_run():
            shutil.rmtree(six.parent / "out", ignore_errors=True)
            return again()

        changed = {f"Again with {change}": partial(again, change) for change in CHANGES}
        in_turns({"A first run": first_run} | changed, rounds=5)


if __name__ == "__main__":
    main()
