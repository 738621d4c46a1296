"""Time the multimineral solve against a loop of general constrained solvers.

    python benchmarks/multimineral.py [--depths 100000]

All run on one thread. The loops solve a sample of the depths, and their times are scaled up.
"""

import argparse
import time

import numpy as np
from scipy.optimize import minimize, nnls
from threadpoolctl import threadpool_limits

from ppred.logs.minerals import MINERALS, cross_section
from ppred.logs.multimineral import solve_minerals
from ppred.units import to_base

COMPONENTS = ("calcite", "dolomite", "quartz", "anhydrite", "shale", "water")
UNCERTAINTIES = np.array([25.0, 0.02, to_base(4.0, "us/ft", "slowness"), 0.65, 10.0])


def readings(name: str) -> list[float]:
    pure = MINERALS[name]
    section = cross_section(pure.photoelectric, pure.density)
    return [pure.density, pure.neutron, pure.slowness, section, pure.gamma_ray or 10.0]


def by_slsqp(design: np.ndarray, logs: np.ndarray) -> np.ndarray:
    count = design.shape[1]
    return minimize(
        lambda volumes: np.sum((design @ volumes - logs) ** 2) / 1000,
        np.full(count, 1 / count),
        jac=lambda volumes: design.T @ (design @ volumes - logs) / 500,
        method="SLSQP",
        bounds=[(0, 1)] * count,
        constraints={"type": "eq", "fun": lambda volumes: volumes.sum() - 1},
        options={"ftol": 1e-15, "maxiter": 500},
    ).x


def by_nnls(design: np.ndarray, logs: np.ndarray) -> np.ndarray:
    """The unit sum is one more equation, of great weight."""
    return nnls(np.vstack([design, np.full(design.shape[1], 1e6)]), np.r_[logs, 1e6])[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--depths", type=int, default=100_000)
    depths = parser.parse_args().depths

    random = np.random.default_rng(0)
    responses = np.array([readings(name) for name in COMPONENTS]).T
    truth = random.dirichlet(np.full(len(COMPONENTS), 0.7), depths)
    logs = truth @ responses.T + random.normal(size=(depths, 5)) * UNCERTAINTIES

    start, processor = time.perf_counter(), time.process_time()
    ours = solve_minerals(logs, responses, UNCERTAINTIES)
    wall, seconds = time.perf_counter() - start, time.process_time() - processor
    print(f"{depths:,} depths, 5 logs, {len(COMPONENTS)} components; processor time")
    print(f"ppred                 {seconds:7.2f} s  ({wall:.2f} s by the clock)")
    design = responses / UNCERTAINTIES[:, None]
    for name, solve, sample in (("nnls", by_nnls, 20_000), ("SLSQP", by_slsqp, 500)):
        start = time.process_time()
        theirs = np.array([solve(design, row) for row in logs[:sample] / UNCERTAINTIES])
        scaled = (time.process_time() - start) * depths / len(theirs)
        difference = np.abs(theirs - ours.volumes[:sample]).max()
        print(
            f"loop of scipy {name:<7} {scaled:7.2f} s  {scaled / seconds:6.1f} times ppred's; "
            f"volumes differ by at most {difference:.0e}"
        )
    print("With noise of the stated uncertainty on each log:\ncomponent    RMSE  stated SD")
    errors = np.sqrt(np.mean((ours.volumes - truth) ** 2, axis=0))
    for name, error, stated in zip(COMPONENTS, errors, ours.uncertainty[0], strict=True):
        print(f"{name:<10} {error:6.3f} {stated:10.3f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
