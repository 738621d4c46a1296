"""One well's search for its tie. It reads no other well, so every blind fold can share it."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from pydantic import Field

from ppred.io.config import Angle, Model, Time
from ppred.physics.velocity import gardner_density
from ppred.seismic.wavelets import rotate_phase, synthetic
from ppred.stages.wavelet import WaveletOptions, zero_phase_wavelet
from ppred.wells.alignment import PHASES, Alignments, Freedom, align, correlation, shifted
from ppred.wells.time_depth import TimeDepth, logs_in_time
from ppred.wells.well import Well

SHORTEST_TIE = 0.1  # s
_SURROGATES = 9
# By what anchors the time-depth relation: the largest and usual shift in s, and the usual strain.
_ANCHORED = {"checkshot": (0.04, 0.008, 0.008), "tops": (0.04, 0.012, 0.015)}
_UNANCHORED = (0.1, 0.04, 0.02)


class TieOptions(Model):
    """The limits of every well's tie."""

    max_shift: Annotated[Time, Field(ge=0, le=0.5)] | None = None
    """The furthest that any sample may move. Default: 40 ms with a checkshot or tops, else 100."""
    max_stretch: Annotated[float, Field(ge=0, le=0.2)] = 0.05
    """The largest stretch or squeeze, as a fraction of interval time. Zero allows no drift."""


class WellTieOptions(Model):
    """What the specialist fixes of one well's tie."""

    shift: Annotated[Time, Field(ge=-1, le=1)] | None = None
    """A bulk shift, with no drift. Positive moves the well later."""
    phase: Annotated[Angle, Field(ge=-360, le=360)] | None = None
    """The wavelet's phase at this well."""
    window: tuple[Time, Time] | None = None
    """The first and last time to compare. Default: all that the logs and the seismic share."""


@dataclass(frozen=True, eq=False)
class PreparedTie:
    """A well's logs and trace on the axis `twt`, untied, and its best alignment at each phase.

    `alignments` is None where there is nothing to tie. `chance` is the correlation that the same
    search reaches, nine times in ten, on a trace that has nothing to do with the well.
    """

    name: str
    twt: np.ndarray
    time_depth: TimeDepth
    log_impedance: np.ndarray
    trace: np.ndarray
    window: np.ndarray
    own: WellTieOptions = field(default_factory=WellTieOptions)
    alignments: Alignments | None = None
    chance: float = 1.0

    @property
    def step(self) -> float:
        """The sample interval in s."""
        return float(self.twt[1] - self.twt[0])

    def synthetic(self, wavelet: np.ndarray) -> np.ndarray:
        """The untied synthetic; NaN outside the window."""
        return np.where(self.window, synthetic(self.log_impedance, wavelet), np.nan)

    def lag(self, alignments: Alignments, phase: int) -> np.ndarray:
        """How far each sample moves, in s, at the phase of this index."""
        return np.interp(np.arange(len(self.twt)), alignments.knots, alignments.lags[phase])

    def pulled(self, trace: np.ndarray, lag: np.ndarray) -> np.ndarray:
        """A trace moved back onto the untied logs; NaN outside the window."""
        positions = np.arange(len(trace)) + lag / self.step
        return np.where(self.window, shifted(trace, positions), np.nan)


def prepare_tie(
    well: Well,
    time_depth: TimeDepth,
    twt: np.ndarray,
    trace: np.ndarray,
    options: TieOptions,
    wavelet_options: WaveletOptions,
    own: WellTieOptions,
) -> PreparedTie:
    """Search a well's tie to `trace`, the seismic along its path."""
    logs = logs_in_time(well, time_depth, twt)
    density = logs["density"]
    by_gardner = gardner_density(logs["velocity"])
    if np.isfinite(density * by_gardner).any():
        by_gardner = by_gardner * np.nanmedian(density / by_gardner)
    log_impedance = np.log(logs["velocity"] * np.where(np.isfinite(density), density, by_gardner))
    window = np.isfinite(log_impedance) & np.isfinite(trace)
    if own.window:
        window &= (twt >= min(own.window)) & (twt <= max(own.window))
    tie = PreparedTie(well.name, twt, time_depth, log_impedance, trace, window, own)
    if window.sum() * tie.step < SHORTEST_TIE or not np.ptp(trace[window]):
        return tie

    largest, usual, strain = _ANCHORED.get(time_depth.source, _UNANCHORED)
    largest = largest if options.max_shift is None else options.max_shift
    freedom = Freedom(0.0, largest, usual, options.max_stretch, strain)
    if own.shift is not None:
        freedom = Freedom(own.shift, 0.0, usual, 0.0, strain)
    times = twt[window]
    near = (twt > times[0] - 0.25) & (twt < times[-1] + 0.25)
    wavelet = zero_phase_wavelet(wavelet_options, trace[near], tie.step)
    model = tie.synthetic(wavelet)

    def by_chance(number: int) -> float:
        # Run backwards, a trace keeps its spectrum and loses all likeness to the well.
        live = np.isfinite(trace)
        other = trace.copy()
        other[live] = np.roll(trace[live][::-1], number * live.sum() // _SURROGATES)
        found = align(model, other, tie.step, freedom)
        best = int(found.support.argmax())
        return correlation(
            rotate_phase(model, PHASES[best]), tie.pulled(other, tie.lag(found, best))
        )

    chance = max(map(by_chance, range(_SURROGATES)))
    found = align(model, trace, tie.step, freedom)
    return PreparedTie(well.name, twt, time_depth, log_impedance, trace, window, own, found, chance)
