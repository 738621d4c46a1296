"""The dask graph of a run."""

import uuid
from collections.abc import Callable, Sequence

Graph = dict[tuple[str, int], tuple[Callable[[int], int], int]]


def block_graph(task: Callable[[int], int], indices: Sequence[int]) -> Graph:
    """One independent task for each block. Keys are new each time, so no result is reused."""
    name = f"block-{uuid.uuid4().hex[:8]}"
    return {(name, index): (task, index) for index in indices}
