"""Similarity of neighbouring traces, which shows faults and the edges of channels."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numba import njit

from ppred.seismic.gaps import as_float

HALO = 1
NEIGHBOURS = np.array([(-1, 0), (1, 0), (0, -1), (0, 1)])
"""The steps in row and column to a trace's neighbours."""
_WINDOW = 0.044  # s


def similarity(block: np.ndarray, step: float, window: float = _WINDOW) -> np.ndarray:
    """One for a trace that matches its neighbours, zero for one that is their opposite.

    For two pieces of trace `window` seconds long it is 1 − |a − b| / (|a| + |b|). Each pair is
    also tried one sample up and down, so that a gentle dip does not read as a break. The result
    is the mean over the live ones of the four neighbours in `block` (rows, columns, samples),
    and NaN where the trace is NaN or has no live neighbour.
    """
    traces = _WindowedTraces.of(block, step, window)
    total, count = np.zeros_like(traces.values), np.zeros(traces.values.shape, np.uint8)
    for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        dissimilarity, both = traces.dissimilarity(one, other)
        for side in (one, other):
            total[side] += dissimilarity
            count[side] += both
    with np.errstate(invalid="ignore"):
        return 1 - total / count


def similarity_to_neighbours(
    groups: np.ndarray, step: float, window: float = _WINDOW
) -> np.ndarray:
    """`similarity` of scattered traces. `groups` stacks them, and then each of `NEIGHBOURS`."""
    traces = _WindowedTraces.of(groups, step, window)
    pairs = [
        traces.dissimilarity(0, n) if sum(steps) < 0 else traces.dissimilarity(n, 0)
        for n, steps in enumerate(NEIGHBOURS, 1)
    ]
    dissimilarity, both = zip(*pairs, strict=True)
    with np.errstate(invalid="ignore"):
        return 1 - np.sum(dissimilarity, axis=0) / np.sum(both, axis=0, dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class _WindowedTraces:
    """Samples with zero where they are not `known`, and their `size` in windows `width` long."""

    values: np.ndarray
    known: np.ndarray
    size: np.ndarray
    width: int

    @classmethod
    def of(cls, block: np.ndarray, step: float, window: float) -> Self:
        known, width = np.isfinite(block), 2 * max(round(window / step / 2), 1) + 1
        values = as_float(block) if known.all() else np.where(known, as_float(block), 0)
        return cls(values, known, _norms(values, width), width)

    def dissimilarity(self, one: Any, other: Any) -> tuple[np.ndarray, np.ndarray]:
        """|a − b| / (|a| + |b|) between the traces at two indices, and where both are known."""
        dissimilarity, tiny = np.ones_like(self.values[one]), np.finfo(self.values.dtype).tiny
        for here, there in (
            (np.s_[..., :], np.s_[..., :]),
            (np.s_[..., 1:], np.s_[..., :-1]),
            (np.s_[..., :-1], np.s_[..., 1:]),
        ):
            a, b = self.values[one][here], self.values[other][there]
            if self._has_gaps:  # a gap in one trace is no difference from the other
                a, b = a * self.known[other][there], b * self.known[one][here]
                sizes = _norms(a, self.width) + _norms(b, self.width)
            else:
                sizes = self.size[one][here] + self.size[other][there]
            distance = _norms(a - b, self.width)
            distance /= sizes + tiny
            np.minimum(dissimilarity[here], distance, out=dissimilarity[here])
        both = self.known[one] & self.known[other]
        return np.multiply(dissimilarity, both, out=dissimilarity), both

    @cached_property
    def _has_gaps(self) -> bool:
        return bool((self.known.any(-1) != self.known.all(-1)).any())


def _norms(values: np.ndarray, width: int) -> np.ndarray:
    rows = np.require(values, requirements=["C", "W"])
    rows = rows.reshape(math.prod(values.shape[:-1]), values.shape[-1])
    return _window_norms(rows, width).reshape(values.shape)


@njit(nogil=True, cache=True)
def _window_norms(traces: np.ndarray, width: int) -> np.ndarray:
    """The root of the sum of squares in `width` samples about each sample."""
    norms, count = np.empty_like(traces), traces.shape[1]
    squares, total = np.zeros(count + width), np.empty(count)
    for row in range(len(traces)):
        inner, trace, norm = squares[width // 2 :], traces[row], norms[row]
        for sample in range(count):
            inner[sample], total[sample] = trace[sample] * trace[sample], 0.0
        # Summed directly: a running sum would carry a loud event's rounding into quiet samples.
        for offset in range(width):
            shifted = squares[offset:]
            for sample in range(count):
                total[sample] += shifted[sample]
        for sample in range(count):
            norm[sample] = total[sample]
            norm[sample] = np.sqrt(norm[sample])
    return norms
