"""The tests' job. Workers import this, so it stays light."""

import os
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_info

from ppred.compute.layout import BlockResult

SHAPE = (10, 13)
SAMPLES = 50


def truth(shape=SHAPE, scale=1):
    values = np.random.default_rng(1).uniform(10, 90, (*shape, SAMPLES)).astype(np.float32)
    values[1, 0] = np.nan
    return scale * values


@dataclass
class Job:
    """Copies blocks of `truth`. It can log them, and wait or fail at the block of row and column 4.

    With `gate`, it writes its process id to that file and waits until the file is deleted.
    """

    scale: int = 1
    shape: tuple = SHAPE
    gate: Path | None = None
    error: BaseException | None = None
    seen: list = field(default_factory=list)

    def __post_init__(self):
        self.values = truth(self.shape, self.scale)

    def __call__(self, rows, columns):
        corner = (rows.start, columns.start)
        if corner == (4, 4) and self.error:
            raise self.error
        if corner == (4, 4) and self.gate:
            self._wait_once()
        self.seen.append(corner)
        block = self.values[rows, columns]
        threads = max((pool["num_threads"] for pool in threadpool_info()), default=1)
        return BlockResult(
            cubes={"pressure": block, "double": 2 * block},
            maps={"top": block[..., 0]},
            counts={"traces": block[..., 0].size, "clipped": 0},
            extras={"corner": np.array(corner), "process": np.array([os.getpid(), threads])},
        )

    def _wait_once(self):
        passed = self.gate.with_suffix(".passed")
        if not passed.exists():
            passed.touch()
            self.gate.with_suffix(".draft").write_text(str(os.getpid()))
            self.gate.with_suffix(".draft").replace(self.gate)
            deadline = time.monotonic() + 120
            while self.gate.exists() and time.monotonic() < deadline:
                time.sleep(0.02)
