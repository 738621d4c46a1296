"""Time the T2 inversion of a whole log against a loop of scipy.optimize.nnls.

    python benchmarks/nmr_inversion.py [--levels 10000] [--echoes 1000]

Both run on one thread. ppred's time includes estimating the noise and choosing each level's
smoothing; the loop is handed those smoothings and solves the uncompressed problem.
"""

import argparse
import time

import numpy as np
from scipy.optimize import nnls
from threadpoolctl import threadpool_limits

from ppred.logs.nmr.fluids import Acquisition, Fluid
from ppred.logs.nmr.forward import model_echoes
from ppred.logs.nmr.inversion import decay_kernel, invert_echoes, t2_grid


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--levels", type=int, default=10_000)
    parser.add_argument("--echoes", type=int, default=1000)
    options = parser.parse_args()

    random = np.random.default_rng(0)
    acquisition = Acquisition(0.6e-3, options.echoes)
    fluids = [Fluid(2 * t2, t2, width=0.25) for t2 in (0.002, 0.015, 0.08, 0.4)]
    volumes = random.uniform(0, 0.1, (options.levels, len(fluids)))
    echoes = model_echoes(fluids, volumes, acquisition, noise=0.01, seed=random)
    times = acquisition.times
    t2 = t2_grid(times)

    start = time.perf_counter()
    ours = invert_echoes(times, echoes, t2)
    automatic = time.perf_counter() - start
    start = time.perf_counter()
    invert_echoes(times, echoes, t2, ours.smoothing)
    given = time.perf_counter() - start

    start = time.perf_counter()
    matrix = np.vstack([decay_kernel(times, t2), np.zeros((len(t2), len(t2)))])
    theirs = np.empty((options.levels, len(t2)))
    for level, (train, smoothing) in enumerate(zip(echoes, ours.smoothing, strict=True)):
        np.fill_diagonal(matrix[len(times) :], np.sqrt(smoothing))
        theirs[level] = nnls(matrix, np.pad(train, (0, len(t2))), maxiter=50 * len(t2))[0]
    loop = time.perf_counter() - start

    difference = np.abs(ours.distribution.amplitude - theirs).max()
    print(f"{options.levels:,} levels, {options.echoes:,} echoes, {len(t2)} bins")
    print(f"scipy.optimize.nnls loop      {loop:7.2f} s")
    print(f"ppred, smoothing given        {given:7.2f} s  {loop / given:5.1f} times faster")
    print(f"ppred, smoothing chosen too   {automatic:7.2f} s  {loop / automatic:5.1f} times faster")
    print(f"largest difference in any bin {100 * difference:.1e} p.u.")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
