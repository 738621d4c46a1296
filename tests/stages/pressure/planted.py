"""A row of traces whose true velocity and density follow Bowers' curve, with wells in some."""

from dataclasses import replace

import numpy as np

from ppred.seismic.strata import Strata
from ppred.stages.chain import Stages
from ppred.stages.data.pressure_points import TEST, CalibrationWell, PressurePoints
from ppred.stages.pressure.fit import fit_pressure
from ppred.stages.pressure.methods.choice import Choice
from ppred.stages.pressure.options import PressureOptions, PressurePlan
from ppred.stages.property_volumes import PropertyVolumes, RockModel
from ppred.wells.well import Pressures
from tests.cubes.builders import TWT
from tests.stages.builders import BURIAL, SEABED, Earth, X

G = 9.80665e-6
# Up to 3 MPa in the west and 6 MPa in the east, below 0.7 s.
OVERPRESSURE = (3 + 3 * X[:, None] / X[-1]) * np.clip((TWT - 0.7) / 0.8, 0, None) ** 1.5
TESTED, DEEP = np.arange(120, 380, 36), slice(120, 375)
DRILLED, UNDRILLED = (0, 3, 5, 8), [1, 2, 4, 6, 7]


def _velocity(overpressure, faster):
    velocity, normal_stress = np.full(overpressure.shape, 1520.0), np.zeros(len(X))
    for n in range(1, len(TWT)):
        thickness = velocity[:, n - 1] * (BURIAL[n] - BURIAL[n - 1]) / 2
        normal_stress += G * (280 * velocity[:, n - 1] ** 0.26 - 1030) * thickness
        velocity[:, n] = faster[n] * (1520 + 120 * (normal_stress - overpressure[:, n]) ** 0.72)
    return velocity


class Field:
    """`faster` multiplies the velocity down a trace, and `horizons` are flat, at times in s."""

    def __init__(self, overpressure=OVERPRESSURE, faster=1.0, **horizons):
        self.earth = Earth(trend=_velocity(overpressure, np.broadcast_to(faster, TWT.shape)))
        self.pressure = G * 1030 * self.earth.tvdss + overpressure
        traces = self.earth.traces_with(velocity=self.earth.velocity, density=self.earth.density)
        times = np.tile(np.array([SEABED, *horizons.values()], "f4"), (len(X), 1))
        axis = replace(self.earth.axis, strata=Strata.typical_of(tuple(horizons), times, TWT[-1]))
        traces = replace(traces, vertical_axis=axis, horizon_times=times)
        self.rock = PropertyVolumes(traces, RockModel())

    def well(self, trace, samples=TESTED, error=0.0, kind=TEST):
        """A well with readings of one kind at these samples, `error` MPa above the truth."""
        rock = self.rock.take([trace])
        on_survey = replace(self.earth.survey_well(trace), traces=rock.traces)
        depth, pressure = self.earth.tvdss[trace, samples], self.pressure[trace, samples] + error
        points = PressurePoints.of(on_survey, Pressures(depth, pressure, ("",) * len(depth)), kind)
        return CalibrationWell(on_survey.in_time(), rock, rock, points)

    def fit(self, wells=None, methods=("bowers_velocity", "eaton"), temperature=None, **options):
        stages, choices = Stages(), [Choice(name) for name in methods]
        wells = wells or [self.well(trace) for trace in DRILLED]
        options, temperature = PressureOptions(**options), temperature or stages.temperature
        plan = PressurePlan(choices, True, {}, stages.normal_trend, options, temperature)
        return fit_pressure(wells, [self.rock], plan)

    def error(self, model, method="combined"):
        """Predicted minus true pressure in MPa."""
        return model.apply(self.rock).pressure(method) - self.pressure
