"""What a pressure method is: a relation, the property that it reads, and its coefficients."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import EllipsisType
from typing import Literal

import numpy as np

from ppred.physics.stress import pore_pressure
from ppred.seismic.attributes import ATTRIBUTE_UNITS
from ppred.stages.pressure.normal_trend import NormalTrend

PRINTED = ("form", "printed")
"""The variant of a method that is the relation as the reference study prints it."""

OWN_TREND = (
    "velocity",
    "velocity_inversion",
    "velocity_multiattribute",
    "velocity_background",
    "impedance",
    "density",
    "porosity",
    "mean_frequency",
    "resistivity",
    "interval_frequency",
    "smooth_q",
)
"""The predictors with a normal trend of their own. Any other's is its mean along the strata."""
_OTHER_CUBES = (
    "interval_q",
    "similarity",
    "impedance_background",
    "velocity_processing",
    "overburden",
    "hydrostatic",
    "tvdss",
    "two_way_time",
)
PREDICTORS = tuple(dict.fromkeys((*OWN_TREND, *_OTHER_CUBES, *ATTRIBUTE_UNITS)))
_ARRAYS = (
    "value",
    "normal",
    "peak",
    "overburden",
    "hydrostatic",
    "normal_stress",
    "burial",
    "biot",
    "level",
)


@dataclass(frozen=True)
class Samples:
    """What a relation is given, as arrays of one shape, in m, m/s, kg/m3, MPa and Hz.

    `value` is the averaged predictor, and `normal` its normal trend. `peak`, for a method that
    asks for it, is the highest value since the onset of overpressure, and zero where the rock
    cannot have been unloaded. `burial` is depth below the seabed or the ground, and `level` the
    stratigraphic level.
    """

    value: np.ndarray
    normal: np.ndarray
    peak: np.ndarray
    overburden: np.ndarray
    hydrostatic: np.ndarray
    normal_stress: np.ndarray
    burial: np.ndarray
    biot: np.ndarray
    level: np.ndarray
    trend: NormalTrend

    @property
    def temperature(self) -> np.ndarray:
        """Formation temperature in degC."""
        return self.trend.geotherm.at(self.burial)

    @staticmethod
    def joined(parts: Sequence["Samples"]) -> "Samples":
        """Several sets of samples, end to end, in the double precision that derivatives need."""
        arrays = {
            name: np.concatenate([getattr(own, name) for own in parts], dtype=float)
            for name in _ARRAYS
        }
        return Samples(trend=parts[0].trend, **arrays)

    def where(self, keep: np.ndarray | tuple[EllipsisType, slice]) -> "Samples":
        """Some of the samples."""
        return Samples(trend=self.trend, **{name: getattr(self, name)[keep] for name in _ARRAYS})

    def scaled(self, factor: np.ndarray | float) -> "Samples":
        """With the predictor, and its peak, multiplied by `factor`."""
        value = self.value * factor
        peak = value if self.peak is self.value else self.peak * factor
        return Samples(**vars(self) | {"value": value, "peak": peak})


@dataclass(frozen=True)
class StartingPoints:
    """What a coefficient's first guess may be taken from: the points and their known stress."""

    at: Samples
    stress: np.ndarray
    known: Mapping[str, float]
    offshore: bool
    unloading: bool


@dataclass(frozen=True)
class Coefficient:
    """A coefficient of a `Method`, with its prior and its limits.

    Values are for m, m/s, kg/m3 and MPa.

    Parameters
    ----------
    start
        The prior value, at which the fit starts, or a function of the tests that gives it. With
        None the study must fix the coefficient.
    low, high
        The limits of the fit.
    prior_sd
        The prior's standard deviation, which is relative if `low` is positive. Default: no prior.
    doubt
        The former name of `prior_sd`.
    needs
        What the tests must span for it to be fitted at all: "stress" or "overpressure".
    quantity
        The kind of unit in which a study writes it, such as "velocity", if it has one.
    neutral
        The value at which its term vanishes. If that is a limit, a fit may end on it unremarked.
    """

    start: float | Callable[[StartingPoints], float] | None
    low: float = -np.inf
    high: float = np.inf
    doubt: float | Callable[[StartingPoints], float] = np.inf
    needs: Literal["stress", "overpressure"] | None = None
    quantity: str | None = None
    prior_sd: float | Callable[[StartingPoints], float] | None = None
    neutral: float | None = None

    def standard_deviation(self, points: StartingPoints) -> float:
        """The prior's standard deviation for these tests."""
        stated = self.doubt if self.prior_sd is None else self.prior_sd
        return stated(points) if callable(stated) else stated


@dataclass(frozen=True)
class Method:
    """A relation between a rock property and pressure. `register_method` makes it known.

    Parameters
    ----------
    name
        Its name in a study: small letters, digits and _.
    predictor
        The property that it reads, such as "velocity", "impedance" or "resistivity"; or any seismic
        attribute or cube of rock properties, such as "envelope" or "interval_q", whose `normal` is
        then its mean along the strata.
    relation
        `relation(at, **coefficients)` gives effective stress or pressure in MPa. `at` holds arrays:
        the predictor's `value` and `normal` trend, `overburden`, `hydrostatic` and `normal_stress`
        in MPa, `burial` in m, and `temperature` in degC.
    coefficients
        Each `Coefficient` by its name.
    equation
        The equation as the report shows it, with the coefficients' names in braces.
    gives
        What `relation` returns: "stress" or "pressure".
    local
        Whether it holds only near its tests, and is not asked to fit the normal section.
    uses_peak
        Whether it reads `at.peak`, the highest value since the onset of overpressure.
    variants
        Other forms of it, each under the key and value that choose it in a study.
    within_tests
        Whether it is applied only across the depths of its tests, and bridged elsewhere.
    empirical
        Whether its coefficients have no published values. It then needs overpressured tests, and
        enters `combined` only where it reads a predictor of its own and clearly beats the rest.
    """

    name: str
    predictor: str
    relation: Callable[..., np.ndarray]
    coefficients: Mapping[str, Coefficient]
    equation: str = ""
    gives: Literal["stress", "pressure"] = "stress"
    local: bool = False
    uses_peak: bool = False
    variants: Mapping[tuple[str, str], "Method"] = field(default_factory=dict)
    within_tests: bool = False
    empirical: bool = False

    def pressure(self, at: Samples, coefficients: Mapping[str, float]) -> np.ndarray:
        """Pore pressure in MPa, before any limit is applied."""
        with np.errstate(all="ignore"):
            result = self.relation(at, **coefficients)
        return result if self.gives == "pressure" else pore_pressure(at.overburden, result, at.biot)
