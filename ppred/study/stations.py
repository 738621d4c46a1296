"""Placing each well on the survey, with its time-depth relation and its share of the tie."""

import logging
from dataclasses import replace

import numpy as np

from ppred.errors import InputError
from ppred.stages.background import integrated_depth
from ppred.stages.chain import Stages
from ppred.stages.station import Station
from ppred.stages.tie_search import prepare_tie
from ppred.stages.traces import Frame, Traces, pseudo_depth, time_to_surface
from ppred.study.schema import StudyWell
from ppred.study.survey import Survey
from ppred.wells.time_depth import TimeDepth, build_time_depth
from ppred.wells.well import Well

logger = logging.getLogger(__name__)

_STEP = 10.0  # m of measured depth
_MOST_TRACES = 32  # along one well, besides those at its tests


def stretch_of(frame: Frame) -> TimeDepth:
    """The time-depth relation of every well, where the input is in depth."""
    return TimeDepth(pseudo_depth(frame.twt), frame.twt, "depth")


def place_well(well: Well, spec: StudyWell, survey: Survey, key: str) -> Station:
    """Find the traces along a well. A well that is nowhere near one is refused."""
    measured = (well.logs.md, well.tests.md, well.mud_weights.md, well.leak_off.md)
    end = np.concatenate([[well.kb + 100.0], list(well.tops.values()), *measured]).max()
    md = np.union1d(np.arange(0.0, end + _STEP, _STEP), well.tests.md)
    x, y, _ = well.path.at(md)
    rows, columns, distance = survey.grid.nearest(x, y)
    on_survey = distance <= spec.max_distance + np.hypot(*survey.grid.spacing) / 2
    if not on_survey.any():
        raise InputError(_off_survey(well, spec, survey, key, float(distance.min())))
    logged = on_survey & (md >= np.concatenate([well.logs.md[:1], well.tests.md, [end]]).min())
    if (gap := distance[logged].max(initial=0)) > 2 * max(survey.grid.spacing):
        logger.warning(f"{well.name} is compared with traces up to {gap:,.0f} m from its path.")

    bins = np.column_stack([rows, columns])
    moves = np.flatnonzero(np.any(np.diff(bins, axis=0, prepend=-1) != 0, axis=1))
    if len(moves) > _MOST_TRACES:
        kept = moves[np.linspace(0, len(moves) - 1, _MOST_TRACES).round().astype(int)]
        nearest = kept[np.hypot(x[:, None] - x[kept], y[:, None] - y[kept]).argmin(axis=1)]
        bins = np.where(np.isin(md, well.tests.md)[:, None], bins, bins[nearest])
    distinct, index = np.unique(bins, axis=0, return_inverse=True)
    traces = survey.traces(*distinct.T)
    station = Station(well, traces, md, index.ravel(), on_survey, stretch_of(survey.frame))
    return station if survey.frame.stretched else replace(station, time_depth=_time_depth(station))


def with_tie(station: Station, spec: StudyWell, stages: Stages, survey: np.ndarray) -> Station:
    """The station with the slow part of its tie done. `survey` holds traces from all over."""
    well, twt = station.well, station.traces.frame.twt
    trace = station.placed().amplitude
    tie = prepare_tie(
        well, station.time_depth, twt, trace, stages.tie, stages.wavelet, spec.tie, survey
    )
    return replace(station, tie=tie)


def _time_depth(station: Station) -> TimeDepth:
    well, traces = station.well, station.traces
    frame = traces.frame
    surface = float(traces.surface[station.index[0]]) if well.surface is None else well.surface
    picks = []
    for number, name in enumerate(frame.strata.names, 1):
        if name in well.tops:
            (trace,), (on_survey,) = station.locate(np.array([well.tops[name]]))
            if on_survey:
                picks.append(
                    (float(well.path.at(well.tops[name])[2]), float(traces.knots[trace, number]))
                )
    start = (surface, time_to_surface(surface, frame.datum, frame.upper_velocity))
    return build_time_depth(well, start, _guide(station, traces), picks)


def _guide(station: Station, traces: Traces) -> TimeDepth | None:
    """The processing velocity at the well, less the bias that the well's own sonic shows."""
    if not traces.has("guide"):
        return None
    well, twt = station.well, traces.frame.twt
    sonic = well.logs.curves.get("velocity", np.full(len(well.logs.md), np.nan))
    md = well.logs.md[np.isfinite(sonic)]
    one = traces.take(station.locate(md[:1] if md.size else station.md[-1:])[0])
    velocity = np.exp(one["log_guide"])
    depth = integrated_depth(one, velocity)[0].astype(float)
    if md.size > 1:
        tvdss = well.path.at(md)[2]
        ratio = np.mean(1 / np.interp(tvdss, depth, velocity[0])) / np.nanmean(1 / sonic)
        trust = np.ptp(tvdss) / (np.ptp(tvdss) + 500.0)
        depth = integrated_depth(one, velocity * np.clip(ratio, 0.92, 1.08) ** trust)[0].astype(
            float
        )
    return TimeDepth(depth, twt)


def _off_survey(well: Well, spec: StudyWell, survey: Survey, key: str, distance: float) -> str:
    x, y = well.path.x[0], well.path.y[0]
    rows, columns = (np.array([0, size - 1]) for size in survey.grid.shape)
    corners = survey.grid.points(*np.meshgrid(rows, columns)).reshape(-1, 2)
    (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
    if survey.grid.nearest(y, x)[2] <= spec.max_distance:
        fix = "Its x and y look swapped."
    else:
        fix = f"Check its x and y and their unit, raise {key}.max_distance, or remove it."
    return (
        f"{key}: {well.name} at x {x:,.0f}, y {y:,.0f} is {distance:,.0f} m off "
        f"{survey.volume.path.name}, which spans x {west:,.0f} to {east:,.0f} and "
        f"y {south:,.0f} to {north:,.0f}. {fix}"
    )
