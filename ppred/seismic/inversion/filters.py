"""The two inversions that are one convolution: band-limited and coloured."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from scipy import fft

from ppred.errors import InputError
from ppred.seismic.inversion.banded import batches
from ppred.seismic.inversion.traces import as_traces, silence_gaps
from ppred.seismic.wavelets import amplitude_spectrum, centred, fade, reflectivity, rotate_phase

_BAND_EDGE = 0.2  # of the peak amplitude: where the seismic band is taken to end
_WATER_LEVEL = 0.05  # of the peak amplitude: nothing weaker is lifted in full
_SPECTRUM_LAGS = 0.3  # s of autocorrelation, which sets how smooth a measured spectrum is


@dataclass(frozen=True, eq=False)
class _Convolution:
    operator: np.ndarray  # odd in length, centred
    halo: ClassVar[int] = 0

    def __call__(self, data: np.ndarray, background: np.ndarray) -> np.ndarray:
        """ln impedance: the filtered data added to a background that holds only what they lack."""
        traces, start = as_traces(data, background)
        result = traces.copy()
        dead = silence_gaps(result)
        for batch in batches(traces):
            np.add(convolve(result[batch], self.operator), start[batch], out=result[batch])
        result[dead] = np.nan
        return result.reshape(np.shape(data))


class BandLimited(_Convolution):
    """The integrated trace, band-passed, on the background (Lindseth, 1979).

    The wavelet's phase and scale are taken out, but not its shape, so side lobes remain.
    """

    @classmethod
    def build(cls, wavelet: np.ndarray, step: float, low_cut: float) -> Self:
        """`low_cut` (Hz) is where the background hands over to the seismic."""
        frequency, response = integrator(step, low_cut)
        spectrum = fft.rfft(wavelet, 2 * len(frequency) - 2)
        spectrum *= np.exp(2j * np.pi * frequency * step * (len(wavelet) // 2))
        strength = np.abs(spectrum)
        high_cut = _high_cut(frequency, strength)
        # The one factor that best restores the impedance of a white reflectivity.
        passed = np.abs(response) ** 2 * high_cut * strength
        scale = passed.sum() / (passed * high_cut * strength).sum()
        return cls(to_operator(scale * response * high_cut * np.exp(-1j * np.angle(spectrum))))


class Coloured(_Convolution):
    """The trace given the spectrum of the wells' impedance (Lancaster and Whitcombe, 2000)."""

    @classmethod
    def build(cls, operator: np.ndarray, phase: float = 0.0) -> Self:
        """From `coloured_operator`. `phase` is the wavelet's, in degrees; 180 if it is reversed."""
        return cls(rotate_phase(operator, -phase))


def coloured_operator(
    traces: np.ndarray, log_impedances: Sequence[np.ndarray], step: float, low_cut: float
) -> np.ndarray:
    """The −90° operator that gives zero-phase `traces` the spectrum and size of ln impedance.

    The traces must be scaled as the data to be inverted will be. The logs share their sample
    step and may have NaN gaps; a power law through their mean spectrum is the target.
    """
    frequency, response = integrator(step, low_cut)

    def spectrum(series: np.ndarray) -> np.ndarray:
        size = fft.next_fast_len(2 * max(np.shape(series)[-1], len(frequency)), real=True)
        shape = amplitude_spectrum(series, size, min(round(_SPECTRUM_LAGS / step), size // 2))
        return np.interp(frequency, fft.rfftfreq(size, step), shape) * float(np.nanstd(series))

    # Reflectivity is nearly white, so its spectrum leaks less than that of impedance itself.
    series = [reflectivity(np.asarray(log, float)) for log in log_impedances]
    series = [one for one in series if np.count_nonzero(np.nan_to_num(one)) > 8]
    if not series:
        raise InputError("Coloured inversion needs a well with sonic and density in the seismic.")
    lengths = [np.isfinite(one).sum() for one in series]
    wells = np.sqrt(np.average([spectrum(one) ** 2 for one in series], axis=0, weights=lengths))
    seismic = spectrum(traces)
    high_cut = _high_cut(frequency, seismic)
    band = (frequency >= low_cut) & (high_cut > 0.5) & (wells > 0)
    if band.sum() < 3:
        raise InputError(
            f"The seismic has no energy above the low cut of {low_cut:g} Hz. Lower it."
        )
    law = np.polyfit(np.log(frequency[band]), np.log(wells[band]), 1, w=frequency[band] ** -0.5)
    target = np.exp(np.polyval(law, np.log(np.maximum(frequency, low_cut))))
    whitening = seismic / (seismic**2 + (_WATER_LEVEL * seismic.max()) ** 2)
    return to_operator(response * high_cut * target * whitening)


def integrator(step: float, low_cut: float) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and the response that takes reflectivity to ln impedance above `low_cut`."""
    if not 0.5 <= low_cut < 0.25 / step:
        raise InputError(
            f"A low cut of {low_cut:g} Hz is outside 0.5 to {0.25 / step:g} Hz. Give the frequency "
            "at which the background model hands over to the seismic, usually 5 to 12 Hz."
        )
    frequency = fft.rfftfreq(8 * round(max(2 / low_cut, 0.25) / step), step)
    response = np.zeros(len(frequency), complex)
    response[1:] = 1 / (1j * np.pi * frequency[1:] * step) / (1 + (low_cut / frequency[1:]) ** 4)
    return frequency, response


def to_operator(response: np.ndarray) -> np.ndarray:
    """The short, centred operator for a response on the frequencies of `integrator`."""
    half = (len(response) - 1) // 4
    return centred(fft.irfft(response), half) * fade(2 * half + 1)


def convolve(traces: np.ndarray, operator: np.ndarray) -> np.ndarray:
    """`traces` (k, samples) through a centred operator, with silence beyond their ends."""
    samples, half = traces.shape[1], len(operator) // 2
    size = fft.next_fast_len(max(samples + half, len(operator)), real=True)
    spectrum = fft.rfft(traces, size)
    spectrum *= fft.rfft(operator.astype(traces.dtype), size)
    return fft.irfft(spectrum, size, overwrite_x=True)[:, half : half + samples]


def _high_cut(frequency: np.ndarray, strength: np.ndarray) -> np.ndarray:
    last = frequency[np.flatnonzero(strength >= _BAND_EDGE * strength.max())[-1]]
    last = min(last, 0.8 * frequency[-1])
    return np.interp(frequency, [last, 1.25 * last], [1, 0])
