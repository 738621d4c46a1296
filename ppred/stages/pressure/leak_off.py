"""Fitting the fracture pressure to the wells, for each method, since it rests on pore pressure."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ppred.stages import fracture
from ppred.stages.data.pressure_points import PressurePoints
from ppred.stages.data.survey_well import SurveyWell
from ppred.stages.data.traces import VerticalAxis
from ppred.stages.fracture import HELD, LEAK_OFF, LOST, FractureOptions, LeakOffs
from ppred.stages.pressure.model import PressureModel
from ppred.stages.property_volumes import PropertyVolumes


def with_fracture(
    model: PressureModel,
    rocks: Sequence[tuple[SurveyWell, PropertyVolumes]],
    vertical_axis: VerticalAxis,
    options: FractureOptions,
) -> PressureModel:
    """The model with a stress ratio for each of its methods. `rocks` are those at the wells."""
    wells = []
    for survey_well, rock in rocks:
        well = survey_well.well
        points = (
            PressurePoints.of(survey_well, well.leak_off.flagged(""), LEAK_OFF)
            + PressurePoints.of(survey_well, well.leak_off.flagged("fit"), HELD)
            + PressurePoints.of(survey_well, well.mud_weights.flagged("loss"), LOST)
        )
        if len(points):
            wells.append((points, model.apply(rock)))
    fits, levels = {}, vertical_axis.strata.count
    for name in model.methods:
        rows = [(np.empty(0, str), *np.empty((6, 0)))]
        for points, pressures in wells:
            rock, traces = pressures.rock, pressures.rock.traces
            fields = (pressures.pressure(name), rock.overburden, rock.burial, traces.level)
            pore, load, burial, level = (points.read(values, rock) for values in fields)
            x, y = traces.x[points.index], traces.y[points.index]
            rows.append((points.kind, x, y, level, burial, points.pressure - pore, load - pore))
        tests = LeakOffs(*map(np.concatenate, zip(*rows, strict=True)))
        fits[name] = fracture.fit(tests, levels, options)
    return replace(model, fracture=fits)
