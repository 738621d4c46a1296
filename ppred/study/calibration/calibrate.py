"""Calibrating a study: the fit to all wells, its blind test, the choice of method and its band."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ppred.compute.workers import Workers
from ppred.errors import InputError
from ppred.seismic.strata import Strata
from ppred.stages.chain import FittedRock, RockFit, Stages, fit_rock, place_wells
from ppred.stages.data.pressure_points import CalibrationWell
from ppred.stages.data.survey_well import SurveyWell
from ppred.stages.pressure.leak_off import with_fracture
from ppred.stages.pressure.methods import COMBINED, METHODS
from ppred.stages.pressure.methods.base import Method
from ppred.stages.pressure.model import PressureModel
from ppred.stages.pressure.options import PressurePlan
from ppred.stages.property_volumes import PropertyVolumes
from ppred.stages.tie.search import PreparedTie
from ppred.study.calibration.blind_test import (
    Prediction,
    RockFits,
    Validation,
    plan_blind_test,
    predict_tests,
)
from ppred.study.calibration.fitting import (
    calibration_wells_of,
    fit_with,
    plan_of,
)
from ppred.study.calibration.scores import Score, score
from ppred.study.calibration.selection import rmse_after_selection, select_method
from ppred.study.inputs.read import Inputs, cube_files
from ppred.study.inputs.survey_wells import with_tie
from ppred.study.progress import Progress
from ppred.study.requests import refuse_unmet
from ppred.study.schema import StudyWell


@dataclass(frozen=True)
class Calibration:
    """Everything that was fitted, and how it scored: enough to apply it again.

    It holds for traces of sample interval `step` s that have `inputs`, in depth if `stretched`.
    `selection_rmse` is the blind error in MPa that allows for having chosen the method.
    """

    strata: Strata
    step: float
    stretched: bool
    inputs: tuple[str, ...]
    rock: RockFit
    pressure: PressureModel
    selected: str
    validation: Validation
    fitted: list[Prediction]
    selection_rmse: float | None = None


def score_of(rows: Sequence[Prediction], method: str) -> Score | None:
    """One method's statistics."""
    own = [row for row in rows if row.method == method]
    return score([row.measured for row in own], [row.predicted for row in own])


def tie_wells(inputs: Inputs, progress: Progress, workers: Workers | None = None) -> Inputs:
    """The inputs with each well's own search for a tie done, once for all the folds."""
    if inputs.sample_traces is None or not inputs.sample_traces.has("amplitude"):
        return inputs
    survey, stages = inputs.sample_traces["amplitude"], inputs.study.stages
    for survey_well in inputs.survey_wells:  # read here, so that no worker reads them again
        survey_well.traces["amplitude"]
    ties = (workers or Workers()).map(
        partial(_search_for_tie, stages, survey),
        list(zip(inputs.survey_wells, inputs.study.wells, strict=True)),
        lambda done, total: progress("Tying wells", done, total) if total else None,
    )
    return with_ties(inputs, ties)


def with_ties(inputs: Inputs, ties: Sequence[PreparedTie | None]) -> Inputs:
    """The inputs with these searches, one for each well."""
    pairs = zip(inputs.survey_wells, ties, strict=True)
    return replace(inputs, survey_wells=[replace(own, tie=tie) for own, tie in pairs])


def calibrate(inputs: Inputs, progress: Progress, workers: Workers | None = None) -> Calibration:
    """Fit, validate and select. It reads only the traces at the wells, and a few more."""
    return calibrate_reusing(inputs, None, progress, workers or Workers())[0]


def calibrate_reusing(
    inputs: Inputs,
    earlier: RockFits | None,
    progress: Progress,
    workers: Workers,
) -> tuple[Calibration, RockFits]:
    """The calibration and its rock fits. `earlier` fits to the same inputs are not made again."""
    study, vertical_axis = inputs.study, inputs.vertical_axis
    if earlier:
        rock = place_wells(earlier.whole, inputs.survey_wells, vertical_axis)
    else:
        rock = fit_rock(inputs.survey_wells, inputs.sample_traces, study.stages)
    wells, plan = _wells_and_plan(inputs, rock)
    blind_test = plan_blind_test(inputs, rock, wells, plan, earlier.folds if earlier else ())
    fits: list[Callable[[], Any]] = [partial(_fit_to_all, inputs, rock, wells, plan)]
    (pressure, fitted), *results = workers.map(
        partial(call_with_methods, dict(METHODS)),
        fits + blind_test.folds,
        lambda done, total: progress("Blind tests", done, total),
        cube_files(inputs),
    )
    places = (
        [inputs.sample_traces]
        if inputs.sample_traces
        else [survey_well.traces for survey_well in inputs.survey_wells]
    )
    names = tuple(sorted(places[0].source.names))
    calibration = Calibration(
        vertical_axis.strata,
        vertical_axis.step,
        vertical_axis.stretched,
        names,
        rock.fit,
        pressure,
        "",
        blind_test.validation(results),
        fitted,
    )
    rocks = earlier or RockFits(rock.fit, [own.rock for own in results if own.rock])
    return with_selection(calibration, study.stages.pressure.select), rocks


def with_selection(calibration: Calibration, asked: str | None) -> Calibration:
    """The calibration with the method that is `asked` for, or else that its scores favour."""
    pressure, blind = calibration.pressure, calibration.validation.blind
    # With too few tests to hold any out, a method must at least meet those that there are.
    selected = select_method(pressure, blind or calibration.fitted, asked)
    rmse = rmse_after_selection(pressure, blind, asked)
    return replace(calibration, selected=selected, selection_rmse=rmse)


def with_new_fracture(calibration: Calibration, inputs: Inputs) -> Calibration:
    """The calibration of these inputs, with the fracture pressure that their study now asks for."""
    axis, options = inputs.vertical_axis, inputs.study.stages.fracture
    model = calibration.rock.on(axis)
    rocks = [(own, PropertyVolumes(own.traces, model)) for own in inputs.survey_wells]
    return replace(calibration, pressure=with_fracture(calibration.pressure, rocks, axis, options))


def fit_to_all_wells(inputs: Inputs) -> None:
    """Fit the whole chain, only to refuse what the study asks for and the fit cannot give."""
    rock = fit_rock(inputs.survey_wells, inputs.sample_traces, inputs.study.stages)
    _fit_to_all(inputs, rock, *_wells_and_plan(inputs, rock))


def call_with_methods(methods: dict[str, Method], function: Callable[[], Any]) -> Any:
    """Call `function` on a worker, where the user's own `methods` may be unknown."""
    METHODS.update(methods)
    return function()


def _search_for_tie(
    stages: Stages, survey: np.ndarray, well: tuple[SurveyWell, StudyWell]
) -> PreparedTie | None:
    return with_tie(*well, stages, survey).tie


def _wells_and_plan(inputs: Inputs, rock: FittedRock) -> tuple[list[CalibrationWell], PressurePlan]:
    wells = calibration_wells_of(rock, inputs.study.stages.pressure.mud_weights)
    return wells, plan_of(inputs, calibrated=any(len(own.tests) for own in wells))


def _fit_to_all(
    inputs: Inputs, rock: FittedRock, wells: Sequence[CalibrationWell], plan: PressurePlan
) -> tuple[PressureModel, list[Prediction]]:
    """The pressure model of all the wells, and its predictions of their tests."""
    study, fit = inputs.study, fit_with(inputs, rock, wells, plan)
    if not fit.pressure.methods:
        reasons = "; ".join(f"{name}: {reason}" for name, reason in fit.pressure.skipped.items())
        raise InputError(
            f"methods: none can run ({reasons}). Choose others, or add what they need."
        )
    refuse_unmet(inputs, rock.model, fit.pressure)
    fitted = [row for c in wells for row in predict_tests(fit, c.well, c.tests, c.well.group)]
    skipped = fit.pressure.skipped
    if not study.methods and not fit.pressure.calibrated:
        others = [name for name in (*METHODS, COMBINED) if name not in fit.pressure.methods]
        skipped = dict.fromkeys(others, "there is no usable test to calibrate to")
    pressure = replace(fit.pressure, skipped=skipped)
    rocks = [(own.well.survey_well, own.rock) for own in wells]
    return with_fracture(pressure, rocks, inputs.vertical_axis, study.stages.fracture), fitted
