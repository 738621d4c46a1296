"""Which trace of the file lies in which bin."""

from dataclasses import dataclass

import numpy as np


class SharedBinError(Exception):
    """Two traces, numbered from 0, lie in one bin."""

    def __init__(self, first: int, second: int) -> None:
        self.traces = np.array([first, second])


@dataclass(frozen=True, eq=False)
class TraceIndex:
    """Runs of traces that follow each other both in the file and on the grid.

    A sorted file has about one run a line, so the index of any survey is small enough to send to
    every worker.
    """

    strides: tuple[int, int]
    """A bin's key is row * strides[0] + column * strides[1], which rises by 1 along a run."""
    keys: np.ndarray
    """Each run's first key, ascending."""
    traces: np.ndarray
    lengths: np.ndarray

    @classmethod
    def build(
        cls, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int], placed: np.ndarray
    ) -> "TraceIndex":
        """From each trace's row and column, as int32. Only `placed` traces are indexed."""
        part = slice(max(0, len(rows) // 2 - 5000), len(rows) // 2 + 5000)
        down, across = np.diff(rows[part]), np.diff(columns[part])
        if np.count_nonzero(down) > np.count_nonzero(across):
            strides = (-1 if np.median(down) < 0 else 1, shape[0])
        else:
            strides = (shape[1], -1 if len(across) and np.median(across) < 0 else 1)
        keys = rows * np.int32(strides[0])
        keys += columns * np.int32(strides[1])
        follows = (np.diff(keys) == 1) & placed[1:] & placed[:-1]
        starts = np.flatnonzero(np.append(True, ~follows))
        lengths = np.diff(starts, append=len(keys))
        order = np.argsort(keys[starts], kind="stable")
        order = order[placed[starts[order]]]
        index = cls(strides, keys[starts[order]].astype(np.int64), starts[order], lengths[order])
        gaps = np.diff(index.keys)
        if len(clashes := np.flatnonzero(gaps < index.lengths[:-1])):
            run = clashes[0]
            raise SharedBinError(index.traces[run] + gaps[run], index.traces[run + 1])
        return index

    def find(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The trace in each of these bins, or -1."""
        keys = rows * self.strides[0] + columns * self.strides[1]
        run = np.searchsorted(self.keys, keys, side="right") - 1
        along = keys - self.keys[run]
        return np.where((run >= 0) & (along < self.lengths[run]), self.traces[run] + along, -1)
