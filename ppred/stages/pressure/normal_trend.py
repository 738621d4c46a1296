"""Normal compaction trends: fitted in the normally pressured section, and carried down."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ppred.io.config import Frequency, Length, Model, Resistivity, Velocity
from ppred.logs.water import resistivity_at
from ppred.physics.trends import equivalent_depth, normal_velocity
from ppred.physics.velocity import gardner_density
from ppred.stages.pressure.onset import DEFAULT_LENGTH, OnsetLimits, TrendPrior, fit_velocity_trend
from ppred.stages.pressure.shale_points import ShalePoints
from ppred.stages.pressure.temperature import Geotherm
from ppred.stages.property_volumes import PropertyVolumes
from ppred.statistics import robust_line

_SHALE_MATRIX = 5000.0  # m/s
_REFERENCE_TEMPERATURE = 25.0  # degC
_SURELY_NORMAL = 1000.0  # m of burial above which overpressure is the exception
_FEWEST_POINTS = 8

_PositiveLength = Annotated[Length, Field(gt=0)]


class NormalOptions(Model):
    """Normal compaction trends. Depths here are below the seabed or the ground."""

    top: Annotated[Length, Field(ge=0)] = 50.0
    """The top of the interval that the trends are fitted in."""
    base: Annotated[Length, Field(gt=0)] | None = None
    """Its base. Default: in each well, from its tests, its mud and the shale of all the wells."""
    shale_cutoff: Annotated[float, Field(ge=0, lt=1)] = 0.5
    """The least shale volume of a shale point. A well with little shale uses all its rock."""
    surface_velocity: Annotated[Velocity, Field(ge=1000, le=6000)] | None = None
    """Fixes the velocity trend's value at the surface."""
    matrix_velocity: Annotated[Velocity, Field(ge=2000, le=8000)] | None = None
    """Fixes the value that it tends to. Default: 5000 m/s, or more in faster rock."""
    compaction_length: Annotated[Length, Field(gt=0)] | None = None
    """Fixes the depth over which its excess slowness falls by e."""
    frequency: tuple[Frequency, float] | None = None
    """Fixes the frequency trend, at the surface and in Hz per second, for the printed relations."""
    resistivity: tuple[Annotated[Resistivity, Field(gt=0)], _PositiveLength] | None = None
    """Fixes the resistivity trend: its value at the surface, and the depth of one e-fold."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.base is not None and self.base <= self.top:
            raise ValueError("base must be below top. Both are depths below the seabed or ground.")
        if (self.surface_velocity or 0) >= (self.matrix_velocity or np.inf):
            raise ValueError("surface_velocity must be less than matrix_velocity.")
        return self


@dataclass(frozen=True)
class NormalTrend:
    """The trends, and for each well the burial in m down to which it was taken as normal.

    Frequency is a line on two-way time below the surface. ln resistivity is a line on burial: at
    25 degC if `resistivity_corrected`, and otherwise as logged. `stress` tabulates the normal
    effective stress in MPa at `burial`.
    """

    surface_velocity: float
    matrix_velocity: float
    rate: float
    frequency: tuple[float, float] | None
    resistivity: tuple[float, float] | None
    burial: np.ndarray
    stress: np.ndarray
    normal_to: dict[str, float]
    notes: tuple[str, ...] = ()
    geotherm: Geotherm = field(default_factory=Geotherm)
    resistivity_corrected: bool = False

    def velocity(self, burial: np.ndarray) -> np.ndarray:
        """The normal velocity in m/s."""
        return normal_velocity(burial, self.surface_velocity, self.matrix_velocity, self.rate)

    def depth_of(self, velocity: np.ndarray) -> np.ndarray:
        """The burial at which normal rock has this velocity."""
        return equivalent_depth(velocity, self.surface_velocity, self.matrix_velocity, self.rate)

    def normal_resistivity(self, burial: np.ndarray) -> np.ndarray:
        """The normal resistivity in ohm.m, at formation temperature."""
        assert self.resistivity is not None
        line = np.exp(self.resistivity[0] + self.resistivity[1] * burial)
        return line * _heating(self.geotherm, burial) if self.resistivity_corrected else line

    def value(self, predictor: str, rock: PropertyVolumes) -> np.ndarray:
        """What a predictor other than velocity would be in normal rock."""
        if predictor == "mean_frequency" and self.frequency:
            surface, slope = self.frequency
            return np.maximum(surface + slope * rock.traces.burial_time, 0.1 * surface)
        if predictor in ("smooth_q", "interval_frequency"):
            absorption, time = rock.model.absorption, rock.traces.burial_time
            assert absorption is not None
            level = predictor == "smooth_q"
            return np.full_like(time, absorption.q) if level else absorption.frequency(time, 0.0)
        if predictor == "resistivity" and self.resistivity:
            return self.normal_resistivity(rock.burial)
        if predictor == "porosity":
            return np.ones_like(rock.burial)
        velocity = self.velocity(rock.burial)
        density = gardner_density(velocity)
        return density if predictor == "density" else density * velocity


def fit_normal_trend(
    points: Sequence[ShalePoints],
    limits: Sequence[OnsetLimits],
    offshore: bool,
    geotherm: Geotherm,
    options: NormalOptions,
) -> NormalTrend:
    """Fit the velocity trend with each well's onset, and the other trends above those onsets."""

    def pooled(key: str) -> np.ndarray:
        own = (well.values.get(key, well.burial * np.nan) for well in points)
        return np.concatenate([np.empty(0), *own])

    burial = np.concatenate([np.empty(0), *(well.burial for well in points)])
    prior, shale = _prior(pooled("velocity"), offshore, options), points
    if options.base:
        limits = [OnsetLimits(options.base, options.base)] * len(points)
        shale = [_above(well, options.base) for well in points]
    surface, rate, onsets = fit_velocity_trend(shale, limits, prior, options.top)
    rate = 1 / options.compaction_length if options.compaction_length else rate
    normal = burial >= options.top
    normal &= burial <= np.repeat(onsets, [len(well.burial) for well in points])

    line = _straight(pooled("time")[normal], pooled("mean_frequency")[normal], 0.15)
    frequency = options.frequency or (line if line and line[1] < 0 else None)  # rock only absorbs
    resistivity: tuple[float, float] | None
    if options.resistivity:
        resistivity = (float(np.log(options.resistivity[0])), 1 / options.resistivity[1])
    else:
        corrected = pooled("resistivity") / _heating(geotherm, burial)
        line = _straight(burial[normal], np.log(corrected[normal]), 200.0)
        resistivity = line if line and line[1] > 0 else None  # a fall is salinity, not compaction
    return NormalTrend(
        options.surface_velocity or surface,
        prior.matrix_velocity,
        max(rate, 1e-9 if options.compaction_length else 0.05 / DEFAULT_LENGTH),
        frequency,
        resistivity,
        *_normal_stress(burial, pooled("stress")),
        {well.name: onset for well, onset in zip(points, onsets, strict=True)},
        _notes(burial[normal], limits, options),
        geotherm,
        not options.resistivity,
    )


def _heating(geotherm: Geotherm, burial: np.ndarray) -> np.ndarray:
    """Resistivity at formation temperature over that at 25 degC, by Arps' relation."""
    return np.asarray(resistivity_at(geotherm.at(burial), 1.0, _REFERENCE_TEMPERATURE))


def _above(well: ShalePoints, base: float) -> ShalePoints:
    keep = well.burial <= base
    return ShalePoints(well.name, well.burial[keep], {k: v[keep] for k, v in well.values.items()})


def _prior(velocity: np.ndarray, offshore: bool, options: NormalOptions) -> TrendPrior:
    """Seabed mud has a velocity near 1,600 m/s. On land, erosion may have bared any rock."""
    fastest = float(np.percentile(velocity, 95)) if velocity.size else 0.0
    least = max(_SHALE_MATRIX, 1.2 * fastest, 1.2 * (options.surface_velocity or 0))
    matrix = options.matrix_velocity or least
    surface = options.surface_velocity or min(1600 if offshore else 2200, 0.9 * matrix)
    mean = [np.log(1 / surface - 1 / matrix), 1 / (options.compaction_length or DEFAULT_LENGTH)]
    sd = np.array([0.08 if offshore else 0.5, 0.4 / DEFAULT_LENGTH])
    sd[[options.surface_velocity is not None, options.compaction_length is not None]] *= 1e-6
    return TrendPrior(matrix, np.array(mean), sd)


def _normal_stress(burial: np.ndarray, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    table, known = np.arange(0.0, 12_001.0, 100.0), np.isfinite(stress)
    order = np.argsort(burial[known])
    gradients = (stress / np.maximum(burial, 1))[known][order]
    gradient = np.interp(table, burial[known][order], gradients) if known.any() else 0.011
    return table, np.maximum.accumulate(table * gradient)


def _notes(
    normal: np.ndarray, limits: Sequence[OnsetLimits], options: NormalOptions
) -> tuple[str, ...]:
    """What the user must be told of the shale, at burials `normal`, that the trend rests on."""
    if options.surface_velocity and options.compaction_length:
        return ()
    if len(normal) < _FEWEST_POINTS:
        return (
            "Almost no normally pressured shale was logged, so the normal trend rests on the "
            "tests and on that of a typical basin. Set stages.normal_trend to this basin's.",
        )
    if (first := normal.min()) > max(_SURELY_NORMAL, *(own.normal for own in limits)):
        return (
            f"The normal trend rests on shale from {first:,.0f} m of burial down, which no "
            "test shows to be normally pressured. If it is not, the pressure is far too low. "
            "Add shallower logs, or set stages.normal_trend to this basin's.",
        )
    return ()


def _straight(x: np.ndarray, y: np.ndarray, least_span: float) -> tuple[float, float] | None:
    """Intercept and slope by a fit that outliers hardly move; None with too short a span."""
    known = np.isfinite(y)
    x, y = x[known], y[known]
    if len(x) < 6 or np.ptp(x) < least_span:
        return None
    return robust_line(x, y)
