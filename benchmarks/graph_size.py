"""Shows that the dask graph stays small, whatever the survey and the job hold.

    python benchmarks/graph_size.py

The job here holds four maps of the survey. Sizes are of the pickled graph, which is what the client
sends to the scheduler, and of the job's file, which workers map from shared storage.
"""

import math
import pickle
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from ppred.compute.graph import block_graph
from ppred.compute.layout import Blocks
from ppred.compute.shared_task import SharedTask

SAMPLES = 1001
SIDE_OF_100_GB = math.ceil(math.sqrt(100e9 / 4 / SAMPLES))


def main() -> None:
    print("| Survey | Traces | Block | Tasks | Graph | Job's file |\n|---|---|---|---|---|---|")
    for shape in ((500, 500), (2194, 856), (SIDE_OF_100_GB, SIDE_OF_100_GB)):
        blocks = Blocks.cover(shape, SAMPLES)
        job = partial(np.take, np.zeros((4, *shape), np.float32))
        with tempfile.TemporaryDirectory() as folder:
            graph = block_graph(SharedTask.write(job, Path(folder), []), range(len(blocks)))
            job_bytes = sum(path.stat().st_size for path in Path(folder).iterdir())
        print(
            f"| {4 * math.prod(shape) * SAMPLES / 1e9:.1f} GB | {shape[0]} × {shape[1]} "
            f"| {blocks.block[0]} × {blocks.block[1]} | {len(graph):,} "
            f"| {len(pickle.dumps(graph)) / 1e3:.0f} kB | {job_bytes / 1e6:.0f} MB |"
        )


if __name__ == "__main__":
    main()
