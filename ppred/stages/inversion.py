"""Impedance from amplitudes: their scale, the damping, and the choice of inversion."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from ppred.io.config import Frequency
from ppred.seismic.gaps import bridge_gaps
from ppred.seismic.inversion.band_limited import BandLimited
from ppred.seismic.inversion.coloured import Coloured, coloured_operator
from ppred.seismic.inversion.forward import sparse_forward_matrix
from ppred.seismic.inversion.model_based import ModelBased
from ppred.seismic.inversion.sparse_spike import SparseSpike
from ppred.seismic.inversion.traces import silence_gaps
from ppred.seismic.kriging import smooth
from ppred.seismic.wavelets import varying_wavelets, wavelet_phase
from ppred.stages.data.external_cube import Replaceable
from ppred.stages.data.survey_well import WellInTime
from ppred.stages.data.traces import Patch, Traces, VerticalAxis
from ppred.warning import CodedWarning

Kind = Literal["model_based", "band_limited", "coloured", "sparse_spike"]

_DAMPINGS = (0.001, 0.003, 0.01, 0.03, 0.1)
DEFAULT_DAMPING = 0.03
_TYPICAL_ROUGHNESS = 0.06  # RMS step in ln impedance between samples, for a survey with no log
_BALANCE_WIDTH = 0.25  # s: standard deviation of the Gaussian window for RMS amplitude
_UNLOGGED_GAIN = 2.0  # the most that reflectivity may differ from that at the end of the logs
_FEWEST_SAMPLES = 20  # of impedance log within the seismic, for a well to be used
_SHORTEST_REFERENCE = 0.5  # s of log, from which the seismic's spectrum can be measured
_BACKGROUND_WIDTH = 0.1  # s: standard deviation of the smoothing that isolates background error
_SCALE_LIMITS = (0.25, 1.5)  # of the least-squares factor on the gain
_SAME_MISFIT = 1.01  # ratio of squared misfits that the logs cannot tell apart
_SEABED_MUTE = 0.06  # s; the seabed's own reflection says nothing of the rock under it
_NOT_COLOURED = CodedWarning(
    "inversion_replaced",
    "stages.inversion.method is coloured, which needs sonic and density logs within the seismic. "
    "No well has them, so the inversion is model_based.",
)


class InversionOptions(Replaceable):
    """Impedance inversion. A `cube` of impedance takes its place."""

    method: Kind = "model_based"
    """The inversion that makes the cube."""
    damping: Annotated[float, Field(gt=0)] | None = None
    """The weight of the background model, relative to the wavelet's peak power. Default: the
    value that best matches the wells."""
    lateral_smoothing: Annotated[float, Field(ge=0, le=10)] = 0.0
    """For model_based: the weight of lateral smoothness, on the scale of damping. Try 0.05."""
    sparsity: Annotated[float, Field(ge=1e-4, le=10)] = 0.1
    """For sparse_spike: how strongly weak reflections are removed."""
    low_cut: Annotated[Frequency, Field(gt=0, le=30)] = 8.0
    """For all but model_based: below this frequency the background is used."""
    balance: bool = True
    """Even out the RMS amplitude from trace to trace."""
    compare: bool = True
    """Score all four inversions at the held-out wells."""


@dataclass(frozen=True)
class Inversion:
    """The fitted inversion. Amplitudes times `gain`, given at `twt`, suit the wavelets.

    `rms_amplitude` is the survey's own at those times, against which a trace is balanced.
    """

    method: Kind
    twt: np.ndarray
    rms_amplitude: np.ndarray
    gain: np.ndarray
    wavelets: np.ndarray
    centres: np.ndarray
    colour: np.ndarray
    damping: float
    lateral_smoothing: float
    sparsity: float
    low_cut: float
    balance: bool
    warnings: tuple[CodedWarning, ...] = ()

    def operator(self, twt: np.ndarray) -> Any:
        """The solver for traces on this axis: it takes scaled amplitudes and a background."""
        step = float(twt[-1] - twt[0]) / (len(twt) - 1)
        wavelet = self.wavelets[len(self.wavelets) // 2]
        if self.method == "band_limited":
            return BandLimited.build(wavelet, step, self.low_cut)
        if self.method == "coloured":
            return Coloured.build(self.colour, wavelet_phase(wavelet))
        forward = sparse_forward_matrix(self.wavelets, (self.centres - twt[0]) / step, len(twt))
        if self.method == "model_based":
            return ModelBased.build(forward, self.damping, self.lateral_smoothing)
        return SparseSpike.build(forward, step, self.low_cut, self.sparsity)

    def on(self, vertical_axis: VerticalAxis) -> "Inverter":
        """The inversion made ready for a survey's time axis."""
        return Inverter(self, vertical_axis)


@dataclass(frozen=True, eq=False)
class Inverter:
    """An inversion on one time axis. It builds its operator once, on first use."""

    fit: Inversion
    vertical_axis: VerticalAxis

    @property
    def halo(self) -> int:
        """How many neighbours each trace needs on each side."""
        return self.operator.halo if self.fit.lateral_smoothing else 0

    @cached_property
    def operator(self) -> Any:
        """Takes scaled amplitudes and a background to ln impedance."""
        return self.fit.operator(self.vertical_axis.twt[self.vertical_axis.start :])

    def with_fit(self, fit: Inversion) -> "Inverter":
        """With another gain or damping, keeping the factorised matrix."""
        changed = Inverter(fit, self.vertical_axis)
        if fit.method == self.fit.method == "model_based":
            operator = self.operator.with_weights(fit.damping, fit.lateral_smoothing)
            vars(changed)["operator"] = operator
        elif fit.method == self.fit.method:  # the other methods have no damping
            vars(changed)["operator"] = self.operator
        return changed

    def scaled(self, traces: Traces) -> np.ndarray:
        """The amplitudes on the wavelet's scale."""
        twt = self.vertical_axis.twt[self.vertical_axis.start :]
        rms, gain = (
            np.interp(twt, self.fit.twt, curve).astype(np.float32)
            for curve in (self.fit.rms_amplitude, self.fit.gain)
        )
        data = _in_rock(traces)
        data /= rms
        if self.fit.balance:
            power = np.einsum("ij,ij->i", data, data)
            data /= np.sqrt(np.maximum(power, 1e-20) / _live(data, axis=1))[:, None]
        data *= gain
        return data

    def apply(self, traces: Traces, log_background: np.ndarray) -> np.ndarray:
        """ln impedance minus the background's, trace by trace; zero above the seismic."""
        start = self.vertical_axis.start
        relative = self.solve(self.scaled(traces), log_background[:, start:])
        return np.pad(relative, ((0, 0), (start, 0))) if start else relative

    def apply_with_neighbours(
        self, traces: Traces, patches: Sequence[Patch], log_backgrounds: Iterable[np.ndarray]
    ) -> np.ndarray:
        """The same with lateral smoothing, from the traces' patches and the background of each."""
        start = self.vertical_axis.start
        relative = np.zeros((len(traces), len(self.vertical_axis.twt)), np.float32)
        for patch, log_background in zip(patches, log_backgrounds, strict=True):
            data = self.scaled(patch.traces)
            data[~data.any(axis=1)] = np.nan  # zeros would weaken the neighbours
            solved = np.nan_to_num(self.solve(data, log_background[:, start:], patch.shape))
            relative[patch.places, start:] = solved[patch.picks]
        return relative

    def solve(
        self, data: np.ndarray, model: np.ndarray, shape: tuple[int, int] | None = None
    ) -> np.ndarray:
        """The relative impedance of single traces, or of a rectangle of that `shape`."""
        block = (*(shape or (len(data), 1)), data.shape[1])
        solved = self.operator(data.reshape(block), model.reshape(block)).reshape(data.shape)
        solved -= model
        return solved


def fit(
    wells: Sequence[WellInTime],
    weights: Sequence[float],
    backgrounds: Sequence[np.ndarray],
    wavelet: np.ndarray,
    time_varying: bool | None,
    sample_traces: Traces,
    options: InversionOptions,
    like: Inversion | None = None,
) -> Inverter:
    """Scale the amplitudes, and damp them, so that they best restore the wells' impedance.

    `backgrounds` hold ln impedance along each well from a model that has not seen that well.
    `like` is another method's fit to the same wells, whose wavelets need not be found again.
    """
    vertical_axis = sample_traces.vertical_axis
    step, twt = vertical_axis.step, vertical_axis.twt[vertical_axis.start :]
    survey, logs = _in_rock(sample_traces), _ImpedanceLogs.of(wells, weights, backgrounds)
    if like is None:
        wavelets, centres = _wavelets(wavelet, time_varying, survey, logs, step)
    else:
        wavelets, centres = like.wavelets, (like.centres - twt[0]) / step
    inversion = Inversion(
        method=options.method,
        twt=twt,
        rms_amplitude=_rms_amplitude(survey, step),
        gain=np.ones(len(twt)),
        wavelets=wavelets,
        centres=twt[0] + step * np.asarray(centres, dtype=float),
        colour=np.empty(0),
        damping=options.damping or DEFAULT_DAMPING,
        lateral_smoothing=0.0,
        sparsity=options.sparsity,
        low_cut=options.low_cut,
        balance=options.balance,
    )
    if not logs.wells:
        return _without_logs(inversion, wavelet, options).on(vertical_axis)

    unscaled = inversion.on(vertical_axis)
    data = np.array([well.along(unscaled.scaled(well.traces)) for well in logs.wells])
    synthetics = _synthetics(logs.log_impedance, wavelets, centres)
    gain = _matching_gain(data, synthetics, inversion.rms_amplitude, step)
    data = (data * gain).astype(np.float32)
    if options.method == "coloured":
        colour = coloured_operator(data, list(logs.log_impedance), step, inversion.low_cut)
        inversion = replace(inversion, colour=colour)

    trials = [base := inversion.on(vertical_axis)]
    if options.damping is None and options.method == "model_based":
        trials = [base.with_fit(replace(inversion, damping=damping)) for damping in _DAMPINGS]
    best, scale = _best_at_wells(trials, data, logs)
    smoothing = options.lateral_smoothing if options.method == "model_based" else 0.0
    return best.with_fit(replace(best.fit, gain=gain * scale, lateral_smoothing=smoothing))


@dataclass(frozen=True)
class _ImpedanceLogs:
    """The wells that have an impedance log within the seismic. Arrays have a row for each."""

    wells: list[WellInTime]
    weights: np.ndarray
    log_impedance: np.ndarray
    log_background: np.ndarray

    @classmethod
    def of(
        cls,
        wells: Sequence[WellInTime],
        weights: Sequence[float],
        backgrounds: Sequence[np.ndarray],
    ) -> "_ImpedanceLogs":
        start = wells[0].traces.vertical_axis.start if wells else 0
        logs = [
            np.where(np.isfinite(well.amplitude), np.log(well.logs["impedance"]), np.nan)[start:]
            for well in wells
        ]
        used = [n for n, log in enumerate(logs) if np.isfinite(log).sum() >= _FEWEST_SAMPLES]
        return cls(
            [wells[n] for n in used],
            np.array([weights[n] for n in used]),
            np.array([logs[n] for n in used]),
            np.array([backgrounds[n][start:] for n in used], np.float32),
        )


def _wavelets(
    wavelet: np.ndarray,
    time_varying: bool | None,
    survey: np.ndarray,
    logs: _ImpedanceLogs,
    step: float,
) -> tuple[np.ndarray, np.ndarray]:
    """One wavelet or several down the record, and their samples; by default, the better match."""
    constant = wavelet[None], np.zeros(1)
    if time_varying is False or (time_varying is None and not logs.wells):
        return constant
    logged = np.flatnonzero(np.isfinite(logs.log_impedance).any(axis=0))
    long_enough = len(logged) * step > _SHORTEST_REFERENCE
    reference = slice(logged[0], logged[-1] + 1) if long_enough else None
    varying = varying_wavelets(wavelet, survey, step, reference)
    if time_varying:
        return varying
    data = np.array([well.amplitude[-survey.shape[1] :] for well in logs.wells])
    return max(
        (constant, varying),
        key=lambda form: _windowed_correlation(data, _synthetics(logs.log_impedance, *form)),
    )


def _without_logs(
    inversion: Inversion, wavelet: np.ndarray, options: InversionOptions
) -> Inversion:
    """The inversion with the amplitude scale of typical rock."""
    if options.method == "coloured":
        inversion = replace(inversion, method="model_based", warnings=(_NOT_COLOURED,))
    smoothing = options.lateral_smoothing if inversion.method == "model_based" else 0.0
    gain = inversion.gain * typical_amplitude(wavelet)
    return replace(inversion, gain=gain, lateral_smoothing=smoothing)


def _best_at_wells(
    trials: Sequence[Inverter], data: np.ndarray, logs: _ImpedanceLogs
) -> tuple[Inverter, float]:
    """Of inversions in order of damping, the one nearest the logs; and its factor for `data`."""
    model, step = logs.log_background, trials[0].vertical_axis.step
    weight = logs.weights[:, None] * np.isfinite(logs.log_impedance)
    target = np.nan_to_num(logs.log_impedance - model)
    # The background's own error is no fault of the inversion, and must not sway its damping.
    target -= np.nan_to_num(smooth(np.where(weight > 0, target, np.nan), _BACKGROUND_WIDTH / step))

    misfits, scales = [], []
    for trial in trials:
        solved = trial.solve(np.vstack([np.zeros_like(data), data]), np.vstack([model, model]))
        without_data = solved[: len(data)]
        from_data, wanted = solved[len(data) :] - without_data, target - without_data
        scale = np.sum(weight * from_data * wanted) / (np.sum(weight * from_data**2) + 1e-20)
        scales.append(float(np.clip(scale, *_SCALE_LIMITS)))
        misfits.append(np.sum(weight * (wanted - scales[-1] * from_data) ** 2))
    # Logs reach few depths, so of the dampings that they cannot tell apart, take the strongest.
    best = np.flatnonzero(np.array(misfits) <= _SAME_MISFIT * min(misfits))[-1]
    return trials[best], scales[best]


def relative_to(impedance: np.ndarray, log_background: np.ndarray) -> np.ndarray:
    """ln of the user's impedance minus the background's; zero where it has no value."""
    return np.nan_to_num(np.log(impedance) - log_background)


def typical_amplitude(wavelet: np.ndarray) -> float:
    """The RMS amplitude that typical rock gives with this wavelet: the scale without logs."""
    return _TYPICAL_ROUGHNESS / 2 * float(np.linalg.norm(wavelet))


def _synthetics(logs: np.ndarray, wavelets: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """The synthetic of each row of ln impedance; NaN where it is unlogged."""
    forward = sparse_forward_matrix(wavelets, centres, logs.shape[1])
    return np.where(np.isfinite(logs), (forward @ bridge_gaps(logs).T).T, np.nan)


def _windowed_correlation(data: np.ndarray, synthetics: np.ndarray) -> float:
    """The mean correlation in windows too short for the amplitude scale to matter."""
    both, first, second = (
        smooth(np.nan_to_num(a * b + 0 * synthetics).sum(axis=0), 40.0)
        for a, b in ((data, synthetics), (data, data), (synthetics, synthetics))
    )
    logged = np.isfinite(synthetics).sum(axis=0)
    return float(np.average(both / np.sqrt(first * second + 1e-30), weights=logged))


def _in_rock(traces: Traces) -> np.ndarray:
    """Amplitudes from a little below the surface on, zero where there are none."""
    start = traces.vertical_axis.start
    data = traces["amplitude"][:, start:].astype(np.float32)
    time = traces.upper_burial_time(1.5 * _SEABED_MUTE)[:, start:]
    data[:, : time.shape[1]] *= np.clip(time * (1 / _SEABED_MUTE) - 0.5, 0, 1)
    silence_gaps(data)
    return data


def _live(data: np.ndarray, axis: int) -> np.ndarray:
    return np.maximum((data != 0).sum(axis, np.uint32), 1).astype(np.float32)


def _rms_amplitude(survey: np.ndarray, step: float) -> np.ndarray:
    """The survey's RMS amplitude against time."""
    power = np.square(survey, dtype=float).sum(axis=0) / _live(survey, axis=0)
    rms = np.sqrt(smooth(np.where(power > 0, power, np.nan), _BALANCE_WIDTH / step))
    if not np.isfinite(rms).any():
        return np.ones(len(rms))
    peak = np.nanmax(rms)
    return peak * np.maximum(bridge_gaps(rms / peak), 1e-4)


def _matching_gain(
    data: np.ndarray, synthetics: np.ndarray, rms: np.ndarray, step: float
) -> np.ndarray:
    """The slowly varying factor that gives the traces the strength of the wells' synthetics.

    Beyond the logs, changes in the survey's `rms` amplitude are kept, up to `_UNLOGGED_GAIN`.
    """
    known = np.isfinite(synthetics)
    wanted, present = (np.where(known, part, 0.0) ** 2 for part in (synthetics, data))
    overall = wanted.sum() / max(present.sum(), 1e-20)
    # Where few logs reach, the ratio passes to the overall one.
    prior_power = 0.1 * present.sum() / known.any(axis=0).sum()
    wanted, present = (
        smooth(part.sum(axis=0), _BALANCE_WIDTH / step) for part in (wanted, present)
    )
    gain = np.sqrt((wanted + prior_power * overall) / (present + prior_power + 1e-20))
    logged = np.flatnonzero(known.any(axis=0))
    nearest = np.clip(np.arange(len(gain)), logged[0], logged[-1])
    return gain[nearest] * np.clip(rms / rms[nearest], 1 / _UNLOGGED_GAIN, _UNLOGGED_GAIN)
