"""Blind validation: hide a well, fit the whole chain again, and predict it as before drilling."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np

from ppred.stages.background import top_misties
from ppred.stages.chain import FittedRock, fit_rock
from ppred.stages.forecast import PressureModel
from ppred.stages.inversion import Kind
from ppred.stages.points import depth_blocks
from ppred.stages.pressure import PressurePlan
from ppred.stages.readings import TEST, Control, Readings
from ppred.stages.rock import Rock, RockModel
from ppred.stages.station import PlacedWell
from ppred.study.fitting import Fit, controls_of, fit_with
from ppred.study.inputs import Inputs
from ppred.wells.alignment import correlation

BASELINES = ("hydrostatic", "depth_trend")
Scheme = Literal["leave_one_well_out", "depth_blocks", "none"]


@dataclass(frozen=True)
class Prediction:
    """One test by one method, in m and MPa. `fold` names what was held out with it."""

    well: str
    md: float
    method: str
    measured: float
    predicted: float
    p10: float
    p90: float
    tvdss: float
    zone: str
    fold: str
    hydrostatic: float
    normal_stress: float


@dataclass(frozen=True)
class InversionScore:
    """An inversion at a hidden well: RMS error in ln impedance, and the detail's correlation."""

    well: str
    method: str
    error: float
    correlation: float | None


@dataclass(frozen=True)
class Validation:
    """What the hidden wells showed. `misties` are tops minus horizons in m, by well."""

    scheme: Scheme = "none"
    blind: list[Prediction] = field(default_factory=list)
    inversions: list[InversionScore] = field(default_factory=list)
    misties: dict[str, dict[str, float]] = field(default_factory=dict)


def validate(
    inputs: Inputs, whole: Fit, plan: PressurePlan, progress: Callable[[int, int], None]
) -> tuple[Validation, list[tuple[RockModel, PressureModel]]]:
    """The blind results, and each fold's model. `whole` only says which tests can be scored."""
    controls, stages = whole.points.controls, inputs.study.stages
    groups = list(dict.fromkeys(control.well.group for control in controls))
    by_wells = whole.points.by_wells
    result, folds = Validation("leave_one_well_out" if by_wells else "none"), []
    for done, group in enumerate(groups if len(groups) > 1 else ()):
        progress(done, len(groups))
        hidden = [control for control in controls if control.well.group == group]
        others = [station for station in inputs.stations if station.well.group != group]
        rock = fit_rock(others, inputs.probes, stages)
        if inputs.probes is not None:
            _score_rock(inputs, rock, [control.well for control in hidden], result)
        if by_wells and any(len(control.tests) for control in hidden):
            fit = fit_with(inputs, rock, controls_of(rock, stages.pressure.mud_weights), plan)
            folds.append((rock.model, fit.pressure))
            for control in hidden:
                result.blind.extend(predict_tests(fit, control.well, control.tests, group))
    if not by_wells and len(whole.points.folds) > 1:
        result = replace(result, scheme="depth_blocks")
        for fit, hidden_tests, name in _by_depth_blocks(inputs, whole, plan):
            folds.append((fit.rock.model, fit.pressure))
            for control, tests in zip(controls, hidden_tests, strict=True):
                result.blind.extend(predict_tests(fit, control.well, tests, name))
    progress(len(groups), len(groups))
    return result, folds


def predict_tests(fit: Fit, well: PlacedWell, tests: Readings, fold: str) -> Iterator[Prediction]:
    """Every method and baseline at a well's tests, which are placed by the predicted depths.

    Of the well, only the traces at those tests are read.
    """
    if not len(tests):
        return
    used, index = np.unique(tests.index, return_inverse=True)
    rock = Rock(well.traces.take(used), fit.rock.model)
    forecast, tests = fit.pressure.on(rock), replace(tests, index=index)
    hydrostatic = tests.read(rock["hydrostatic"], rock)
    stress = tests.read(forecast.at.normal_stress, rock)
    names = ["", *fit.pressure.setting.zones]
    numbers = forecast.at.zone[index, np.rint(np.nan_to_num(tests.positions(rock))).astype(int)]
    nothing = np.full(len(tests), np.nan)
    found = {
        name: [
            tests.read(values, rock) for values in (forecast.pressure(name), *forecast.band(name))
        ]
        for name in fit.pressure.methods
    }
    found["hydrostatic"] = [hydrostatic, nothing, nothing]
    found["depth_trend"] = [_depth_trend(fit.points.controls, tests.tvdss), nothing, nothing]
    for name, (best, low, high) in found.items():
        for n in np.flatnonzero(np.isfinite(best + hydrostatic)):
            values = (tests.pressure[n], best[n], low[n], high[n], tests.tvdss[n])
            measured, predicted, p10, p90, tvdss = map(float, values)
            yield Prediction(
                well.name,
                float(tests.md[n]),
                name,
                measured,
                predicted,
                p10,
                p90,
                tvdss,
                names[numbers[n]],
                fold,
                float(hydrostatic[n]),
                float(stress[n]),
            )


def _depth_trend(controls: Sequence[Control], tvdss: np.ndarray) -> np.ndarray:
    """The straight line through the training tests; through the origin if they have no spread."""
    depth = np.concatenate([control.tests.tvdss for control in controls])
    pressure = np.concatenate([control.tests.pressure for control in controls])
    if not len(depth):
        return np.full(len(tvdss), np.nan)
    if np.ptp(depth) < 1.0:
        return tvdss * pressure.mean() / depth.mean()
    return np.polyval(np.polyfit(depth, pressure, 1), tvdss)


def _by_depth_blocks(
    inputs: Inputs, whole: Fit, plan: PressurePlan
) -> Iterator[tuple[Fit, list[Readings], str]]:
    """With tests in one well, hide a block of them at a time. That well's logs stay in."""
    controls = controls_of(whole.rock, inputs.study.stages.pressure.mud_weights)
    depth = np.concatenate([control.tests.tvdss for control in controls])
    blocks = depth_blocks(depth)
    for block in range(blocks.max() + 1):
        top, base = depth[blocks == block].min(), depth[blocks == block].max()
        within = [(c.readings.tvdss >= top) & (c.readings.tvdss <= base) for c in controls]
        pairs = list(zip(controls, within, strict=True))
        training = [replace(c, readings=c.readings.where(~held)) for c, held in pairs]
        hidden = [c.readings.where(held & (c.readings.kind == TEST)) for c, held in pairs]
        yield fit_with(inputs, whole.rock, training, plan), hidden, f"{top:.0f}-{base:.0f} m"


def _score_rock(
    inputs: Inputs, rock: FittedRock, hidden: list[PlacedWell], into: Validation
) -> None:
    """Compare a fold's depths and inversions with the hidden wells' tops and logs."""
    stages, inverter = inputs.study.stages, rock.model.inverter
    inverters = {}
    if inverter is not None and inputs.probes is not None:
        for kind in get_args(Kind) if stages.inversion.compare else (stages.inversion.method,):
            options = stages.inversion.model_copy(update={"method": kind})
            own = kind == stages.inversion.method
            inverters[kind] = (
                inverter
                if own
                else rock.invert(inputs.probes, options, stages.wavelet.time_varying)
            )
    for well in hidden:
        blind = Rock(well.traces, rock.model)
        into.misties[well.name] = top_misties(well, blind["tvdss"])
        if not inverters:
            continue
        truth = np.log(well.logs["impedance"]) - well.along(blind["log_impedance_background"])
        known = np.isfinite(truth + well.amplitude)
        if known.sum() < 20:
            continue
        into.inversions.append(InversionScore(well.name, "background", _rms(truth[known]), None))
        for kind, trial in inverters.items():
            model = replace(rock.model, inverter=trial)
            detail = well.along(Rock(well.traces, model)["relative_impedance"])[known]
            error, match = _rms(truth[known] - detail), correlation(truth[known], detail)
            into.inversions.append(InversionScore(well.name, kind, error, match))


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))
