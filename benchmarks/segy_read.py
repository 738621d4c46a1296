"""From a SEG-Y file to the sum of its samples, header scan included: ppred, segyio and SEGY-SAK.

    python benchmarks/segy_read.py [--inlines 400 --crosslines 400 --samples 1001]

Each reader runs in a process of its own, on a file in the page cache. Its time is the best of
several runs, after one on a tiny file that takes care of imports. All three take a plain sum; the
row ppred-skipna shows what xarray's default sum, which masks NaN, adds. SEGY-SAK is optional.
"""

import argparse
import importlib.util
import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

FORMATS = {"IEEE": 5, "IBM": 1}


def ppred_sum(path, skipna=False):
    from ppred.io.segy import open_segy

    return open_segy(path).sum(skipna=skipna).compute()


def segyio_sum(path):
    import segyio

    return segyio.tools.cube(path).sum()


def segysak_sum(path):
    import xarray as xr

    cube = xr.open_dataset(
        path,
        engine="sgy_engine",
        dim_byte_fields={"iline": 189, "xline": 193},
        extra_byte_fields={"cdp_x": 181, "cdp_y": 185},
        chunks={"iline": 10},
    )
    return cube["data"].sum(skipna=False).compute()


READERS = {
    "ppred": ppred_sum,
    "segyio": segyio_sum,
    "segysak": segysak_sum,
    "ppred-skipna": partial(ppred_sum, skipna=True),
}


def write_cube(path, shape, code):
    """Every inline holds the same noise, about a mean that keeps the sum well away from zero."""
    import segyio

    inlines, crosslines, samples = shape
    noise = np.random.default_rng(0).normal(100, 1000, (crosslines, samples)).astype(np.float32)
    segyio.tools.from_array(str(path), noise[None], format=code)
    content = path.read_bytes()
    line = np.frombuffer(content, np.uint8, offset=3600).reshape(crosslines, -1).copy()
    x, y, inline, crossline = line[:, 180:196].view(">i4").T
    crossline[:] = 1 + np.arange(crosslines)
    x[:] = 450_000 + 25 * crossline
    with path.open("wb") as file:
        file.write(content[:3600])
        for number in range(1, inlines + 1):
            inline[:], y[:] = number, 6_500_000 + 25 * number
            file.write(line.data)


def peak_memory():
    """This process's peak resident memory in MB, where the system tells it."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024


def measure(reader, path, tiny, repeats):
    if importlib.util.find_spec(reader.partition("-")[0]) is None:
        return None
    READERS[reader](tiny)
    times = []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        total = float(READERS[reader](path))
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "sum": total, "memory": peak_memory()}


def compare(name, path, tiny, options):
    results = {}
    for reader in options.readers:
        command = [sys.executable, __file__, "--measure", reader, path, tiny, str(options.repeats)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{reader} failed:\n{done.stderr}")
        if (result := json.loads(done.stdout.splitlines()[-1])) is None:
            print(f"{name:5} {reader:12} is not installed, and is left out")
            continue
        first = next(iter(results.values()), result)
        results[reader] = result
        if not np.isclose(result["sum"], first["sum"], rtol=1e-3):
            sys.exit(f"{reader} sums to {result['sum']}, not {first['sum']}")
        print(
            f"{name:5} {reader:12} {result['seconds']:7.2f} s {result['memory']:7.0f} MB "
            f"{result['seconds'] / first['seconds']:6.1f} times the time of {options.readers[0]}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--inlines", type=int, default=400)
    parser.add_argument("--crosslines", type=int, default=400)
    parser.add_argument("--samples", type=int, default=1001)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--readers", nargs="+", choices=READERS, default=list(READERS))
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=list(FORMATS))
    parser.add_argument("--measure", nargs=4, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        print(json.dumps(measure(*options.measure)))
        return
    shape = (options.inlines, options.crosslines, options.samples)
    print(f"{' x '.join(map(str, shape))} samples, {4e-9 * np.prod(shape):.2f} GB")
    with tempfile.TemporaryDirectory() as folder:
        path, tiny = Path(folder, "cube.sgy"), Path(folder, "tiny.sgy")
        for name in options.formats:
            write_cube(path, shape, FORMATS[name])
            write_cube(tiny, (4, 4, 50), FORMATS[name])
            compare(name, path, tiny, options)


if __name__ == "__main__":
    main()
