"""The whole `ppred run`, beside PyLops' inversion alone and beside plain reading and writing.

    python benchmarks/whole_run.py DIR [--field-size]

Fields of 25 and 250 million samples are written into DIR and kept; they and the results need about
15 GB. Each contender is a process of its own with every core, and its start-up counts.
`--field-size` runs only the 7.5 GB survey, with `pore_pressure` as its one cube.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import segyio

RECIPE = Path(__file__).parents[1] / "synthetic_volumes" / "field_size.yaml"
CUBES = 9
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
    for _, _, slab in slabs(folder / "stack.sgy"):
        data = np.ascontiguousarray(np.moveaxis(slab, -1, 0))
        start = time.perf_counter()
        PoststackInversion(data, wavelet, m0=np.zeros_like(data), explicit=True, epsI=1e-3)
        seconds += time.perf_counter() - start
    print(seconds)


def copy_to_zarr(folder):
    """The amplitudes, written nine times with zarr's default codec."""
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


def timed(*arguments):
    """Seconds, peak memory in GB, and the output of a Python process."""
    environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment,
    ) as process:
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(map(str, arguments))}")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6, output


def field(folder, side=None):
    """The same 6.2 km square and six wells, at any number of traces; or the recipe as it is."""
    keys = [f"survey.inlines={side}", f"survey.crosslines={side}", "wells.count=6"]
    keys = [*keys, f"survey.spacing={6237.5 / (side - 1):.4f} m"] if side else []
    if not (folder / "study.yaml").exists():
        timed("-m", "ppred", "synth", RECIPE, folder, *(f"--set={key}" for key in keys))
    return folder


def run(folder, *settings):
    seconds, memory, _ = timed("-m", "ppred", "run", folder / "study.yaml", *settings)
    shutil.rmtree(folder / "out")
    print(f"ppred run {folder.name} {' '.join(settings)}: {seconds:.1f} s, {memory:.2f} GB")
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--field-size", action="store_true")
    parser.add_argument("--peer", choices=["pylops", "copy"], help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.peer:
        {"pylops": invert_with_pylops, "copy": copy_to_zarr}[options.peer](options.folder)
        return
    if options.field_size:
        run(field(options.folder / "field_size"), "--set=output.cubes=pore_pressure")
        return

    small, large = field(options.folder / "small", 158), field(options.folder / "large", 500)
    print(f"ppred --help: {min(timed('-m', 'ppred', '--help')[0] for _ in range(5)):.2f} s")
    run(small)  # compiles the kernels, which are then cached
    short, whole = run(small), run(large)
    print(f"Ten times the traces: {whole / short:.1f} times as long")
    for folder in (small, large):
        seconds = timed("-c", f"import ppred; ppred.evaluate({str(folder / 'study.yaml')!r})")[0]
        print(f"Reading and calibrating {folder.name}: {seconds:.1f} s")
    copy = timed(__file__, large, "--peer", "copy")[0]
    shutil.rmtree(large / "copy")
    print(f"segyio to {CUBES} Zarr cubes: {copy:.1f} s; ppred takes {whole / copy:.2f} times that")
    peer = float(timed(__file__, large, "--peer", "pylops")[2])
    print(f"PyLops' inversion alone: {peer:.1f} s; ppred's run is {peer / whole:.2f} times as fast")


if __name__ == "__main__":
    main()
