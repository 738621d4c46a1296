"""How the spectrum of a trace changes with time: mean and dominant frequency, and Q.

Spectra are taken in overlapping windows some tens of milliseconds apart, and what is read from
them is interpolated to the samples.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

WINDOW = 0.256  # s, end to end, of a Hann window: nearly all its weight is in the middle 200 ms
Q_WINDOW = 0.8  # s over which the fall in mean frequency is measured
_HOPS_PER_WINDOW = 4
_NOISE_MARGIN = 2.0  # times the noise power, under which a frequency holds no signal
_NOISE_SPREAD = 0.2  # s: standard deviation of the stretch over which that is judged
_BATCH = 2**16  # samples whose spectra stay in the processor's cache


@dataclass(frozen=True, eq=False)
class SlidingSpectra:
    """Measures of the amplitude spectrum of each window, shaped (traces, windows)."""

    centroid: np.ndarray  # Hz
    variance: np.ndarray  # Hz2, about the centroid
    peak: np.ndarray  # Hz
    weight: np.ndarray  # one for a live window, falling to zero as a mute covers it
    times: np.ndarray  # s from the first sample to each window's centre
    step: float
    samples: int

    def on_samples(self, values: np.ndarray) -> np.ndarray:
        """Values by window, lightly smoothed and carried over dead windows, at every sample."""
        return self._average(values, WINDOW / 8) @ self._interpolation

    def inverse_q(self) -> np.ndarray:
        """1 / Q = −(d centroid / d twt) / (π variance) at every sample (Quan and Harris, 1997)."""
        spread = Q_WINDOW / np.sqrt(12)
        times = (self.times - self.times.mean()).astype(self.weight.dtype)
        mean_time = self._average(times, spread)
        centroid = self.centroid - self._average(self.centroid, np.inf)
        covariance = self._average(times * centroid, spread)
        covariance -= mean_time * self._average(centroid, spread)
        # The floors keep one lone window, or one pure tone, from dividing by zero.
        time_variance = np.maximum(self._average(times**2, spread) - mean_time**2, WINDOW**2 / 64)
        variance = np.maximum(self._average(self.variance, spread), 1)
        return (covariance / (-np.pi * time_variance * variance)) @ self._interpolation

    def _average(self, values: np.ndarray, spread: float) -> np.ndarray:
        distance = ((self.times[:, None] - self.times) / spread) ** 2
        # The faint long tail fills a dead stretch from its nearest live windows.
        kernel = np.exp(-np.minimum(distance, 80) / 2) + 1e-6 / (1 + distance) ** 2
        kernel = kernel.astype(self.weight.dtype)
        with np.errstate(invalid="ignore"):
            return (values * self.weight) @ kernel / (self.weight @ kernel)

    @cached_property
    def _interpolation(self) -> np.ndarray:
        windows = np.arange(len(self.times))
        place = np.interp(np.arange(self.samples) * self.step, self.times, windows)
        return np.clip(1 - np.abs(place - windows[:, None]), 0, 1).astype(self.weight.dtype)


def sliding_spectra(traces: np.ndarray, step: float) -> SlidingSpectra:
    """The spectra of `traces` (k, samples), which are zero where muted.

    Windows never hang over an end, where the cut would pass for high frequencies. White noise
    would drag the centroid towards half the Nyquist frequency, the more so the weaker the signal;
    its level is read from the top fifth of the spectrum and taken off.
    """
    samples, precision = traces.shape[1], traces.dtype
    width = min(max(round(WINDOW / step), 8), samples)
    hop = max(width // _HOPS_PER_WINDOW, 1)
    first = (samples - width) % hop // 2
    starts = np.arange(first, samples - width + 1, hop)
    frequency = fft.rfftfreq(max(width, 8), step)[1:]
    bins = len(frequency)

    taper = np.sin(np.pi * (np.arange(width) + 0.5) / width) ** 2
    angle = 2 * np.pi * step * np.outer(frequency, np.arange(width))
    transform = np.vstack([np.cos(angle), np.sin(angle)]) * taper
    transform -= np.outer(transform.sum(1), taper / taper.sum())  # blind to a constant offset
    transform = transform.astype(precision)
    powers = (frequency ** np.arange(3)[:, None]).astype(precision)
    times = (starts + (width - 1) / 2) * step
    distance = np.abs(times[:, None] - times) / _NOISE_SPREAD
    nearby = (np.exp(-(distance**2) / 2) * (distance < 3)).astype(precision)

    moments = np.empty((3, len(traces), len(starts)), precision)
    peak, weight = np.empty_like(moments[0]), np.ones_like(moments[0])
    count = max(_BATCH // samples, 1)
    for start in range(0, len(traces), count):
        batch = slice(start, start + count)
        part = traces[batch]
        largest = np.abs(part).max(axis=1, keepdims=True)
        part = part / np.where(largest > 0, largest, 1)
        windows = sliding_window_view(part, width, axis=1)[:, first::hop].reshape(-1, width)
        power = transform @ windows.T
        power *= power
        power = power[:bins] + power[bins:]
        peak[batch] = _peak(power).reshape(len(part), -1) * float(frequency[0])
        signal = _without_noise(power, nearby)
        moments[:, batch] = (powers @ np.sqrt(signal, out=signal)).reshape(3, len(part), -1)
        if not part.all():
            # Zeros in a row are a mute; one alone is a sample that was rounded.
            muted = np.zeros_like(windows)
            muted[:, 1:] = (windows[:, 1:] == 0) & (windows[:, :-1] == 0)
            share = muted @ (taper / taper.sum()).astype(precision)
            weight[batch] = (1 / (1 + (share / 0.02) ** 4)).reshape(len(part), -1)

    weight *= moments[0] > 0
    centroid, second = moments[1:] / np.where(moments[0] > 0, moments[0], 1)
    widening = 2 / (3 * (width * step) ** 2)  # what the window adds to the variance
    variance = second - centroid**2 - widening
    return SlidingSpectra(centroid, variance, peak, weight, times, step, samples)


def _without_noise(power: np.ndarray, nearby: np.ndarray) -> np.ndarray:
    """`power` (bins, traces × windows), faded where the `nearby` windows show only noise."""
    # Each window has one vote, however loud it is.
    shape = power / (power.sum(axis=0) + 1e-30)
    usual = (shape.reshape(-1, len(nearby)) @ nearby).reshape(power.shape)
    usual += 1e-20
    noise = usual[-max(len(power) // 5, 1) :].mean(axis=0)
    share = np.divide(_NOISE_MARGIN * noise, usual, out=usual)
    # The floor leaves pure noise its own spectrum, and so a centroid.
    return power * np.maximum(1 - share * share, 1e-8)


def _peak(power: np.ndarray) -> np.ndarray:
    """The bin of highest power in each column, from one, refined by its two neighbours."""
    top = np.clip(power.argmax(axis=0), 1, len(power) - 2)
    below, at, above = (np.sqrt(power[top + side, np.arange(len(top))]) for side in (-1, 0, 1))
    # Exact for a single tone under a Hann window.
    return top + 1 + 2 * (above - below) / np.maximum(below + 2 * at + above, 1e-30)
