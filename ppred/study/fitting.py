"""One fit of the whole chain to a set of wells: what the final model and every blind fold share."""

from collections.abc import Sequence
from dataclasses import dataclass

from ppred.stages.chain import FittedRock
from ppred.stages.forecast import PressureModel
from ppred.stages.methods import COMBINED, METHODS
from ppred.stages.methods.choice import Choice
from ppred.stages.points import Points
from ppred.stages.pressure import PressurePlan, fit_pressure
from ppred.stages.readings import LOWER, TEST, UPPER, Control, Readings
from ppred.stages.rock import Rock
from ppred.stages.station import Station
from ppred.study.inputs import Inputs

UNCALIBRATED_METHOD = "eaton"


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted chain, with the points that it was fitted to."""

    rock: FittedRock
    pressure: PressureModel
    points: Points


def tests_of(station: Station) -> Readings:
    """A well's formation tests that carry no flag."""
    return Readings.of(station, station.well.tests.flagged(""), TEST)


def controls_of(rock: FittedRock, use_mud_weights: bool) -> list[Control]:
    """Each well with the readings that its traces cover."""
    controls = []
    for well, unseen in zip(rock.wells, rock.unseen, strict=True):
        station, seen = well.station, Rock(well.traces, rock.model)
        readings, muds = tests_of(station), station.well.mud_weights
        if use_mud_weights:
            readings += Readings.of(station, muds.flagged("", "loss"), UPPER)
            readings += Readings.of(station, muds.flagged("kick"), LOWER)
        covered = readings.covered(seen)
        controls.append(Control(well, seen, unseen, readings.where(covered)))
    return controls


def plan_of(inputs: Inputs, calibrated: bool) -> PressurePlan:
    """The methods to fit: those named, or every one; with no test, Eaton's alone."""
    study = inputs.study
    everything = [Choice(name) for name in METHODS]
    choices = study.choices or (everything if calibrated else [Choice(UNCALIBRATED_METHOD)])
    combine = COMBINED in study.methods if study.methods else calibrated
    stages = study.stages
    return PressurePlan(choices, combine, study.zones, stages.normal_trend, stages.pressure)


def fit_with(
    inputs: Inputs, rock: FittedRock, controls: Sequence[Control], plan: PressurePlan
) -> Fit:
    """Fit the pressure stage on a fitted rock model."""
    probes = [Rock(inputs.probes, rock.model)] if inputs.probes else [c.rock for c in controls]
    return Fit(rock, *fit_pressure(controls, probes, plan))
