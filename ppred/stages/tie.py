"""The wells' ties taken together: one phase for the survey, one wavelet, a verdict on each well."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ppred.seismic.wavelets import (
    least_squares_wavelet,
    reflectivity,
    rotate_phase,
    synthetic,
    wavelet_phase,
)
from ppred.stages.tie_search import PreparedTie
from ppred.stages.wavelet import WaveletOptions, read_wavelet, stated_phase, zero_phase_wavelet
from ppred.wells.alignment import PHASES, correlation, shifted
from ppred.wells.time_depth import TimeDepth

GOOD, FAIR = 0.7, 0.45
_WEIGHTS = {"good": 1.0, "fair": 0.6, "poor": 0.25, "none": 0.5}
_PHASE_SCATTER = 25.0  # degrees by which a well's phase usually differs from the survey's
_ENOUGH_FOR_LEAST_SQUARES = 1.0  # s of good tie


@dataclass(frozen=True)
class WellTie:
    """A well's tie. `shift` is its mean move in s, and `drift` the largest departure from that.

    `phase` runs from −180 to 180 degrees, and beyond 90 either way `polarity` is −1. A poor tie
    leaves `time_depth` as it was. `chance` is the correlation that an unrelated trace can reach.
    """

    correlation: float | None
    chance: float | None
    shift: float
    drift: float
    phase: float | None
    polarity: int | None
    window: tuple[float, float] | None
    quality: str
    weight: float
    time_depth: TimeDepth


@dataclass(frozen=True)
class TieFit:
    """The survey's wavelet with its phase in degrees, and each well's tie."""

    wavelet: np.ndarray
    kind: str
    phase: float
    wells: dict[str, WellTie]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class TieDisplay:
    """A tie to look at: curves on `twt`, and the correlation at further `lags` in s."""

    twt: np.ndarray
    synthetic: np.ndarray
    trace: np.ndarray
    lags: np.ndarray
    correlations: np.ndarray


def fit_ties(
    prepared: Sequence[PreparedTie], survey: np.ndarray, twt: np.ndarray, options: WaveletOptions
) -> TieFit:
    """Tie these wells. `survey` holds traces from across the survey, on `twt`."""
    step = float(twt[1] - twt[0])
    searched = [tie for tie in prepared if tie.alignments]
    near = np.ones(len(twt), bool)
    if searched:
        times = twt[np.any([tie.window for tie in searched], axis=0)]
        near = (twt > times[0] - 0.25) & (twt < times[-1] + 0.25)
    traces = np.vstack([survey, *(tie.trace for tie in searched)])[:, near]
    even = zero_phase_wavelet(options, traces, step)

    stated = stated_phase(options, step)
    trusted = [tie for tie in searched if _tie(tie, even, _best(tie)).quality != "poor"]
    phase = stated or 0.0
    if stated is None and trusted:
        phase = float(PHASES[np.argmax(sum(map(_support, trusted)))])
    chosen = {tie.name: _best(tie, phase, fixed=stated is not None) for tie in searched}
    wells = {tie.name: _tie(tie, even, chosen.get(tie.name)) for tie in prepared}

    kind = "statistical" if options.kind in ("auto", "least_squares") else options.kind
    wavelet = read_wavelet(options.file, step) if options.file else rotate_phase(even, phase)
    usable = [tie for tie in searched if wells[tie.name].quality != "poor"]
    good = step * sum(tie.window.sum() for tie in usable if wells[tie.name].quality == "good")
    by_choice = options.kind == "auto" and stated is None and good >= _ENOUGH_FOR_LEAST_SQUARES
    if usable and (options.kind == "least_squares" or by_choice):
        wavelet = least_squares_wavelet(
            [reflectivity(tie.log_impedance) for tie in usable],
            [tie.pulled(tie.trace, _lag(tie, chosen[tie.name])) for tie in usable],
            step,
            options.length,
            [wells[tie.name].weight for tie in usable],
        )
        kind, phase = "least_squares", wavelet_phase(wavelet)
    notes = tuple(_notes(wells, bool(trusted) or stated is not None))
    return TieFit(wavelet / np.abs(wavelet).max(), kind, phase, wells, notes)


def tie_display(tie: PreparedTie, fit: TieFit) -> TieDisplay | None:
    """The tied synthetic beside the trace; None if the well has no tie."""
    found = fit.wells.get(tie.name)
    if found is None or found.phase is None:
        return None
    model = synthetic(tie.log_impedance, rotate_phase(fit.wavelet, found.phase - fit.phase))
    source = (tie.time_depth.time_at(found.time_depth.depth_at(tie.twt)) - tie.twt[0]) / tie.step
    inside = np.interp(source, np.arange(len(model)), tie.window) > 0.5
    model = np.where(inside, shifted(model, source), np.nan)
    lags = 0.002 * np.arange(-50, 51)
    samples = np.arange(len(model))
    matches = [correlation(model, shifted(tie.trace, samples + lag / tie.step)) for lag in lags]
    return TieDisplay(tie.twt, model, tie.trace, lags, np.array(matches))


def _apart(phase: float) -> np.ndarray:
    return (PHASES - phase + 180) % 360 - 180


def _support(tie: PreparedTie) -> np.ndarray:
    assert tie.alignments is not None
    if tie.own.phase is not None:
        return -0.5 * (_apart(tie.own.phase) / 5) ** 2
    return tie.alignments.support


def _best(tie: PreparedTie, survey: float | None = None, fixed: bool = False) -> int:
    """The index of the well's phase, drawn towards the survey's."""
    if (stated := survey if fixed and tie.own.phase is None else tie.own.phase) is not None:
        return int(np.abs(_apart(stated)).argmin())
    pull = 0.0 if survey is None else 0.5 * (_apart(survey) / _PHASE_SCATTER) ** 2
    return int(np.argmax(_support(tie) - pull))


def _lag(tie: PreparedTie, index: int) -> np.ndarray:
    assert tie.alignments is not None
    return tie.lag(tie.alignments, index)


def _tie(tie: PreparedTie, even: np.ndarray, index: int | None) -> WellTie:
    if index is None:
        shift = tie.own.shift or 0.0
        moved = _moved(tie, np.full(len(tie.twt), shift))
        return WellTie(None, None, shift, 0.0, None, None, None, "none", _WEIGHTS["none"], moved)
    phase, lag = float(PHASES[index]), _lag(tie, index)
    match = correlation(tie.synthetic(rotate_phase(even, phase)), tie.pulled(tie.trace, lag))
    quality = "poor" if match < max(FAIR, tie.chance) else "good" if match >= GOOD else "fair"
    moves = quality != "poor" or tie.own.shift is not None
    within, times = lag[tie.window], (tie.twt + moves * lag)[tie.window]
    return WellTie(
        correlation=match,
        chance=tie.chance,
        shift=float(within.mean()),
        drift=float(np.abs(within - within.mean()).max()),
        phase=phase,
        polarity=1 if abs(phase) <= 90 else -1,
        window=(float(times[0]), float(times[-1])),
        quality=quality,
        weight=_WEIGHTS[quality],
        time_depth=_moved(tie, lag) if moves else tie.time_depth,
    )


def _moved(tie: PreparedTie, lag: np.ndarray) -> TimeDepth:
    """The relation moved by `lag`. The surface stays, and the unlogged top takes up the move."""
    before = tie.time_depth
    move = np.interp(before.twt, tie.twt, lag)
    logged = tie.twt[np.isfinite(tie.log_impedance)]
    room = max(logged[0] - before.twt[0] if logged.size else 0.0, 4 * np.abs(lag).max(), tie.step)
    move *= np.minimum((before.twt - before.twt[0]) / room, 1)
    return TimeDepth(before.tvdss, before.twt + move, before.source)


def _notes(wells: dict[str, WellTie], phase_known: bool) -> Iterator[str]:
    for name, tie in wells.items():
        if tie.quality == "poor":
            yield (
                f"{name} ties poorly (correlation {tie.correlation:.2f}; chance gives "
                f"{tie.chance:.2f}). Its time-depth is left as given, and it weighs less."
            )
        elif tie.quality == "none":
            yield f"{name} is not tied: its sonic and the seismic share too little time."
    if not phase_known:
        yield (
            "No well ties, so the wavelet is taken as zero-phase, with a peak for a rise in "
            "impedance. If that is wrong, set stages.wavelet.phase."
        )
