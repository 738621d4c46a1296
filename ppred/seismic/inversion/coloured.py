"""Coloured inversion."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from scipy import fft

from ppred.errors import InputError
from ppred.seismic.inversion.filters import Convolution, band_taper, integrator, to_operator
from ppred.seismic.wavelets import amplitude_spectrum, reflectivity, rotate_phase

_WATER_LEVEL = 0.05  # of the peak amplitude: nothing weaker is lifted in full
_SPECTRUM_LAGS = 0.3  # s of autocorrelation, which sets how smooth a measured spectrum is


class Coloured(Convolution):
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
    high_cut = band_taper(frequency, seismic)
    band = (frequency >= low_cut) & (high_cut > 0.5) & (wells > 0)
    if band.sum() < 3:
        raise InputError(
            f"The seismic has no energy above the low cut of {low_cut:g} Hz. Lower it."
        )
    law = np.polyfit(np.log(frequency[band]), np.log(wells[band]), 1, w=frequency[band] ** -0.5)
    target = np.exp(np.polyval(law, np.log(np.maximum(frequency, low_cut))))
    whitening = seismic / (seismic**2 + (_WATER_LEVEL * seismic.max()) ** 2)
    return to_operator(response * high_cut * target * whitening)
