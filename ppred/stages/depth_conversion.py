"""Depth conversion: the integral of the velocity, plus the wells' kriged misties."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ppred.seismic.gaps import bridge_gaps
from ppred.seismic.kriging import WellCurves, smooth
from ppred.seismic.resample import integral, look_up
from ppred.stages.data.survey_well import WellInTime
from ppred.stages.data.traces import Traces, VerticalAxis, pseudo_depth, time_to_surface
from ppred.stages.data.well_curves import kriged, well_curves

LARGEST_MISTIE = 75.0  # m; more is a wrong pick, not a wrong velocity
_LOG_WIDTH, _TOP_WIDTH = 0.04, 0.02  # s: standard deviations of the smoothing of the misties


@dataclass(frozen=True)
class DepthConversion:
    """`misties` hold each well's depth minus the integrated one, in m; None with no well."""

    misties: WellCurves | None = None

    def without(self, *groups: str) -> "DepthConversion":
        """The conversion with these groups of wells left out, unless there is no other."""
        if self.misties is None or set(self.misties.groups) <= set(groups):
            return self
        return DepthConversion(self.misties.without(*groups))

    def apply(self, traces: Traces, velocity: np.ndarray) -> np.ndarray:
        """Depth in m below sea level of traces in time, from their velocity in m/s."""
        depth = integrated_depth(traces, velocity)
        if self.misties is not None:
            mistie = kriged(self.misties, traces)
            traces.fill_above_surface(mistie, 0.0)
            depth += mistie
        return depth


def fit(
    wells: Sequence[WellInTime],
    velocities: Sequence[np.ndarray],
    weights: Mapping[str, float],
    vertical_axis: VerticalAxis,
    correlation_range: float | None = None,
    tie_tops: bool = True,
) -> DepthConversion:
    """Tie the conversion to the wells' time-depth relations and, with `tie_tops`, their tops.

    `velocities` hold the velocity that will be integrated, in m/s, on each well's traces.
    """
    misties = [_mistie(w, v, tie_tops) for w, v in zip(wells, velocities, strict=True)]
    strata = vertical_axis.strata
    return DepthConversion(well_curves(wells, misties, weights, strata, correlation_range))


def depth_below(
    twt: np.ndarray, velocity: np.ndarray, start: np.ndarray, upper_velocity: float | np.ndarray
) -> np.ndarray:
    """Depth in m below the time `start` (traces, 1) in s, above which `upper_velocity` holds."""
    step = float(twt[-1] - twt[0]) / (len(twt) - 1)
    depth = integral(velocity, step / 2)
    depth -= look_up(depth, (start - twt[0]) / step)
    top = np.searchsorted(twt, start.max(), side="right")
    above = twt[:top].astype(np.float32) - start
    np.copyto(depth[:, :top], above * (upper_velocity / 2), where=above <= 0)
    return depth


def integrated_depth(traces: Traces, velocity: np.ndarray) -> np.ndarray:
    """Depth in m below sea level by integrating `velocity` from the surface, with no tie."""
    vertical_axis = traces.vertical_axis
    # Statics have taken off the rock above the datum, so there the integral starts at time zero.
    start = np.maximum(traces.horizon_times[:, :1], 0)
    depth = depth_below(vertical_axis.twt, velocity, start, vertical_axis.upper_velocity)
    depth += np.maximum(traces.surface[:, None], -vertical_axis.datum)
    return depth


def depth_of_axis(traces: Traces) -> np.ndarray:
    """Depth in m below sea level of input that is in depth already."""
    return np.tile(pseudo_depth(traces.vertical_axis.twt).astype(np.float32), (len(traces), 1))


def integrated_time(traces: Traces, velocity: np.ndarray) -> np.ndarray:
    """Two-way time in s of input in depth, by integrating the slowness from the surface."""
    vertical_axis = traces.vertical_axis
    velocity = np.where(traces.in_rock, velocity, vertical_axis.upper_velocity)
    time = integral(np.gradient(pseudo_depth(vertical_axis.twt)) * 2 / velocity, 1.0)
    at_surface = look_up(
        time, (traces.horizon_times[:, :1] - vertical_axis.twt[0]) / vertical_axis.step
    )
    above = time_to_surface(
        traces.surface[:, None], vertical_axis.datum, vertical_axis.upper_velocity
    )
    return time - at_surface + above


def top_misties(well: WellInTime, tvdss: np.ndarray) -> dict[str, float]:
    """For each horizon that the well has a top of: the top's depth minus the horizon's, in m."""
    vertical_axis, source = well.traces.vertical_axis, well.survey_well.well
    misties = {}
    for number, name in enumerate(vertical_axis.strata.names, 1):
        if name in source.tops:
            (trace,), (on_survey,) = well.survey_well.locate(np.array([source.tops[name]]))
            time = well.traces.horizon_times[trace, number]
            if on_survey and time <= vertical_axis.twt[-1]:
                predicted = np.interp(time, vertical_axis.twt, tvdss[trace])
                misties[name] = float(source.path.at(source.tops[name])[2] - predicted)
    return misties


def _mistie(well: WellInTime, velocity: np.ndarray, tie_tops: bool) -> np.ndarray:
    """The well's depth minus the integrated one; it grows from zero at the surface."""
    vertical_axis = well.traces.vertical_axis
    known = np.isfinite(well.measured_velocity)
    if vertical_axis.stretched:
        return np.full(len(vertical_axis.twt), np.nan)
    depth = integrated_depth(well.traces, velocity)
    mistie = np.where(known, well.logs["tvdss"] - well.along(depth), np.nan)
    mistie = bridge_gaps(
        np.where(well.level > 0, smooth(mistie, _LOG_WIDTH / vertical_axis.step), 0.0)
    )
    misties = top_misties(well, depth + mistie) if tie_tops else {}
    tied = {
        vertical_axis.strata.level_of(n): m for n, m in misties.items() if abs(m) <= LARGEST_MISTIE
    }
    if not known.any() and not tied:
        return np.full(len(vertical_axis.twt), np.nan)
    # Tops a few samples apart with opposite errors must not fold the depth axis.
    to_tops = np.interp(well.level, [0.0, *tied], [0.0, *tied.values()])
    return mistie + smooth(to_tops, _TOP_WIDTH / vertical_axis.step)
