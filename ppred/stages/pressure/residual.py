"""The residual: what a model misses at the wells, kriged as a Gaussian process of zero mean.

It has a local part, and a regional one that wells share at a stratigraphic level, as they share
its lithology. Both fade to zero sideways and downwards, so that far from the wells the relation
speaks alone.
"""

from dataclasses import dataclass, fields
from itertools import product

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ppred.seismic.kriging import (
    KrigedField,
    distances,
    lateral_covariance,
    matern,
    summed_fields,
    typical_spacing,
)
from ppred.seismic.resample import look_up
from ppred.seismic.strata import LEVEL_STEP
from ppred.stages.data.traces import Traces

_VERTICAL_LENGTHS = (0.1, 0.25, 0.6)  # s
# Faults part pressure cells a few km across, so a test says no more when wells are further apart.
_WIDEST_SPACING = 2000.0  # m
_LOCAL_RANGE = 1.5  # of the typical distance between wells
_REGIONAL_RANGE = 5.0  # of that distance
_REGIONAL_SHARES = (0.15, 0.5, 0.85)  # of the variance
_NUGGETS = (0.01, 0.1)  # of the variance: beds too thin for the averaged predictor to see
_MOST_POINTS = 150  # for choosing among those
_PASSES = 3  # each finds on which side of its reading every point has ended


@dataclass(frozen=True)
class Misfits:
    """Readings minus a model, with how far the truth may lie `below` and `above` each."""

    x: np.ndarray
    y: np.ndarray
    level: np.ndarray
    value: np.ndarray
    below: np.ndarray
    above: np.ndarray

    def where(self, keep: np.ndarray) -> "Misfits":
        """Some of the points."""
        return Misfits(*(getattr(self, part.name)[keep] for part in fields(self)))


@dataclass(frozen=True)
class Covariance:
    """A standard deviation, a vertical correlation length in s, and lateral ranges in m.

    `regional` and `nugget` are shares of the variance.
    """

    sd: float
    vertical_length: float
    local_range: float
    regional_range: float
    regional: float
    nugget: float

    def vertical(self, levels: np.ndarray) -> np.ndarray:
        """The correlation across so many levels. Beds and whole formations both err."""
        length = self.vertical_length / LEVEL_STEP
        return 0.5 * (matern(levels, length) + matern(levels, 2.5 * length))

    def lateral(self, distance: np.ndarray) -> np.ndarray:
        """The correlation across a distance in m."""
        local, regional = (
            lateral_covariance(distance, r) for r in (self.local_range, self.regional_range)
        )
        return (1 - self.regional) * local + self.regional * regional


@dataclass(frozen=True)
class Residual:
    """The kriged misfit."""

    covariance: Covariance
    local: KrigedField
    regional: KrigedField

    def apply(self, traces: Traces) -> np.ndarray:
        """Its value at every sample."""
        return look_up(summed_fields([self.local, self.regional], traces.x, traces.y), traces.level)


def well_spacing(x: np.ndarray, y: np.ndarray) -> float:
    """The typical distance in m between the wells that these points lie in, up to 2 km."""
    places = np.unique(np.round(np.column_stack([x, y]), -2), axis=0)
    return min(typical_spacing(*places.T), _WIDEST_SPACING)


def likeliest_covariance(misfits: Misfits, sd: float) -> Covariance:
    """The lengths and shares, among a few, under which the misfits are likeliest."""
    spacing, noise = well_spacing(misfits.x, misfits.y), misfits.below * misfits.above / sd**2
    firmest = np.argsort(noise, kind="stable")[:_MOST_POINTS]
    few, noise = misfits.where(firmest), noise[firmest]
    apart, gap = distances(few.x, few.y, few.x, few.y), few.level[:, None] - few.level
    ranges = (_LOCAL_RANGE * spacing, _REGIONAL_RANGE * spacing)
    local, regional = (lateral_covariance(apart, own) for own in ranges)
    trials = []
    for length in _VERTICAL_LENGTHS:
        vertical = Covariance(sd, length, 0, 0, 0, 0).vertical(gap)
        for share, nugget in product(_REGIONAL_SHARES, _NUGGETS):
            matrix = vertical * ((1 - share) * local + share * regional)
            factor = cho_factor(matrix + np.diag(nugget + noise), check_finite=False)
            cost = few.value @ cho_solve(factor, few.value, check_finite=False) / sd**2
            cost += 2 * np.log(np.diag(factor[0])).sum()
            # Where the wells cannot tell, a close fit of middling shape is taken.
            cost += (share != _REGIONAL_SHARES[1]) + (length != _VERTICAL_LENGTHS[1])
            cost += 4 * (nugget != _NUGGETS[0])
            trials.append((cost, Covariance(sd, length, *ranges, share, nugget)))
    return min(trials, key=lambda trial: trial[0])[1]


@dataclass(frozen=True, eq=False)
class Kriging:
    """The solved system: the inverse of the points' covariance, over the process's variance."""

    covariance: Covariance
    misfits: Misfits
    inverse: np.ndarray
    fitted: np.ndarray

    @classmethod
    def solve(cls, misfits: Misfits, covariance: Covariance) -> "Kriging":
        """Condition the process on the misfits."""
        x, y, level = misfits.x, misfits.y, misfits.level
        prior = covariance.vertical(level[:, None] - level)
        prior *= covariance.lateral(distances(x, y, x, y))
        fitted = np.zeros(len(x))
        for _ in range(_PASSES if (misfits.above != misfits.below).any() else 1):
            sd = np.where(fitted > misfits.value, misfits.above, misfits.below)
            system = prior + np.diag(covariance.nugget + (sd / covariance.sd) ** 2)
            fitted = prior @ np.linalg.solve(system, misfits.value)
        return cls(covariance, misfits, np.linalg.inv(system), fitted)

    def held_out(self, fold: np.ndarray) -> np.ndarray:
        """The residual at each point as the other folds alone give it."""
        dual, found = self.inverse @ self.misfits.value, self.fitted.copy()
        for number in set(fold[fold >= 0].tolist()):
            own = fold == number
            error = np.linalg.solve(self.inverse[np.ix_(own, own)], dual[own])
            found[own] = self.misfits.value[own] - error
        return found

    def residual(self, levels: int) -> Residual:
        """The residual, tabulated on so many levels."""
        misfits, covariance = self.misfits, self.covariance
        curves = covariance.vertical(misfits.level[:, None] - np.arange(levels))
        curves *= (self.inverse @ misfits.value)[:, None]
        member, x, y = nodes(misfits.x, misfits.y, covariance.local_range)
        curves, zero, share = member @ curves, np.zeros(levels), covariance.regional
        return Residual(
            covariance,
            KrigedField(zero, x, y, (1 - share) * curves, covariance.local_range),
            KrigedField(zero, x, y, share * curves, covariance.regional_range),
        )


def nodes(x: np.ndarray, y: np.ndarray, lateral_range: float) -> tuple[np.ndarray, ...]:
    """Points far closer together than the range share a node: (nodes, points), and its x and y."""
    cells = np.round(np.column_stack([x, y]) / (0.05 * lateral_range))
    node = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
    member = (node == np.arange(node.max(initial=-1) + 1)[:, None]).astype(float)
    return member, *(member @ values / member.sum(axis=1) for values in (x, y))
