"""A fitted pressure relation, and its application."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ppred.physics.diagenesis import smectite_fraction
from ppred.seismic.resample import add_looked_up, look_up
from ppred.stages.pressure.methods.base import Method, Samples
from ppred.stages.pressure.methods.choice import Choice

EVERYWHERE = "all"
CLAY_MIDPOINT = 95.0  # degC at which half of the smectite has turned; 83 to 115 in real basins


@dataclass(frozen=True)
class Outlier:
    """A test that the fit gave little weight; `residual` is predicted minus measured, in MPa."""

    well: str
    md: float
    residual: float
    weight: float


@dataclass(frozen=True)
class RockTerms:
    """How much higher ln(predictor) is, at the same effective stress, than in the field's shale.

    `units` has that shift for each rock unit at its mean predictor. As the averaging sees them, the
    units give a shift of `by_level` + `slope_by_level` × ln(predictor).
    `illite` is the shift of shale whose smectite has all turned, half of it at `midpoint` degC.
    """

    units: dict[str, float] = field(default_factory=dict)
    by_level: np.ndarray = field(default_factory=lambda: np.zeros(2))
    illite: float = 0.0
    midpoint: float = CLAY_MIDPOINT
    slope_by_level: np.ndarray = field(default_factory=lambda: np.zeros(2))

    def removed(self, at: Samples) -> Samples:
        """The samples with the predictor that the field's own shale would have there."""
        if not (self.units or self.illite):
            return at
        exponent = look_up(-self.slope_by_level, at.level)
        exponent *= np.log(at.value)
        add_looked_up(exponent, -self.by_level - self.illite, at.level)
        if self.illite:
            exponent += self.illite * smectite_fraction(at.temperature, self.midpoint)
        return at.scaled(np.exp(exponent, out=exponent).reshape(at.level.shape))


@dataclass(frozen=True)
class Relation:
    """A fitted method: its averaging length in s, its coefficients by zone, and its rock terms.

    It has no value outside `interval`, a top and a base in m of burial, if that is given.
    """

    choice: Choice
    window: float
    coefficients: dict[str, dict[str, float]]
    outliers: tuple[Outlier, ...] = ()
    notes: tuple[str, ...] = ()
    rock: RockTerms = field(default_factory=RockTerms)
    interval: tuple[float, float] | None = None

    def outside(
        self, burial: np.ndarray, zone: np.ndarray | None, names: Sequence[str]
    ) -> np.ndarray:
        """True where it is not applied. A zone with coefficients of its own is covered whole."""
        top, base = self.interval or (-np.inf, np.inf)
        own = [number for number, name in enumerate(names, 1) if name in self.coefficients]
        return ((burial < top) | (burial > base)) & ~np.isin(0 if zone is None else zone, own)

    def pressure(
        self, method: Method, at: Samples, zone: np.ndarray | None, names: Sequence[str]
    ) -> np.ndarray:
        """Pore pressure before any limit. `zone` numbers the samples by `names`, from one."""
        at = self.rock.removed(at)
        pressure = method.pressure(at, self.coefficients[EVERYWHERE])
        for number, name in enumerate(names, 1):
            if name in self.coefficients and (within := np.asarray(zone == number)).any():
                # A range of samples is a view, and so cheaper than the zone's own would be.
                reached = np.flatnonzero(within.reshape(-1, within.shape[-1]).any(axis=0))
                part = np.s_[..., reached[0] : reached[-1] + 1]
                own = method.pressure(at.where(part), self.coefficients[name])
                np.copyto(pressure[part], own, where=within[part])
        if self.interval:
            pressure[self.outside(at.burial, zone, names)] = np.nan
        return pressure
