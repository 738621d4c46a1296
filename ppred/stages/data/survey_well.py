"""A well among the traces that it passes through."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ppred.stages.data.traces import Traces
from ppred.stages.tie.search import PreparedTie
from ppred.wells.time_depth import TimeDepth, logs_in_time
from ppred.wells.well import Well


@dataclass(frozen=True, eq=False)
class SurveyWell:
    """All that one well brings to a fit. Nothing in it comes from another well.

    At measured depth `md[i]` the well is nearest to trace `index[i]`, and `on_survey[i]` says
    whether that is near enough to count. The logs are conditioned; `time_depth` is untied.
    """

    well: Well
    traces: Traces
    md: np.ndarray
    index: np.ndarray
    on_survey: np.ndarray
    time_depth: TimeDepth
    tie: PreparedTie | None = None
    _in_time: dict[bytes, "WellInTime"] = field(default_factory=dict, init=False)

    def locate(self, md: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The trace at each measured depth, and whether the well is on the survey there."""
        nearest = np.searchsorted((self.md[1:] + self.md[:-1]) / 2, md)
        return self.index[nearest], self.on_survey[nearest]

    def in_time(self, time_depth: TimeDepth | None = None) -> "WellInTime":
        """The logs on the traces' time axis, by a tied relation or else the well's own."""
        time_depth = time_depth or self.time_depth
        key = time_depth.twt.tobytes()
        if key not in self._in_time:
            logs = logs_in_time(self.well, time_depth, self.traces.vertical_axis.twt)
            self._in_time[key] = WellInTime(self, time_depth, logs, *self.locate(logs["md"]))
        return self._in_time[key]


@dataclass(frozen=True, eq=False)
class WellInTime:
    """A well's logs in time, and the trace that it is in at each sample."""

    survey_well: SurveyWell
    time_depth: TimeDepth
    logs: dict[str, np.ndarray]
    index: np.ndarray
    on_survey: np.ndarray

    @property
    def name(self) -> str:
        """The well's name."""
        return self.survey_well.well.name

    @property
    def group(self) -> str:
        """The group that it is held out with."""
        return self.survey_well.well.group

    @property
    def traces(self) -> Traces:
        """The traces that it passes through."""
        return self.survey_well.traces

    def along(self, values: np.ndarray) -> np.ndarray:
        """One curve down the path, from a field on the well's traces that ends with the axis."""
        count = values.shape[1]
        return values[self.index[-count:], np.arange(count)].astype(float)

    @cached_property
    def amplitude(self) -> np.ndarray:
        """The seismic along the path; NaN where the well is off the survey."""
        return np.where(self.on_survey, self.along(self.traces["amplitude"]), np.nan)

    @cached_property
    def measured_velocity(self) -> np.ndarray:
        """The sonic's velocity in m/s, or else the checkshot's; NaN above the surface."""
        sonic = self.logs["velocity"]
        velocity = np.where(np.isfinite(sonic), sonic, self.logs["checkshot_velocity"])
        if self.time_depth.source == "checkshot":  # its first shot fixes the mean velocity above
            above = np.cumsum(np.isfinite(velocity)) == 0
            step = self.traces.vertical_axis.step
            velocity[above] = (2 * np.gradient(self.logs["tvdss"], step))[above]
        return np.where(self.level > 0, velocity, np.nan)

    @cached_property
    def level(self) -> np.ndarray:
        """The stratigraphic level of each sample."""
        return self.along(self.traces.level)

    def on_levels(self, curve: np.ndarray) -> np.ndarray:
        """A curve in time, on the even levels."""
        return self.traces.vertical_axis.strata.on_levels(self.level, curve)

    @cached_property
    def places(self) -> tuple[np.ndarray, np.ndarray]:
        """x and y at each of the even levels."""
        levels = np.arange(self.traces.vertical_axis.strata.count)
        x, y = (
            np.interp(levels, np.maximum.accumulate(self.level), values[self.index])
            for values in (self.traces.x, self.traces.y)
        )
        return x, y


def read_at(values: np.ndarray, index: np.ndarray, position: np.ndarray) -> np.ndarray:
    """A field at points, each given by its trace and its fractional sample."""
    above = np.fmin(np.fmax(position, 0), values.shape[1] - 2).astype(int)
    upper, lower = values[index, above].astype(float), values[index, above + 1]
    return upper + (position - above) * (lower - upper)
