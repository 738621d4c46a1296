"""Loops along traces: look-up, resampling, averaging and integration.

Arrays are float32 with one trace a row. The kernels are serial and release the GIL, because
the blocks provide the parallelism.
"""

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

_MIN_COVER = 0.15  # an average needs this share of its window
_LEAP = 8  # samples that a search passes over at once


def as_rows(values: ArrayLike, dtype: type = np.float32) -> np.ndarray:
    """In one array type, so that each kernel is compiled once. It is copied only if it must be."""
    rows: np.ndarray = np.array(values, dtype, copy=None, order="C", ndmin=2)
    return rows if rows.flags.writeable else rows.copy()


def look_up(table: ArrayLike, position: ArrayLike) -> np.ndarray:
    """`table` read at fractional indices, held at its ends. Either may be one row for all."""
    table, position = as_rows(table), as_rows(position)
    out = np.empty((max(len(table), len(position)), position.shape[1]), np.float32)
    _look_up(table, position, out, False)
    return out


def add_looked_up(values: np.ndarray, table: ArrayLike, position: ArrayLike) -> np.ndarray:
    """`values += look_up(table, position)`, in one pass."""
    table, position = as_rows(table), as_rows(position)
    if position.shape[1] != values.shape[1]:
        raise ValueError(f"{position.shape[1]} positions do not fit {values.shape[1]} samples")
    _look_up(table, position, values, True)
    return values


@njit(nogil=True, cache=True)
def _look_up(table: np.ndarray, position: np.ndarray, out: np.ndarray, add: bool) -> None:
    # Three loops, because the compiler can then vectorise the first and the last.
    count, end = out.shape[1], np.float32(table.shape[1] - 1)
    step = np.uint32(table.shape[1] > 1)  # unsigned, so that no index is checked for wrapping
    index, part = np.empty(count, np.uint32), np.empty(count, np.float32)
    low, high = np.empty(count, np.float32), np.empty(count, np.float32)
    last = end - np.float32(step)
    for row in range(out.shape[0]):
        values, result = table[min(row, table.shape[0] - 1)], out[row]
        places = position[min(row, position.shape[0] - 1)]
        if row < position.shape[0]:
            for sample in range(count):
                place = places[sample]
                whole = np.floor(min(place, last) if place > 0 else np.float32(0))
                index[sample], part[sample] = np.int32(whole), place - whole
        if row < max(table.shape[0], position.shape[0]):
            for sample in range(count):
                low[sample], high[sample] = values[index[sample]], values[index[sample] + step]
        for sample in range(count):
            place, above, below = places[sample], low[sample], high[sample]
            between = above if place <= 0 else above + part[sample] * (below - above)
            found = below if place >= end else between
            result[sample] = result[sample] + found if add else found


def positions_of(coordinate: ArrayLike, targets: ArrayLike) -> np.ndarray:
    """Fractional indices at which each ascending row reaches ascending `targets`; NaN outside."""
    coordinate, targets = as_rows(coordinate), as_rows(targets)
    out = np.empty((max(len(coordinate), len(targets)), targets.shape[1]), np.float32)
    _positions_of(coordinate, targets, out)
    return out


@njit(nogil=True, cache=True)
def _positions_of(coordinate: np.ndarray, targets: np.ndarray, out: np.ndarray) -> None:
    last = coordinate.shape[1] - 1
    for row in range(out.shape[0]):
        known = coordinate[min(row, coordinate.shape[0] - 1)]
        wanted = targets[min(row, targets.shape[0] - 1)]
        slack = 1e-5 * (known[last] - known[0])  # rounding must not lose an end sample
        index = 0
        for sample in range(out.shape[1]):
            target = wanted[sample]
            if not known[0] - slack <= target <= known[last] + slack:
                out[row, sample] = np.nan
                continue
            while index < last - _LEAP and known[index + _LEAP] < target:
                index += _LEAP
            while index < last - 1 and known[index + 1] < target:
                index += 1
            span = known[index + 1] - known[index]
            out[row, sample] = index + ((target - known[index]) / span if span > 0 else 0.0)


def running_mean(values: ArrayLike, use: np.ndarray, length: float) -> np.ndarray:
    """The mean over a triangular window `length` samples wide at half height.

    Samples that are NaN or not marked in `use` weigh nothing. NaN where too few are left.
    Past the end of a trace its last slope goes on, so that a steady rise is not flattened there.
    """
    values = as_rows(values)
    out = np.empty_like(values)
    _running_mean(values, as_rows(use, bool), int(length / 2), out)
    return out


@njit(nogil=True, cache=True, error_model="numpy")
def _running_mean(values: np.ndarray, use: np.ndarray, half: int, out: np.ndarray) -> None:
    # A triangle is the second difference of the twice-summed series.
    width, count = 2 * half + 1, values.shape[1]
    total, weight = np.zeros(count + 2 * width), np.zeros(count + 2 * width)
    series, shares = total[width + 1 :], weight[width + 1 :]
    least = _MIN_COVER * width * width
    for row in range(values.shape[0]):
        trace, used, means = values[row], use[row], out[row]
        for sample in range(count):
            counts = used[sample] & np.isfinite(trace[sample])
            series[sample], shares[sample] = trace[sample] if counts else 0.0, counts
        last, slope = _last_line(trace, used, 2 * width)
        for beyond in range(width - 1):
            counts = np.isfinite(last)
            series[count + beyond] = last + slope * (beyond + 1) if counts else 0.0
            shares[count + beyond] = counts
        sum_1 = sum_2 = count_1 = count_2 = 0.0
        for sample in range(series.size):
            sum_1, count_1 = sum_1 + series[sample], count_1 + shares[sample]
            sum_2, count_2 = sum_2 + sum_1, count_2 + count_1
            series[sample], shares[sample] = sum_2, count_2
        middle, end = total[width:], total[2 * width :]
        middle_weight, end_weight = weight[width:], weight[2 * width :]
        for sample in range(count):
            cover = end_weight[sample] - 2 * middle_weight[sample] + weight[sample]
            mean = (end[sample] - 2 * middle[sample] + total[sample]) / cover
            means[sample] = mean if cover >= least else np.nan


@njit(nogil=True, cache=True)
def _last_line(values: np.ndarray, use: np.ndarray, length: int) -> tuple[float, float]:
    """The end value and slope of the line through the last samples; NaN if any is missing."""
    if length > values.size or not use[-length:].all():
        return np.nan, np.nan
    middle, total, moment = (length - 1) / 2, 0.0, 0.0
    for sample in range(length):
        value = values[values.size - length + sample]
        total += value
        moment += value * (sample - middle)
    slope = 12 * moment / (length * (length**2 - 1))
    return total / length + slope * middle, slope


def held_above(values: np.ndarray, in_rock: np.ndarray) -> np.ndarray:
    """A copy in which each row's first sample that is `in_rock` also fills those above it."""
    values, in_rock = values.copy(), np.broadcast_to(in_rock, values.shape)
    first = np.argmax(in_rock, axis=1)
    top = first.max(initial=0)
    shallowest = values[np.arange(len(values)), first, None]
    np.copyto(values[:, :top], shallowest, where=~in_rock[:, :top])
    return values


def integral(values: ArrayLike, step: float) -> np.ndarray:
    """The trapezoidal integral of each row from its first sample."""
    values = as_rows(values)
    out = np.empty_like(values)
    _integral(values, float(step), out)
    return out


@njit(nogil=True, cache=True)
def _integral(values: np.ndarray, step: float, out: np.ndarray) -> None:
    for row in range(values.shape[0]):
        total = 0.0
        out[row, 0] = 0.0
        for sample in range(1, values.shape[1]):
            total += 0.5 * step * (values[row, sample - 1] + values[row, sample])
            out[row, sample] = total


def integral_at(values: ArrayLike, position: ArrayLike) -> np.ndarray:
    """`integral` in unit steps and in float64, read at ascending fractional indices of each row."""
    values, position = as_rows(values), as_rows(position)
    out = np.empty(position.shape)
    _integral_at(values, position, out)
    return out


@njit(nogil=True, cache=True, fastmath={"reassoc"})
def _integral_at(values: np.ndarray, position: np.ndarray, out: np.ndarray) -> None:
    for row in range(values.shape[0]):
        trace, summed = values[row], 0
        total = -0.5 * trace[0]
        for place in range(out.shape[1]):
            if np.isnan(position[row, place]):
                out[row, place] = np.nan
                continue
            at = min(max(position[row, place], 0.0), trace.size - 1.0)
            index = min(int(at), trace.size - 2)
            for sample in range(np.uint64(summed), np.uint64(index)):
                total += trace[sample]
            summed, step = index, 0.5 * (np.float64(trace[index]) + trace[index + 1])
            out[row, place] = total + 0.5 * trace[index] + (at - index) * step


def piecewise_linear(axis: ArrayLike, knots: ArrayLike, values: ArrayLike) -> np.ndarray:
    """On `axis`, the line through each row's ascending `knots` and the shared `values`.

    Beyond the outer knots its slope is one.
    """
    knots = as_rows(knots)
    out = np.empty((len(knots), np.size(axis)), np.float32)
    _piecewise_linear(as_rows(axis)[0], knots, as_rows(values)[0], out)
    return out


@njit(nogil=True, cache=True)
def _piecewise_linear(
    axis: np.ndarray, knots: np.ndarray, values: np.ndarray, out: np.ndarray
) -> None:
    count = values.size
    for row in range(knots.shape[0]):
        knot, first = knots[row], 0
        for passed in range(count + 1):
            end = max(np.searchsorted(axis, knot[passed]), first) if passed < count else axis.size
            last = max(passed - 1, 0)
            start, value, slope = knot[last], values[last], np.float32(1.0)
            if 0 < passed < count and knot[passed] > start:
                slope = (values[passed] - value) / (knot[passed] - start)
            places, line = axis[first:end], out[row, first:end]
            for sample in range(places.size):
                line[sample] = value + slope * (places[sample] - start)
            first = end
