"""The most probable coefficients of one relation under their priors, with Laplace's covariance.

The unknowns are steps from the prior means: in the logarithm, for a positive coefficient. They
are the field's coefficients, each zone's departure from them, each rock unit's shift and slope
of the predictor, and the shift and the temperature of the clay transition.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numba import njit

from ppred.physics.diagenesis import smectite_fraction
from ppred.seismic.resample import look_up
from ppred.stages.pressure.levenberg_marquardt import Minimum, levenberg_marquardt
from ppred.stages.pressure.likelihood import PRIOR_SCATTER, Observations
from ppred.stages.pressure.methods.base import Method, Samples
from ppred.stages.pressure.relation import CLAY_MIDPOINT

_UNIT_SD = 0.06  # of ln velocity from unit to unit, until the wells show how much they differ
_UNIT_PRIOR_WEIGHT = 1.0  # how many units that prior is worth
_SLOPE_SD = 0.2  # of a unit's sensitivity to stress, as a share of the field's
_ILLITE_SD = 0.05  # of ln velocity, gained when smectite turns to illite
_MIDPOINT_SD = 12.0  # degC
_ZONE_SD = 0.3  # of ln coefficient, for a zone's departure where the field's prior has no width
_TOLERANCE = 3e-3  # of the cost
_NUDGE = 1e-6  # the step of a finite difference
_AS_IS_AND_NUDGED = np.array([[0.0], [_NUDGE]])
_RIDGE = 1e-8  # keeps an unknown that nothing fixes from making a matrix singular
_PASSES = 2  # each estimates the scatter of the readings and of the units anew
# How far a predictor's logarithm moves with the rock, for each unit that ln velocity does.
_RESPONSE = {"velocity": 1.0, "impedance": 1.25, "density": 0.25, "resistivity": 4.0}
_RESPONSE |= {"smooth_q": 4.0, "interval_frequency": 2.0}


@dataclass(frozen=True)
class Priors:
    """A method's `start` for every coefficient, and the standard deviation of those to be fitted.

    `zones` numbers the zones that have coefficients of their own. `unit_shares` is each rock
    unit's share of the averaged predictor, as (units, levels), and `unit_means` its mean
    ln(predictor), about which its slope turns. `clay` asks for diagenesis.
    """

    method: Method
    start: dict[str, float]
    sd: dict[str, float]
    zones: tuple[int, ...] = ()
    unit_shares: np.ndarray = field(default_factory=lambda: np.empty((0, 2)))
    unit_means: np.ndarray = field(default_factory=lambda: np.empty(0))
    clay: bool = False

    @cached_property
    def units(self) -> slice:
        """Where the units' shifts lie among the unknowns."""
        first = len(self.sd) * (1 + len(self.zones))
        return slice(first, first + len(self.unit_shares))

    @cached_property
    def slopes(self) -> slice:
        """Where the units' slopes lie among the unknowns."""
        return slice(self.units.stop, self.units.stop + len(self.unit_shares))

    @property
    def count(self) -> int:
        """The number of unknowns."""
        return self.slopes.stop + 2 * self.clay

    @property
    def response(self) -> float:
        """The shift of ln(predictor) that goes with a unit shift of ln velocity."""
        return _RESPONSE.get(self.method.predictor, 1.0)

    def widths(self, unit_sd: float) -> np.ndarray:
        """The prior standard deviation of each unknown."""
        own = np.array(list(self.sd.values()))
        positive = [self.method.coefficients[name].low > 0 for name in self.sd]
        zone = np.where(positive, np.minimum(own, _ZONE_SD), own)
        rock = [unit_sd] * len(self.unit_shares) + [_SLOPE_SD] * len(self.unit_shares)
        rock += [_ILLITE_SD, _MIDPOINT_SD] * self.clay
        return np.concatenate([own, *[zone] * len(self.zones), rock])

    @cached_property
    def bounds(self) -> np.ndarray:
        """The least and the greatest value of each unknown."""
        found = np.full((2, self.count), np.inf) * [[-1], [1]]
        for number, name in enumerate(self.sd):
            own, first = self.method.coefficients[name], self.start[name]
            limits = np.array([own.low, own.high])
            found[:, number] = np.log(limits / first) if own.low > 0 else limits - first
        if self.clay:
            found[0, -2] = 0.0  # illite is never the slower
        return found

    def coefficients(self, trials: np.ndarray, part: int = 0) -> dict[str, Any]:
        """For (trials, unknowns): the field's values as columns, or those of the `part`th zone."""
        count, (first, low, high) = len(self.sd), self._limits
        steps = trials[:, :count]
        steps = steps + trials[:, part * count : (part + 1) * count] if part else steps
        moved = _moved(np.ascontiguousarray(steps), first, low, high)
        return self.start | dict(zip(self.sd, moved, strict=True))

    @cached_property
    def _limits(self) -> tuple[np.ndarray, ...]:
        """The start, the least and the greatest value of each fitted coefficient."""
        own = [self.method.coefficients[name] for name in self.sd]
        rows = [self.start[name] for name in self.sd], [c.low for c in own], [c.high for c in own]
        return tuple(np.array(row, float) for row in rows)

    def numbers(self, steps: np.ndarray, part: int = 0) -> dict[str, float]:
        """The same for one trial, as plain numbers."""
        found = self.coefficients(steps[None], part)
        return {name: np.asarray(value, float).item() for name, value in found.items()}


@njit(cache=True)
def _moved(steps: np.ndarray, first: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The coefficients after (trials, coefficients) of steps, as (coefficients, trials, 1)."""
    moved = np.empty((len(first), len(steps), 1))
    for (trial, n), step in np.ndenumerate(steps):
        value = first[n] * np.exp(np.minimum(step, 50)) if low[n] > 0 else first[n] + step
        moved[n, trial, 0] = np.minimum(np.maximum(value, low[n]), high[n])
    return moved


@dataclass(frozen=True, eq=False)
class Forward:
    """Pore pressure at some points, as a function of the unknowns."""

    priors: Priors
    at: Samples
    zone: np.ndarray

    def __call__(self, trials: np.ndarray) -> np.ndarray:
        """Pressure in MPa as (trials, points). Where a relation has no value it is far too low."""
        shift = self._unit_shift(trials)
        if self.priors.clay:
            shift += trials[:, -2:-1] * self._illite(trials[:, -1:])
        return self._pressure(trials, shift)

    def linearised(self, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pressure in MPa, and its derivatives as (points, unknowns).

        The rock's unknowns act only through the predictor's shift, so one trial serves them all.
        """
        priors, count = self.priors, self.priors.units.start
        shift, by_rock = self._unit_shift(steps[None]), self._design
        if priors.clay:
            illite, hotter = self._illite(steps[-1] + _AS_IS_AND_NUDGED)
            shift += steps[-2] * illite
            by_rock = np.concatenate([by_rock, [illite, (hotter - illite) * (steps[-2] / _NUDGE)]])
        nudges = np.where(steps + _NUDGE > priors.bounds[1], -_NUDGE, _NUDGE)[:count, None]
        trials, shifts = steps[None].repeat(count + 2, axis=0), shift.repeat(count + 2, axis=0)
        trials[2:] += nudges * np.eye(count, len(steps))
        shifts[1] += _NUDGE
        values = self._pressure(trials, shifts)
        by_shift = (values[1] - values[0]) / _NUDGE
        return values[0], np.concatenate([(values[2:] - values[0]) / nudges, by_shift * by_rock]).T

    def _unit_shift(self, trials: np.ndarray) -> np.ndarray:
        return trials[:, self.priors.units.start : self.priors.slopes.stop] @ self._design

    def _illite(self, warming: np.ndarray) -> np.ndarray:
        """The share of the smectite that has turned, with its midpoint so many degC higher."""
        return 1 - smectite_fraction(self._temperature, CLAY_MIDPOINT + warming)

    def _pressure(self, trials: np.ndarray, shift: np.ndarray) -> np.ndarray:
        priors = self.priors
        factor, pressure = np.exp(-priors.response * shift), np.empty_like(shift)
        for part, within, at in self._parts:
            own = factor[:, within]
            try:
                coefficients = priors.coefficients(trials, part)
                pressure[:, within] = priors.method.pressure(at.scaled(own), coefficients)
            except (TypeError, ValueError, IndexError):  # a user's relation that wants numbers
                pressure[:, within] = [
                    priors.method.pressure(at.scaled(row), priors.numbers(trial, part))
                    for trial, row in zip(trials, own, strict=True)
                ]
        return np.where(np.isfinite(pressure), pressure, -self.at.overburden)

    @cached_property
    def _design(self) -> np.ndarray:
        """The predictor's shift for each unit's shift, then for each slope: (unknowns, points)."""
        priors = self.priors
        if not (len(priors.unit_shares) and len(self.zone)):
            return np.empty((2 * len(priors.unit_shares), len(self.zone)))
        shares = look_up(priors.unit_shares, self.at.level).astype(float)
        departure = np.log(self.at.value) - priors.unit_means[:, None]
        departure[~np.isfinite(departure)] = 0
        return np.concatenate([shares, shares * departure / priors.response])

    @cached_property
    def _temperature(self) -> np.ndarray:
        return self.at.temperature

    @cached_property
    def _parts(self) -> list[tuple[int, np.ndarray | slice, Samples]]:
        if not (zones := self.priors.zones):
            return [(0, slice(None), self.at)] if len(self.zone) else []
        masks = [~np.isin(self.zone, zones), *(self.zone == number for number in zones)]
        return [(n, mask, self.at.where(mask)) for n, mask in enumerate(masks) if mask.any()]


@dataclass(frozen=True, eq=False)
class Posterior:
    """The fit. `scatter` is the relation's error, as a share of the normal effective stress."""

    priors: Priors
    minimum: Minimum
    scatter: float
    unit_sd: float

    @property
    def steps(self) -> np.ndarray:
        """The most probable unknowns."""
        return self.minimum.point

    @cached_property
    def covariance(self) -> np.ndarray:
        """Of the unknowns."""
        jacobian = self.minimum.jacobian
        return np.linalg.inv(jacobian.T @ jacobian + _RIDGE * np.eye(len(self.steps)))

    def without(self, fold: np.ndarray, folds: int) -> np.ndarray:
        """The unknowns without each fold's readings in turn, by one Gauss-Newton step."""
        jacobian, residuals = self.minimum.jacobian, self.minimum.residuals
        low, high = self.priors.bounds
        free = jacobian * ((self.steps > low) & (self.steps < high))
        kept = np.append(fold, np.full(len(self.steps), -1)) != np.arange(folds)[:, None]
        precisions = (free.T * kept[:, None]) @ free + _RIDGE * np.eye(len(self.steps))
        moves = np.linalg.solve(precisions, ((kept * residuals) @ free)[..., None])[..., 0]
        return np.minimum(np.maximum(self.steps - moves, low), high)

    def variance(self, forward: Forward) -> np.ndarray:
        """What the unknowns' uncertainty adds to the pressure's variance, in MPa²."""
        slopes = forward.linearised(self.steps)[1]
        return np.einsum("pi,pi->p", slopes @ self.covariance, slopes)


@dataclass(frozen=True, eq=False)
class _Misfit:
    """Residuals whose half sum of squares is minus the ln posterior. `pull` is 1 / prior sd."""

    forward: Forward
    seen: Observations
    scatter: float
    pull: np.ndarray

    def __call__(self, trials: np.ndarray) -> np.ndarray:
        readings = self.seen.residuals(self.forward(trials) - self.seen.pressure, self.scatter)
        return np.concatenate([readings, trials * self.pull], axis=1)

    def linearised(self, steps: np.ndarray) -> Minimum:
        pressure, slopes = self.forward.linearised(steps)
        errors = pressure - self.seen.pressure + _AS_IS_AND_NUDGED
        readings, nudged = self.seen.residuals(errors, self.scatter)
        slopes = slopes * ((nudged - readings) / _NUDGE)[:, None]
        residuals = np.concatenate([readings, steps * self.pull])
        return Minimum(steps, residuals, np.concatenate([slopes, self._by_prior]))

    @cached_property
    def _by_prior(self) -> np.ndarray:
        return np.diag(self.pull)


def fit_posterior(
    forward: Forward, seen: Observations, earlier: Posterior | None = None
) -> Posterior:
    """Fit the unknowns, in turn with the relation's scatter and the spread of the units.

    One pass is enough from an `earlier` fit of the same unknowns to much the same readings.
    """
    priors, scatter, unit_sd = forward.priors, PRIOR_SCATTER, _UNIT_SD
    steps, passes = np.zeros(priors.count), _PASSES
    if earlier and (earlier.priors.sd.keys(), len(earlier.steps)) == (priors.sd.keys(), len(steps)):
        steps, scatter, unit_sd, passes = earlier.steps, earlier.scatter, earlier.unit_sd, 1
    for _ in range(passes):
        pull = 1 / priors.widths(unit_sd)
        misfit = _Misfit(forward, seen, scatter, pull)
        if steps.size:
            low, high = priors.bounds
            found = levenberg_marquardt(misfit, misfit.linearised, steps, low, high, _TOLERANCE)
        else:
            found = misfit.linearised(steps)
        steps, posterior = found.point, Posterior(priors, found, scatter, unit_sd)
        # Each unknown that the readings fix uses one of them up.
        fixed = 1 - np.diag(posterior.covariance) * pull**2
        spare = np.clip(1 - fixed.sum() / max(seen.weight.sum(), 1e-9), 0.0, 1.0)
        error = (forward(steps[None])[0] - seen.pressure) / np.sqrt(max(spare, 0.25))
        scatter = replace(seen, weight=seen.weight * spare).likeliest_scatter(error)
        squares = np.sum(steps[priors.units] ** 2) + _UNIT_PRIOR_WEIGHT * _UNIT_SD**2
        unit_sd = float(np.sqrt(squares / (fixed[priors.units].sum() + _UNIT_PRIOR_WEIGHT)))
    return replace(posterior, scatter=scatter, unit_sd=unit_sd)
