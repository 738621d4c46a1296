"""Traces with NaN in them."""

import numpy as np


def as_float(values: np.ndarray) -> np.ndarray:
    """`values` as they are if float32, otherwise as float64."""
    values = np.asarray(values)
    return values if values.dtype == np.float32 else values.astype(float, copy=False)


def bridge_gaps(values: np.ndarray) -> np.ndarray:
    """`values` with each gap down the last axis crossed by a straight line, and the ends held.

    A trace with no value at all stays NaN. Without gaps, nothing is copied.
    """
    known = np.isfinite(values)
    if known.all():
        return values
    samples = values.shape[-1]
    known = known.reshape(-1, samples)
    bridged = values.reshape(-1, samples).copy()
    index = np.arange(samples)
    for row in np.flatnonzero(known.any(1) & ~known.all(1)):
        gap = ~known[row]
        bridged[row, gap] = np.interp(index[gap], index[~gap], bridged[row, ~gap])
    return bridged.reshape(values.shape)
