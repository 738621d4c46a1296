"""Traces with NaN in them."""

import numpy as np
from numba import njit


def as_float(values: np.ndarray) -> np.ndarray:
    """`values` as they are if float32, otherwise as float64."""
    values = np.asarray(values)
    return values if values.dtype == np.float32 else values.astype(float, copy=False)


def bridge_gaps(values: np.ndarray) -> np.ndarray:
    """`values` with each gap down the last axis crossed by a straight line, and the ends held.

    A trace with no value at all stays NaN. Without gaps, nothing is copied.
    """
    values = as_float(values)
    if np.isfinite(values).all():
        return values
    return bridge_in_place(np.array(values, order="C"))


def bridge_in_place(values: np.ndarray) -> np.ndarray:
    """The same, into `values` itself."""
    _bridge(values.reshape(-1, values.shape[-1]))
    return values


@njit(nogil=True, cache=True)
def _bridge(values: np.ndarray) -> None:
    for row in range(values.shape[0]):
        trace, first, end = values[row], 0, values.shape[1]
        while first < end and not np.isfinite(trace[first]):
            first += 1
        while first < end and not np.isfinite(trace[end - 1]):
            end -= 1
        if first == end:
            continue
        trace[:first], trace[end:] = trace[first], trace[end - 1]
        inner, gaps, previous = trace[first:end], 0, 0
        for sample in range(inner.size):  # this loop vectorises, and mostly spares the next
            gaps += not np.isfinite(inner[sample])
        for sample in range(inner.size if gaps else 0):
            if np.isfinite(inner[sample]):
                for gap in range(previous + 1, sample):
                    share = (gap - previous) / (sample - previous)
                    inner[gap] = inner[previous] + share * (inner[sample] - inner[previous])
                previous = sample
