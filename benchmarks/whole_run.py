"""The whole `ppred run`, beside PyLops' inversion alone and beside plain reading and writing.

    python benchmarks/whole_run.py DIR [--copy] [--field-size] [--rounds 3]

A field of 250 million samples is written into DIR and kept; it and the results need about 15 GB.
Each contender is a process of its own with every core, and ppred's start-up counts. They take
turns, since a shared machine's speed drifts, and each ratio is the median of its rounds.
`--field-size` runs only the 7.5 GB survey, with `pore_pressure` as its one cube.
"""

import argparse
import shutil
import time
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import segyio
from measure import ROOT, field, in_turns, settings, timed

from ppred.study.outputs.cubes import DEFAULT_CUBES

ZONES = (
    "{seal: {top: top_seal, base: top_upper_fan}, fans: {top: top_upper_fan, biot: 0.95},"
    " salt: {top: 1000 m, base: 1200 m, treatment: bridge}}"
)
PEER_SLABS = 5  # that PyLops inverts; each takes as long, so its time is scaled up to them all
CUBES = len(DEFAULT_CUBES)
INLINES = 25  # that a peer holds at once


def slabs(path):
    with segyio.open(path) as file:
        width, total = len(file.xlines), len(file.ilines)
        for row in range(0, total, INLINES):
            traces = file.trace.raw[row * width : (row + INLINES) * width]
            yield row, total, traces.reshape(-1, width, len(file.samples))


def invert_with_pylops(folder):
    """Only the inversion is timed. A slab at a time keeps it in memory."""
    from pylops.avo.poststack import PoststackInversion

    from ppred.seismic.wavelets import ricker

    wavelet, seconds = (ricker(30, 0.004, 0.16) / 2).astype(np.float32), 0.0
    for row, total, slab in islice(slabs(folder / "stack.sgy"), PEER_SLABS):
        share = (row + len(slab)) / total
        data = np.ascontiguousarray(np.moveaxis(slab, -1, 0))
        start = time.perf_counter()
        PoststackInversion(data, wavelet, m0=np.zeros_like(data), explicit=True, epsI=1e-3)
        seconds += time.perf_counter() - start
    print(seconds / share)


def copy_to_zarr(folder):
    """The amplitudes, written once for each default cube with zarr's default codec."""
    import zarr

    arrays = []
    for row, total, slab in slabs(folder / "stack.sgy"):
        shape, chunks = (total, *slab.shape[1:]), (INLINES, 50, slab.shape[2])
        arrays = arrays or [
            zarr.create_array(folder / "copy" / str(n), shape=shape, chunks=chunks, dtype="f4")
            for n in range(CUBES)
        ]
        for array in arrays:
            array[row : row + INLINES] = slab


def run(study, *keys):
    """A first run: nothing is left of an earlier one to reuse."""
    shutil.rmtree(study.parent / "out", ignore_errors=True)
    found = timed("-m", "ppred", "run", study, *settings(*keys))
    shutil.rmtree(study.parent / "out")
    return replace(found, output="")


def pylops(study):
    found = timed(__file__, study.parent, "--peer", "pylops")
    return replace(found, seconds=float(found.output), output="processor time not scaled up")


def copy(study):
    found = timed(__file__, study.parent, "--peer", "copy")
    shutil.rmtree(study.parent / "copy")
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=lambda text: Path(text).resolve())
    parser.add_argument("--side", type=int, default=500, help="traces along each side")
    parser.add_argument("--copy", action="store_true", help="also time plain reading and writing")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--field-size", action="store_true")
    parser.add_argument("--peer", choices=["pylops", "copy"], help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.peer:
        {"pylops": invert_with_pylops, "copy": copy_to_zarr}[options.peer](options.folder)
        return
    if options.field_size:
        home = options.folder / "field_size"
        if not (home / "study.yaml").exists():
            timed("-m", "ppred", "synth", ROOT / "synthetic_volumes" / "field_size.yaml", home)
        print("1.9 billion samples:", run(home / "study.yaml", "output.cubes=pore_pressure"))
        return

    study = field(options.folder, options.side, 6)
    if not any((ROOT / "ppred").rglob("*.nbi")):
        run(field(options.folder, 100, 6))  # compiles the kernels
    contenders = {
        "ppred run": partial(run, study),
        "With three zones": partial(run, study, f"zones={ZONES}"),
        "PyLops' inversion alone": partial(pylops, study),
    }
    if options.copy:
        contenders[f"segyio to {CUBES} Zarr cubes"] = partial(copy, study)
    in_turns(contenders, options.rounds)


if __name__ == "__main__":
    main()
