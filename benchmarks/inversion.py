"""Model-based inversion beside PyLops, on the same noisy cube: speed, agreement and error.

    python benchmarks/inversion.py [--traces 100] [--samples 1000]

Each time includes building the operator, and is the best of `--repeats` runs.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from pylops.avo.poststack import PoststackInversion
from scipy import ndimage

from ppred.seismic.inversion import ModelBased, forward_matrix
from ppred.seismic.wavelets import ricker, synthetic

STEP = 0.004
WAVELET = ricker(25, STEP, 0.16)
DAMPING = 0.003
LIGHT_DAMPING, SMOOTHING = 0.0001, 0.1
# PyLops' weight on roughness and its iterations: the pair with the least error of those that
# `--search` tries.
ROUGHNESS, ITERATIONS = 0.3, 100


def make_cube(traces: int, samples: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Folded beds that vary sideways: ln impedance, a smooth background, and data at S/N 4."""
    random = np.random.default_rng(0)
    beds = sum(
        size * ndimage.gaussian_filter1d(random.normal(size=samples + 100), width)
        for size, width in ((0.1, 1), (0.15, 6))
    )
    row, column = np.ogrid[:traces, :traces]
    fold = 50 + 12 * np.sin(row / 25) + 8 * np.cos(column / 17)
    truth = np.interp(np.arange(samples) + fold[..., None], np.arange(len(beds)), beds)
    truth += 0.5 * ndimage.gaussian_filter(random.normal(size=truth.shape), (4, 4, 2))
    truth += np.linspace(15, 16, samples)
    data = synthetic(truth, WAVELET)
    data += random.normal(size=data.shape) * data.std() / 4
    background = ndimage.gaussian_filter1d(truth, 15, mode="nearest")
    return truth, background.astype(np.float32), data.astype(np.float32)


def with_ppred(data: np.ndarray, background: np.ndarray, *weights: float) -> np.ndarray:
    forward = forward_matrix(WAVELET, [0], data.shape[-1])
    return ModelBased.build(forward, *weights)(data, background)


def with_pylops(data: np.ndarray, background: np.ndarray, **options: float) -> np.ndarray:
    """Takes and gives cubes with time first. PyLops' operator lacks the half."""
    return PoststackInversion(data, (WAVELET / 2).astype(np.float32), m0=background, **options)[0]


def timed(work: Callable[[], np.ndarray], repeats: int) -> tuple[np.ndarray, float]:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return result, min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--traces", type=int, default=100, help="along each side of the cube")
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--search", action="store_true", help="try other settings of PyLops")
    options = parser.parse_args()
    warnings.simplefilter("ignore", FutureWarning)

    truth, background, data = make_cube(options.traces, options.samples)
    time_first = [np.ascontiguousarray(np.moveaxis(cube, -1, 0)) for cube in (data, background)]
    pylops = partial(with_pylops, *time_first)

    def error(result: np.ndarray) -> float:
        return float(np.sqrt(np.mean((result - truth) ** 2)))

    def compare(title: str, weights: tuple[float, ...], repeats: int, **settings: float) -> None:
        ours, our_time = timed(partial(with_ppred, data, background, *weights), options.repeats)
        theirs, their_time = timed(partial(pylops, **settings), repeats)
        theirs = np.moveaxis(theirs, 0, -1)
        print(f"{title}: {their_time / our_time:.0f} times as fast")
        for name, result, seconds in (("ppred", ours, our_time), ("PyLops", theirs, their_time)):
            rate = data.size / seconds / 1e6
            print(f"  {name:7}{seconds:8.3f} s {rate:7.2f} M samples/s, error {error(result):.4f}")
        print(f"  largest difference in ln impedance {np.abs(ours - theirs).max():.1e}")

    print(f"{data.shape} samples; RMS error of the background {error(background):.4f}")
    if options.search:
        for roughness in (0.1, 0.3, 1.0):
            for iterations in (10, 20, 50, 100):
                result = np.moveaxis(pylops(epsR=roughness, iter_lim=iterations), 0, -1)
                print(f"epsR {roughness}, {iterations} iterations: error {error(result):.4f}")
        return
    scale = ModelBased.build(forward_matrix(WAVELET, [0], options.samples), DAMPING).scale
    compare("Trace by trace", (DAMPING,), options.repeats, explicit=True, epsI=DAMPING * scale)
    compare("Lateral smoothing", (LIGHT_DAMPING, SMOOTHING), 1, epsR=ROUGHNESS, iter_lim=ITERATIONS)


if __name__ == "__main__":
    main()
