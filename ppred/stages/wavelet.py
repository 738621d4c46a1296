"""The wavelet: what the study says of it, and its zero-phase form."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import fft, interpolate

from ppred.errors import InputError
from ppred.io.config import Angle, Frequency, Model, TableSpec, Time
from ppred.io.tables import Column, read_table
from ppred.seismic.wavelets import centred, ormsby, ricker, statistical_wavelet, wavelet_phase


class WaveletOptions(Model):
    """The wavelet."""

    kind: Literal["auto", "statistical", "least_squares", "ricker", "ormsby", "file"] = "auto"
    """auto: by least squares where the wells tie well over a second or more, else statistical."""
    length: Annotated[Time, Field(ge=0.02, le=1)] = 0.16
    """From end to end."""
    frequency: Annotated[Frequency, Field(gt=0)] | None = None
    """For ricker: the peak frequency."""
    corners: tuple[Frequency, Frequency, Frequency, Frequency] | None = None
    """For ormsby: the four corner frequencies."""
    file: TableSpec | None = None
    """For file: a table of `time` and `amplitude`. It carries its own phase."""
    phase: Annotated[Angle, Field(ge=-360, le=360)] | None = None
    """Fixes the phase; 180 deg is reversed polarity. Default: from the ties."""
    time_varying: bool = False
    """Let the wavelet lose high frequencies down the record, as the seismic does."""

    @model_validator(mode="after")
    def _has_what_its_kind_needs(self) -> Self:
        for kind, key in (("ricker", "frequency"), ("ormsby", "corners"), ("file", "file")):
            if (self.kind == kind) != (getattr(self, key) is not None):
                raise ValueError(f"`kind: {kind}` and `{key}` go together. Give both or neither.")
        if self.phase is not None and self.kind in ("least_squares", "file"):
            raise ValueError(f"a {self.kind} wavelet has its own phase. Remove phase.")
        return self


def zero_phase_wavelet(options: WaveletOptions, traces: np.ndarray, step: float) -> np.ndarray:
    """The stated wavelet's spectrum, or else that of `traces`, at zero phase."""
    if options.frequency:
        return ricker(options.frequency, step, options.length)
    if options.corners:
        return ormsby(options.corners, step, options.length)
    if options.file:
        wavelet = read_wavelet(options.file, step)
        even = fft.irfft(np.abs(fft.rfft(wavelet, 4 * len(wavelet))))
        return centred(even, len(wavelet) // 2) / even[0]
    return statistical_wavelet(traces, step, options.length)


def stated_phase(options: WaveletOptions, step: float) -> float | None:
    """The phase that the study fixes, in degrees."""
    return wavelet_phase(read_wavelet(options.file, step)) if options.file else options.phase


def read_wavelet(spec: TableSpec, step: float) -> np.ndarray:
    """A wavelet file on samples `step` s apart. Without negative times, zero is its middle."""
    columns = [Column("time", "time", ("twt", "t")), Column("amplitude", "number", ("amp",))]
    table = read_table(spec, columns, "stages.wavelet.file").dropna().sort_values("time")
    time, amplitude = table["time"].to_numpy(), table["amplitude"].to_numpy()
    if len(time) < 5 or not amplitude.any() or (np.diff(time) <= 0).any() or np.ptp(time) > 2:
        raise InputError(
            f"{spec.path.name}: not a wavelet. It needs five or more distinct times that span "
            "under 2 s, and some amplitude. Check the unit of its times."
        )
    if time[0] >= 0:
        time = time - (time[0] + time[-1]) / 2
    half = max(2, int(np.abs(time).max() / step))
    spline = interpolate.CubicSpline(time, amplitude, extrapolate=False)
    wavelet = np.nan_to_num(spline(step * np.arange(-half, half + 1)))
    return wavelet / np.abs(wavelet).max()
