"""The background model: velocity and density at the frequencies that seismic lacks.

Each is a first estimate plus the wells' departures from it, kriged along the horizons. For velocity
that estimate is the processing velocity, or else a compaction trend; for density it is Gardner's
relation.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ppred.io.config import Density, Frequency, Length, Model
from ppred.physics.trends import Compaction
from ppred.physics.velocity import GARDNER_A, GARDNER_B, fit_gardner, gardner_density
from ppred.seismic.anisotropy import correction_trend
from ppred.seismic.kriging import WellCurves, smooth
from ppred.seismic.resample import add_looked_up, look_up, running_mean
from ppred.seismic.strata import LEVEL_STEP
from ppred.seismic.velocity_error import VelocityError
from ppred.stages.bodies import SALT, Bodies, logged_lithology
from ppred.stages.bodies import fit as fit_bodies
from ppred.stages.data.survey_well import WellInTime
from ppred.stages.data.traces import Traces, VerticalAxis
from ppred.stages.data.well_curves import kriged, well_curves
from ppred.stages.velocity_filter import fit_filter, velocity_cells

_BEYOND_A_LOG = 0.1 / LEVEL_STEP  # levels past its ends at which a log still counts as measured
_ASSUMED = ("replacement", "tops")  # time-depth relations that assume a velocity above the sonic
_NEAR_A_SAMPLE = 0.06  # s; gaps in the user's velocity up to about this long count as measured
_HALF_TRUSTED_LOG = 0.3 / LEVEL_STEP  # levels of log at which half of its mean departure is used
_FEWEST_FOR_GARDNER = 20  # samples that have both logs
_COMPACTED_NORMALLY = 1.0  # s below the top of the density logs; deeper rock may be undercompacted
_SHALLOW_FADE = 0.3  # s over which the shallow density correction falls by e


class BackgroundOptions(Model):
    """The low-frequency model."""

    high_cut: Annotated[Frequency, Field(ge=0.5, le=20)] = 8.0
    """The high cut of the well logs: the frequency at which their amplitude is halved."""
    correlation_range: Annotated[Length, Field(gt=0)] | None = None
    """The distance at which a well's correction has faded by half. Default: fitted."""
    surface_density: Annotated[Density, Field(ge=1100, le=2900)] | None = None
    """Density at the seabed or the ground. Default: fitted, near 1.7 g/cm3 or 2.0 on land."""
    gardner: tuple[Annotated[float, Field(gt=0)], Annotated[float, Field(ge=0, le=1)]] | None = None
    """a and b of density = a * velocity**b, in kg/m3 and m/s. Default: fitted to the logs."""
    filter_velocity: bool = True
    """Filter picking errors out of the processing velocity. The filter is fitted at the wells,
    and needs three of them."""
    anisotropy: Annotated[float, Field(ge=-0.1, le=0.4)] = 0.0
    """Thomsen's delta, used where no well measures it. In shale it is 0.03 to 0.15. Uncorrected,
    it makes the processing velocity too fast and the pressure too low."""
    bodies: Literal["auto", "salt", "carbonate", "none"] = "auto"
    """What a fast body in the velocity is made of. auto: salt at about the levels where a well met
    salt, and otherwise carbonate. none: do not look for bodies."""
    tie_tops: bool = True
    """Tie the depth conversion to the tops that are named as horizons."""
    reach: Annotated[Length, Field(gt=0)] | None = None
    """The former name of `correlation_range`."""

    @model_validator(mode="after")
    def _has_one_range(self) -> Self:
        if self.reach and self.correlation_range:
            raise ValueError("reach is the former name of correlation_range. Keep one of them.")
        return self

    @property
    def stated_range(self) -> float | None:
        """The correlation range in m, under either of its names."""
        return self.correlation_range or self.reach


@dataclass(frozen=True)
class Background:
    """The fitted model. The trends run on two-way time below the surface.

    `shallow` is ln(compaction trend / Gardner's density) above the logs, at each multiple of the
    level step. `logged` is the range of levels at which a well has a velocity.
    """

    velocity_trend: Compaction
    velocity_error: VelocityError | None
    gardner: tuple[float, float]
    shallow: np.ndarray
    logged: tuple[float, float]
    velocity: WellCurves
    density: WellCurves
    bodies: Bodies | None = None

    def without(self, *groups: str) -> "Background":
        """The model with these groups' logs left out of the kriging, for inner validation."""
        if set(self.velocity.groups) <= set(groups):
            return self
        velocity, density = self.velocity.without(*groups), self.density.without(*groups)
        return replace(self, velocity=velocity, density=density)

    def apply(self, traces: Traces) -> "BackgroundVolumes":
        """The model on these traces."""
        return BackgroundVolumes(self, traces)


class BackgroundVolumes:
    """A background model as (traces, samples). Density is computed only if it is asked for."""

    def __init__(self, model: Background, traces: Traces) -> None:
        self.model, self.traces = model, traces
        self.log_velocity = _log_velocity(
            model.velocity_trend, model.velocity_error, model.velocity, traces
        )
        """ln velocity in m/s; above the surface it keeps the surface's value."""
        self.body_excess = model.bodies.apply(traces, self.log_velocity) if model.bodies else None
        """What salt and carbonate bodies add to it; None if there are none."""
        self._log_density: np.ndarray | None = None

    @property
    def log_density(self) -> np.ndarray:
        """ln density in kg/m3."""
        if self._log_density is None:
            model, traces = self.model, self.traces
            values = kriged(model.density, traces)
            values += float(model.gardner[1]) * self.log_velocity
            shallow = model.shallow + np.log(model.gardner[0])
            add_looked_up(values, shallow, traces.upper_burial_time() * (1 / LEVEL_STEP))
            if model.bodies and self.body_excess is not None:
                values += model.bodies.density_change(
                    traces, self.log_velocity, self.body_excess, model.gardner
                )
            self._log_density = values
        return self._log_density

    @property
    def log_impedance(self) -> np.ndarray:
        """ln impedance in kg/m2/s."""
        return self.log_velocity + self.log_density


def is_supported(traces: Traces, background: Background | None) -> np.ndarray:
    """True in rock where a log, a processing velocity or the user's cube gives the velocity."""
    known = np.zeros_like(traces.in_rock)
    if background is not None:
        if traces.has("processing_velocity"):
            known = np.isfinite(traces["processing_velocity"])
        if not known.all():
            known |= (traces.level >= background.logged[0]) & (traces.level <= background.logged[1])
    if traces.has("velocity"):
        length = _NEAR_A_SAMPLE / traces.vertical_axis.step
        known |= np.isfinite(running_mean(traces["velocity"], traces.in_rock, length))
    return traces.in_rock & known


def prior_density(offshore: bool, surface: float | None) -> tuple[Compaction, Compaction]:
    """The prior of density against two-way time below the surface, and its standard deviation."""
    deviation = 1e-6 if surface else 0.03 if offshore else 0.06
    surface = surface or (1700.0 if offshore else 2000.0)
    return Compaction(surface, 2550.0, 1.2, 0.6), Compaction(deviation, 0.04, 0.6)


def fit(
    wells: Sequence[WellInTime],
    weights: Mapping[str, float],
    sample_traces: Traces,
    options: BackgroundOptions,
) -> Background:
    """Fit velocity, then density on that velocity. `weights` rate each well's tie."""
    vertical_axis = sample_traces.vertical_axis
    width = np.sqrt(np.log(2) / 2) / (np.pi * options.high_cut * vertical_axis.step)

    def low_passed(departures: Iterable[np.ndarray]) -> WellCurves:
        curves = [smooth(departure, width) for departure in departures]
        return well_curves(wells, curves, weights, vertical_axis.strata, options.stated_range)

    # Velocity: a first estimate, and the wells' departures from it.
    burial = [well.along(well.traces.burial_time) for well in wells]
    measured = [well.measured_velocity for well in wells]
    trend = _fit_velocity_trend(_joined(burial), _joined(measured), vertical_axis.offshore)
    from_processing = sample_traces.has("processing_velocity") and not sample_traces.has("velocity")
    filtered = from_processing and options.filter_velocity
    error = fit_filter(wells, measured, sample_traces) if filtered else None
    first = [well.along(_log_velocity(trend, error, None, well.traces)) for well in wells]
    velocity = low_passed(
        np.log(log) - estimate for log, estimate in zip(measured, first, strict=True)
    )
    logged = _logged_levels(velocity)
    if from_processing:
        velocity = replace(velocity, trend=correction_trend(velocity.values, options.anisotropy))
    else:
        velocity = replace(velocity, elsewhere=_mean_departure(velocity))
    if any(well.time_depth.source in _ASSUMED for well in wells):
        velocity = _with_assumed_velocity(velocity, wells, first, width)

    # Density: Gardner's relation on that velocity, and the wells' departures from it.
    gardner = options.gardner or _gardner_outside_salt(wells)
    bodies = None
    if options.bodies != "none":
        across = _log_velocity(trend, error, velocity, sample_traces)
        bodies = fit_bodies(wells, sample_traces, across, options.bodies)
    by_gardner = [
        _gardner_along(well, _log_velocity(trend, error, velocity, well.traces), gardner, bodies)
        for well in wells
    ]
    densities = [well.logs["density"] for well in wells]
    shallow = _fit_shallow(burial, densities, by_gardner, vertical_axis, options)
    density = low_passed(
        np.log(log / estimate) - look_up(shallow, time / LEVEL_STEP)[0]
        for log, estimate, time in zip(densities, by_gardner, burial, strict=True)
    )
    return Background(trend, error, gardner, shallow, logged, velocity, density, bodies)


def _logged_levels(departures: WellCurves) -> tuple[float, float]:
    """The first and last level that a well measures; an empty range if there is none."""
    covered = np.flatnonzero(np.isfinite(departures.values).any(axis=0))
    if not covered.size:
        return 1.0, 0.0
    return float(covered[0] - _BEYOND_A_LOG), float(covered[-1] + _BEYOND_A_LOG)


def _mean_departure(departures: WellCurves) -> float:
    """The wells' mean departure from the trend, shrunk towards zero if their logs are short."""
    count = np.count_nonzero(np.isfinite(departures.values).any(axis=0))
    if not count:
        return 0.0
    return float(count / (count + _HALF_TRUSTED_LOG) * np.nanmean(departures.values))


def _gardner_outside_salt(wells: Sequence[WellInTime]) -> tuple[float, float]:
    velocities = []
    for well in wells:
        salt = logged_lithology(well.logs, well.traces.vertical_axis.step)[SALT]
        velocities.append(np.where(salt, np.nan, well.logs["velocity"]))
    densities = [well.logs["density"] for well in wells]
    return fit_gardner_to_logs(_joined(velocities), _joined(densities))


def _gardner_along(
    well: WellInTime, log_velocity: np.ndarray, gardner: tuple[float, float], bodies: Bodies | None
) -> np.ndarray:
    """Gardner's density down a well, from ln velocity on its traces; in a body, the body's."""
    density = gardner_density(np.exp(well.along(log_velocity)), *gardner)
    if bodies is None or (excess := bodies.apply(well.traces, log_velocity)) is None:
        return density
    change = bodies.density_change(well.traces, log_velocity, excess, gardner)
    return density * np.exp(well.along(change))


def _with_assumed_velocity(
    departures: WellCurves,
    wells: Sequence[WellInTime],
    estimates: Sequence[np.ndarray],
    width: float,
) -> WellCurves:
    """Where no well has a log, the velocity that put the deeper logs at their times.

    The depth conversion is tied to those times, so any other velocity there would leave the
    velocity cube and the depth cube at odds. `estimates` are the first estimate's ln velocity.
    """
    values, unlogged = departures.values.copy(), np.isnan(departures.values).all(axis=0)
    for departure, well, estimate in zip(values, wells, estimates, strict=True):
        if well.time_depth.source in _ASSUMED and np.isfinite(departure).any():
            assumed = 2 * np.gradient(well.logs["tvdss"], well.traces.vertical_axis.step)
            curve = smooth(np.where(well.level > 0, np.log(assumed) - estimate, np.nan), width)
            gaps = unlogged & (
                np.arange(len(departure)) < np.flatnonzero(np.isfinite(departure))[-1]
            )
            departure[gaps] = well.on_levels(curve)[gaps]
    return replace(departures, values=values)


def fit_gardner_to_logs(velocity: np.ndarray, density: np.ndarray) -> tuple[float, float]:
    """Gardner's coefficients; the published ones where the two logs hardly overlap."""
    if np.isfinite(velocity * density).sum() < _FEWEST_FOR_GARDNER:
        return GARDNER_A, GARDNER_B
    return fit_gardner(velocity, density)


def _joined(curves: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.empty(0), *curves])


def _log_velocity(
    trend: Compaction, error: VelocityError | None, wells: WellCurves | None, traces: Traces
) -> np.ndarray:
    count = traces.vertical_axis.strata.count
    table = wells.field.at(traces.x, traces.y) if wells else np.zeros((len(traces), count), "f4")
    if error is not None:
        table -= error.at(velocity_cells(traces), count)
    values = look_up(table, traces.level)
    values += (
        traces["log_processing_velocity"]
        if traces.has("processing_velocity")
        else np.log(trend(traces.burial_time))
    )
    return values


def _fit_velocity_trend(burial: np.ndarray, velocity: np.ndarray, offshore: bool) -> Compaction:
    prior = Compaction(1600.0 if offshore else 2000.0, 5000.0, 3.0)
    return prior.fitted(burial, velocity, Compaction(0.03 if offshore else 0.25, 0.15, 0.7))


def _fit_shallow(
    burial: Sequence[np.ndarray],
    densities: Sequence[np.ndarray],
    by_gardner: Sequence[np.ndarray],
    vertical_axis: VerticalAxis,
    options: BackgroundOptions,
) -> np.ndarray:
    """Soft, shallow rock is lighter than Gardner's relation says: use a trend above the logs."""
    time, density, estimate = _joined(burial), _joined(densities), _joined(by_gardner)
    known = np.isfinite(density) & (time > 0)
    prior, deviation = prior_density(vertical_axis.offshore, options.surface_density)
    table = LEVEL_STEP * np.arange(vertical_axis.strata.count)
    if not known.any():
        soft = prior.surface / gardner_density(1600.0 if vertical_axis.offshore else 2000.0)
        return np.log(soft) * np.exp(-table / _SHALLOW_FADE)
    top = time[known].min()
    upper = known & (time < top + _COMPACTED_NORMALLY)
    trend = prior.fitted(time[upper], density[upper], deviation)
    order = np.argsort(time[time > 0])
    mean_estimate = np.interp(table, time[time > 0][order], estimate[time > 0][order])
    correction = smooth(np.log(trend(table) / mean_estimate), 3.0)
    at_top = np.interp(top, table, correction)
    return np.where(
        table < top, correction, at_top * np.exp(np.minimum(top - table, 0) / _SHALLOW_FADE)
    )
