"""The dask graph of a run."""

import uuid
from collections.abc import Callable, Sequence

Graph = dict[tuple[str, str], tuple[Callable[[int], int], int]]


def block_graph(task: Callable[[int], int], indices: Sequence[int]) -> Graph:
    """One independent task for each block. Keys are new each time, so no result is reused."""
    name = f"block-{uuid.uuid4().hex[:8]}"
    # dask takes such tasks in descending order of their keys' text. Counting down, with padding,
    # has the input read from start to end, and neighbours' halos found in the system's cache.
    return {(name, f"{10**8 - 1 - index:08}"): (task, index) for index in indices}
