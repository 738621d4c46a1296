"""Absorption along the strata, by the spectral ratio method.

Absorption multiplies a power spectrum by exp(-2 pi f t*), where t* is the sum of two-way time over
Q. Spectra are taken in windows that follow the strata, so that one window holds the same beds on
every trace.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numba import njit
from scipy import fft, ndimage

from ppred.seismic.resample import as_rows
from ppred.seismic.spectra import WINDOW
from ppred.seismic.strata import LEVEL_STEP, Strata

HOP = 0.064  # s between windows, on a typical trace
_SURFACE_REFLECTION = 0.05  # s below the surface, within which its own reflection rules
_MOST_MUTED = 0.1  # of a window's samples
_HIGHEST = 125.0  # Hz
_COHERENCE_POWER = 10  # halves the weight of a frequency that has 7% more noise than the best
_T_STAR_SD = 0.01  # s: what changing beds add to a window's t*, allowing for the windows' overlap
_LOSS_SD = 0.004  # of 1/Q sideways, for each s of burial, since overpressure grows with depth
_LOSS_LENGTH = 1.5  # s over which a change of Q persists downwards, as overpressure does
_INTERVAL_SD = 0.001  # of 1/Q sideways, that one interval does not share with its neighbours
_OVERLAP = 12.0  # windows that share one error, since they overlap and beds change slowly
_LOWEST = 10.0  # Hz; below it a window's spectrum is what leaks from above the low cut
_MEAN_LOSS_SD = 0.02  # of the survey's mean 1/Q, from one depth to another
_MEAN_LOSS_LENGTH = 0.7  # s over which that changes
_BATCH = 32  # traces, whose windows stay in the processor's cache


def window_times(strata: Strata) -> np.ndarray:
    """The centre of each window in s below the surface, on a typical trace."""
    first = _SURFACE_REFLECTION + WINDOW / 2
    return np.arange(first, max(strata.count * LEVEL_STEP, first + 3 * HOP), HOP)


def window_centres(strata: Strata, horizon_times: np.ndarray) -> np.ndarray:
    """The two-way time of each window's centre on each trace, so that it follows one stratum."""
    times, tops = window_times(strata), strata.reference - strata.reference[0]
    place = np.interp(times, tops, np.arange(len(tops)))
    above = place.astype(int)
    upper, lower = (horizon_times[:, np.minimum(k, len(tops) - 1)] for k in (above, above + 1))
    return upper + (place - above) * (lower - upper) + np.maximum(times - tops[-1], 0)


def frequencies(step: float) -> np.ndarray:
    """Those of a window's spectrum, in Hz, at a sample interval of `step` s."""
    every = fft.rfftfreq(max(round(WINDOW / step), 8), step)[1:]
    return every[every <= _HIGHEST]


def window_spectra(traces: np.ndarray, twt: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Complex spectra of unit power (traces, windows, frequencies), about the times `centres`.

    A window that hangs over an end, a gap or a mute is all zeros, since the cut would pass for
    high frequencies.
    """
    real, imaginary, delay = _spectra_at_samples(traces, twt, centres)
    phase = (2 * np.pi * delay[..., None] * frequencies(_step(twt))).astype(np.float32)
    spectra = (real + 1j * imaginary) * (np.cos(phase) + 1j * np.sin(phase))
    return spectra / np.maximum(np.linalg.norm(spectra, axis=-1, keepdims=True), 1e-30)


def window_power(traces: np.ndarray, twt: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """The squared magnitude of `window_spectra`, in a fraction of the time."""
    power = np.empty((*centres.shape, len(frequencies(_step(twt)))), np.float32)
    for first in range(0, len(traces), _BATCH):
        own = slice(first, first + _BATCH)
        _unit_power(*_spectra_at_samples(traces[own], twt, centres[own])[:2], power[own])
    return power


@njit(nogil=True, cache=True, fastmath={"reassoc"}, error_model="numpy")
def _unit_power(real: np.ndarray, imaginary: np.ndarray, power: np.ndarray) -> None:
    for row in range(power.shape[0]):
        for number in range(power.shape[1]):
            total = np.float32(0)
            for index in range(power.shape[2]):
                own = real[row, number, index] ** 2 + imaginary[row, number, index] ** 2
                power[row, number, index] = own
                total += own
            scale = np.float32(1) / max(total, np.float32(1e-30))
            for index in range(power.shape[2]):
                power[row, number, index] *= scale


def _step(twt: np.ndarray) -> float:
    return float(twt[-1] - twt[0]) / (len(twt) - 1)


def _spectra_at_samples(
    traces: np.ndarray, twt: np.ndarray, centres: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The real and imaginary spectra of windows that begin on a sample, about their centres.

    The third result is how much later in s each window should begin.
    """
    step = _step(twt)
    width, cosines, sines = _transform(step)
    exact = (np.nan_to_num(centres) - twt[0]) / step - (width - 1) / 2
    start = np.rint(exact).astype(np.int64, order="C")
    even, odd = np.empty((2, start.size, len(cosines)), np.float32)
    _fold_windows(as_rows(traces), start, width, even, odd)
    shape = (*centres.shape, cosines.shape[1])
    return (even @ cosines).reshape(shape), (odd @ sines).reshape(shape), step * (exact - start)


@cache
def _transform(step: float) -> tuple[int, np.ndarray, np.ndarray]:
    """A window's width, and what takes its even and its odd part to its spectrum.

    They remove its mean and taper it too. With a symmetric taper, the parts halve the work.
    """
    width = max(round(WINDOW / step), 8)
    time = (np.arange(width) - (width - 1) / 2) * step
    taper = np.sin(np.pi * (np.arange(width) + 0.5) / width) ** 2
    waves = taper[:, None] * np.exp(-2j * np.pi * np.outer(time, frequencies(step)))
    half = (waves - waves.mean(axis=0))[: (width + 1) // 2]
    half[width // 2 :] /= 2  # an odd window's middle sample is folded onto itself
    return width, half.real.astype(np.float32), half.imag.astype(np.float32)


@njit(nogil=True, cache=True, fastmath={"reassoc"}, error_model="numpy")
def _fold_windows(
    traces: np.ndarray,
    start: np.ndarray,
    width: int,
    even: np.ndarray,
    odd: np.ndarray,
) -> None:
    """Each window's first half plus and minus its second, reversed, and scaled to about one.

    A window that is cut by an end, a gap or a mute gives zeros.
    """
    for row in range(start.shape[0]):
        for number in range(start.shape[1]):
            first, at = start[row, number], row * start.shape[1] + number
            size = muted = np.float32(0)
            if 0 <= first <= traces.shape[1] - width:
                for sample in range(width):
                    size += abs(traces[row, np.uint64(first + sample)])
                    muted += np.float32(traces[row, np.uint64(first + sample)] == 0)
            if 1e-30 < size < np.inf and muted < _MOST_MUTED * width:
                scale = np.float32(1) / size
                for sample in range((width + 1) // 2):
                    upper = traces[row, np.uint64(first + sample)] * scale
                    lower = traces[row, np.uint64(first + width - 1 - sample)] * scale
                    even[at, sample], odd[at, sample] = upper + lower, upper - lower
            else:
                even[at], odd[at] = 0, 0


def summed_sideways(block: np.ndarray, halo: int, picks: np.ndarray) -> np.ndarray:
    """The sum over `halo` neighbours on every side of (rows, columns, ...), under a triangle.

    It is given at the traces `picks`, which are counted row by row.
    """
    triangle = (halo + 1 - np.abs(np.arange(-halo, halo + 1))).astype(block.dtype)

    def summed(values: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Down the first axis at these places; the result's first two axes are swapped."""
        flat, sums = values.reshape(len(values), -1), []
        for place in places:
            near = flat[max(place - halo, 0) : place + halo + 1]
            sums.append(triangle[max(halo - place, 0) :][: len(near)] @ near)
        return np.stack([own.reshape(values.shape[1:]) for own in sums], axis=1)

    (rows, row), (columns, column) = (
        np.unique(own, return_inverse=True) for own in np.divmod(picks, block.shape[1])
    )
    return summed(summed(block, rows), columns)[row, column]


def shared_power(spectra: np.ndarray) -> np.ndarray:
    """Power less noise: the mean cross-power of (rows, columns, ...) with their neighbours."""
    total, count = np.zeros(spectra.shape, np.float32), np.zeros(spectra.shape, np.float32)
    for first, second in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        cross = (spectra[first] * spectra[second].conj()).real
        for side in (first, second):
            total[side] += cross
            count[side] += cross != 0
    return total / np.maximum(count, 1)


def signal_weights(shared: np.ndarray, power: np.ndarray) -> np.ndarray:
    """From 1 where neighbouring traces agree best to 0 in noise, by (windows, frequencies)."""
    coherence = np.clip(shared / np.maximum(power, 1e-30), 0, 1)
    coherence /= np.maximum(coherence.max(axis=-1, keepdims=True), 1e-30)
    # Far down the flanks of a spectrum there is only what the window leaks from its peak.
    above_leakage = power > 1e-3 * power.max(axis=-1, keepdims=True)
    return coherence**_COHERENCE_POWER * above_leakage


def t_star(log_ratio: np.ndarray, frequency: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """t* in s from the slope of ln(power ratio) on frequency; NaN where the band is too narrow."""
    with np.errstate(invalid="ignore", divide="ignore"):
        share = weights / weights.sum(axis=-1, keepdims=True)
        offset = frequency - (share * frequency).sum(axis=-1, keepdims=True)
        variance = (share * offset**2).sum(axis=-1)
        slope = np.einsum("...wf,wf->...w", log_ratio, share * offset) / variance
    return np.where(variance > (frequency[1] - frequency[0]) ** 2 / 2, slope / (-2 * np.pi), np.nan)


def mean_t_star(
    log_power: np.ndarray, frequency: np.ndarray, weights: np.ndarray, times: np.ndarray
) -> np.ndarray:
    """A smooth t* in s at `times`, up to a constant, from ln power by (windows, frequencies).

    All windows are fitted at once, as one source spectrum, a gain for each window, and absorption.
    A chain of ratios from window to window would drift, since the band narrows with time.
    """
    # Weights that followed each notch of a spectrum would favour its peaks.
    smooth = ndimage.gaussian_filter(weights, (2, 1)) * (frequency > _LOWEST)
    window, column = np.nonzero((smooth > 0.01) & np.isfinite(log_power))
    near = np.exp(-0.5 * ((times[:, None] - times) / _MEAN_LOSS_LENGTH) ** 2)
    sizes, shapes = np.linalg.eigh(_MEAN_LOSS_SD**2 * (near + 25))  # the mean itself is free
    basis = np.cumsum(shapes * np.sqrt(np.maximum(sizes, 0)) * np.gradient(times)[:, None], axis=0)
    absorbed = -2 * np.pi * frequency[column, None] * basis[window]
    design = np.hstack([absorbed, np.eye(len(times))[window], np.eye(len(frequency))[column]])
    weighted = design.T * smooth[window, column]
    pull = np.where(np.arange(design.shape[1]) < len(times), 1.0, 1e-6)
    found = np.linalg.solve(weighted @ design + np.diag(pull), weighted @ log_power[window, column])
    return basis @ found[: len(times)]


def slopes(values: np.ndarray, times: np.ndarray, members: np.ndarray) -> np.ndarray:
    """The least-squares slope of `values` on `times`, both (traces, windows), in each interval.

    `members` (intervals, windows) is true for each interval's windows. NaN with fewer than three.
    """
    known = np.isfinite(values + times)
    values, times = np.where(known, values, 0), np.where(known, times, 0)

    def total(own: np.ndarray) -> np.ndarray:
        return np.einsum("tw,iw->ti", own.astype(float), members.astype(float))

    count = total(known)
    count[count < 3] = np.nan
    mean = total(times) / count
    with np.errstate(invalid="ignore", divide="ignore"):
        return (total(times * values) - mean * total(values)) / (total(times**2) - mean**2 * count)


def smooth_loss(anomaly: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The likeliest smooth anomaly of 1/Q that adds up to an anomaly of t* (traces, windows).

    A difference of t* between windows is mostly noise. This is the mean of a Gaussian process
    instead, which also allows each trace a constant t* for its near surface.
    """
    prior = _loss_covariance(times)
    summing = np.tril(np.tile(np.gradient(times), (len(times), 1)))
    noise = _T_STAR_SD**2 * (np.eye(len(times)) + 1)
    loss = np.full(anomaly.shape, np.nan)
    for traces, live in _by_live_windows(anomaly):
        seen = summing[live]
        gain = np.linalg.solve(seen @ prior @ seen.T + noise[live][:, live], seen @ prior)
        loss[traces] = np.einsum("tw,wk->tk", anomaly[traces][:, live], gain)
    return loss


def interval_loss(anomaly: np.ndarray, times: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The likeliest anomaly of 1/Q between `edges`, from that of t* (traces, windows) at `times`.

    A plain slope of t* across one interval is mostly changing beds. So all the intervals are fitted
    at once, and each leans on its neighbours as far as the trace's own scatter calls for.
    """
    middles = (edges[1:] + edges[:-1]) / 2
    root = np.linalg.cholesky(_loss_covariance(middles) + _INTERVAL_SD**2 * np.eye(len(middles)))
    crossed = np.clip(times[:, None] - edges[:-1], 0, np.diff(edges))
    loss = np.full((len(anomaly), len(middles)), np.nan)
    for traces, live in _by_live_windows(anomaly):
        # Taking off the means allows each trace a constant t* for its near surface.
        design, seen = crossed[live] - crossed[live].mean(axis=0), anomaly[traces][:, live]
        seen = seen - seen.mean(axis=1, keepdims=True)
        left, sizes, right = np.linalg.svd(design @ root, full_matrices=False)
        parts, spare = np.einsum("tw,wk->tk", seen, left), live.sum() - len(sizes) - 1
        misfit = (seen**2).sum(axis=1, keepdims=True) - (parts**2).sum(axis=1, keepdims=True)
        noise = _OVERLAP * np.maximum(misfit, 1e-12) / spare if spare >= 3 else _T_STAR_SD**2
        loss[traces] = np.einsum("tk,ki->ti", parts * sizes / (sizes**2 + noise), right @ root.T)
    return loss


def _loss_covariance(times: np.ndarray) -> np.ndarray:
    """The prior covariance of a trace's anomaly of 1/Q, at these times below the surface."""
    size = _LOSS_SD * times
    return np.outer(size, size) * np.exp(-0.5 * ((times[:, None] - times) / _LOSS_LENGTH) ** 2)


def _by_live_windows(anomaly: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Masks of the traces that have the same windows, three or more, and of those windows."""
    known, left = np.isfinite(anomaly), np.ones(len(anomaly), bool)
    while left.any():
        live = known[left.argmax()]
        alike = (known == live).all(axis=1)
        left &= ~alike
        if live.sum() >= 3:
            yield alike, live
