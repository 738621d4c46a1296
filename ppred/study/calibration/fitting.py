"""One fit of the whole chain to a set of wells: what the final model and every blind fold share."""

from collections.abc import Sequence
from dataclasses import dataclass

from ppred.stages.chain import FittedRock
from ppred.stages.data.pressure_points import LOWER, TEST, UPPER, CalibrationWell, PressurePoints
from ppred.stages.data.survey_well import SurveyWell
from ppred.stages.pressure.fit import fit_pressure
from ppred.stages.pressure.methods import COMBINED, METHODS
from ppred.stages.pressure.methods.choice import Choice
from ppred.stages.pressure.model import PressureModel
from ppred.stages.pressure.options import PressurePlan
from ppred.stages.property_volumes import PropertyVolumes
from ppred.study.inputs.read import Inputs

UNCALIBRATED_METHOD = "eaton"


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted chain, with its wells."""

    rock: FittedRock
    wells: Sequence[CalibrationWell]
    pressure: PressureModel


def tests_of(survey_well: SurveyWell) -> PressurePoints:
    """A well's formation tests that carry no flag."""
    return PressurePoints.of(survey_well, survey_well.well.tests.flagged(""), TEST)


def calibration_wells_of(rock: FittedRock, use_mud_weights: bool) -> list[CalibrationWell]:
    """Each well with the readings that its traces cover."""
    calibration_wells = []
    for well, unseen in zip(rock.wells, rock.unseen, strict=True):
        survey_well, seen = well.survey_well, PropertyVolumes(well.traces, rock.model)
        pressure_points, muds = tests_of(survey_well), survey_well.well.mud_weights
        if use_mud_weights:
            pressure_points += PressurePoints.of(survey_well, muds.flagged("", "loss"), UPPER)
            pressure_points += PressurePoints.of(survey_well, muds.flagged("kick"), LOWER)
        # Mud is evidence wherever there is a trace, even beyond the sonic log.
        covered = pressure_points.covered(seen, logged=pressure_points.kind == TEST)
        calibration_wells.append(
            CalibrationWell(well, seen, unseen, pressure_points.where(covered))
        )
    return calibration_wells


def plan_of(inputs: Inputs, calibrated: bool) -> PressurePlan:
    """The methods to fit: those named, or every one; with no test, Eaton's alone."""
    study = inputs.study
    everything = [Choice(name) for name in METHODS]
    choices = study.choices or (everything if calibrated else [Choice(UNCALIBRATED_METHOD)])
    combine = COMBINED in study.methods if study.methods else calibrated
    stages = study.stages
    return PressurePlan(
        choices, combine, study.zones, stages.normal_trend, stages.pressure, stages.temperature
    )


def fit_with(
    inputs: Inputs,
    rock: FittedRock,
    calibration_wells: Sequence[CalibrationWell],
    plan: PressurePlan,
) -> Fit:
    """Fit the pressure stage on a fitted rock model."""
    sample_traces = (
        [PropertyVolumes(inputs.sample_traces, rock.model)]
        if inputs.sample_traces
        else [c.rock for c in calibration_wells]
    )
    return Fit(rock, calibration_wells, fit_pressure(calibration_wells, sample_traces, plan))
