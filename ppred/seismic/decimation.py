"""Decimation of traces, and interpolation back to all their samples.

The stride reaches each kernel as the length of a tuple. The compiler then knows it, and vectorises.
"""

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from ppred.seismic.resample import as_rows


def decimate(values: ArrayLike, use: np.ndarray, stride: int) -> np.ndarray:
    """Means of the `stride` samples about every `stride`th one, counted up from the last.

    Samples that are NaN, or outside the one run of each row that `use` marks, weigh nothing.
    """
    values = as_rows(values)
    out = np.empty((len(values), (values.shape[1] - 1) // stride + 1), np.float32)
    weights = np.ones(stride, np.float32)
    weights[0] = 1.0 if stride % 2 else 0.5  # an even stride shares its end samples
    _decimate(values, as_rows(use, bool), tuple(weights), out)
    return out


@njit(nogil=True, cache=True, error_model="numpy")
def _decimate(
    values: np.ndarray, use: np.ndarray, weights: tuple[float, ...], out: np.ndarray
) -> None:
    count, stride = values.shape[1], len(weights)
    span = 2 * (stride // 2)  # from a window's first sample to its last
    offset = (count - 1) % stride - stride // 2
    upper, lower = int(offset < 0), max((count - span - 1 - offset) // stride + 1, 0)
    for row in range(values.shape[0]):
        means, top = out[row], offset + upper * stride
        means[:] = np.nan
        trace, used, inner = values[row, top:], use[row, top:], means[upper:lower]
        for cell in range(inner.size):
            total = np.float32(0)
            for shift in range(span + 1):
                total += weights[shift % stride] * trace[cell * stride + shift]
            is_whole = used[cell * stride] & used[cell * stride + span]
            inner[cell] = total / np.float32(stride) if is_whole else np.float32(np.nan)
        for cell in range(means.size):
            if np.isnan(means[cell]):
                total = weight = np.float32(0)
                for shift in range(span + 1):
                    at = offset + cell * stride + shift
                    if 0 <= at < count and use[row, at] and not np.isnan(values[row, at]):
                        total += weights[shift % stride] * values[row, at]
                        weight += weights[shift % stride]
                means[cell] = total / weight


def interpolate_linear(values: ArrayLike, stride: int, count: int) -> np.ndarray:
    """The inverse of `decimate`: linear interpolation back to `count` samples."""
    values = as_rows(values)
    out = _undecimated(values, stride, count)
    _interpolate_linear(
        values, tuple(np.arange(stride, dtype=np.float32) / np.float32(stride)), out
    )
    return out


@njit(nogil=True, cache=True)
def _interpolate_linear(values: np.ndarray, shares: tuple[float, ...], out: np.ndarray) -> None:
    stride = len(shares)
    first = (out.shape[1] - 1) % stride
    for row in range(values.shape[0]):
        kept, inner = values[row], out[row, first:]
        for cell in range(kept.size - 1):
            rise = kept[cell + 1] - kept[cell]
            for shift in range(stride):
                inner[cell * stride + shift] = kept[cell] + shares[shift] * rise
        out[row, : first + 1], inner[-1] = kept[0], kept[-1]


def interpolate_nearest(values: np.ndarray, stride: int, count: int) -> np.ndarray:
    """Flags or classes up to 255 back on `count` samples, each from the nearest kept one."""
    values = as_rows(values, np.uint8)
    out = _undecimated(values, stride, count)
    steps = tuple((shift + stride // 2) // stride for shift in range(stride))
    _interpolate_nearest(values, steps, out)
    return out


@njit(nogil=True, cache=True)
def _interpolate_nearest(values: np.ndarray, steps: tuple[int, ...], out: np.ndarray) -> None:
    stride = len(steps)
    first = (out.shape[1] - 1) % stride
    for row in range(values.shape[0]):
        kept, inner = values[row], out[row, first:]
        for cell in range(kept.size - 1):
            above, below = kept[cell], kept[cell + 1]
            for shift in range(stride):
                inner[cell * stride + shift] = below if steps[shift] else above
        out[row, :first], inner[-1] = kept[0], kept[-1]


def _undecimated(kept: np.ndarray, stride: int, count: int) -> np.ndarray:
    """An empty array for all the samples. The kernels do not check their indices, so this does."""
    if kept.shape[1] != (count - 1) // stride + 1:
        raise ValueError(f"{kept.shape[1]} samples are not one in {stride} of {count}")
    return np.empty((len(kept), count), kept.dtype)
