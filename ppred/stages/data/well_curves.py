"""Curves along the wells, kriged along the horizons onto any traces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ppred.seismic.kriging import WellCurves
from ppred.seismic.resample import look_up
from ppred.seismic.strata import Strata
from ppred.stages.data.survey_well import WellInTime
from ppred.stages.data.traces import Traces


def well_curves(
    wells: Sequence[WellInTime],
    curves: Sequence[np.ndarray],
    weights: Mapping[str, float],
    strata: Strata,
    correlation_range: float | None,
) -> WellCurves:
    """One curve in time for each well, on the stratigraphic levels.

    `weights` rate each well's tie. Without a `correlation_range`, in m, the likeliest is taken.
    """

    def rows(arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.reshape(arrays, (len(wells), strata.count))

    found = WellCurves(
        tuple(well.group for well in wells),
        rows([well.on_levels(curve) for well, curve in zip(wells, curves, strict=True)]),
        rows([well.places[0] for well in wells]),
        rows([well.places[1] for well in wells]),
        np.array([weights.get(well.name, 1.0) for well in wells]),
    )
    if correlation_range:
        return replace(found, correlation_range=correlation_range)
    return found.with_likeliest_range()


def kriged(curves: WellCurves, traces: Traces) -> np.ndarray:
    """The curves at every sample of the traces."""
    return look_up(curves.field.at(traces.x, traces.y), traces.level)
