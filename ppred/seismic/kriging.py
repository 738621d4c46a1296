"""Kriging of well curves across a survey, at each stratigraphic level."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numba import njit
from scipy.ndimage import distance_transform_edt

from ppred.seismic.gaps import bridge_gaps
from ppred.seismic.strata import LEVEL_STEP

_MEAN_VARIANCE = 16.0  # of the level's mean, against 1 for a well's own departure from it
_FADE = 0.2 / LEVEL_STEP  # levels over which a curve's weight falls by e beyond its ends
_BED = 0.02 / LEVEL_STEP  # levels beyond its end that a curve's last bed is taken to last
_FORMATION = 0.25 / LEVEL_STEP  # levels of a curve whose mean is carried beyond its end
_INDEPENDENT = 0.25 / LEVEL_STEP  # levels between independent samples of a smooth curve
_NUGGET = 0.01  # of a well's variance
_POOR_TIE_NUGGET = 0.2  # added to it for a well of weight zero
_RANGE_SD = 0.5  # of ln range, in a prior that is centred on the wells' spacing
_NODE_SPACING = 50.0  # m along a deviated well


def matern(distance: np.ndarray, correlation_range: float | np.ndarray) -> np.ndarray:
    """Matérn's (5/2) covariance: one at no distance, and about a half at the range."""
    scaled = np.abs(distance) * (5**0.5 / correlation_range)
    return (1 + scaled * (1 + scaled * (1 / 3))) * np.exp(-scaled)


def lateral_covariance(distance: np.ndarray, correlation_range: float | np.ndarray) -> np.ndarray:
    """Few wells cannot fix one range, so a shorter and a longer one are mixed."""
    return 0.5 * (
        matern(distance, 0.6 * correlation_range) + matern(distance, 1.8 * correlation_range)
    )


def distances(x: np.ndarray, y: np.ndarray, to_x: np.ndarray, to_y: np.ndarray) -> np.ndarray:
    """From each point to each other point; leading axes are kept."""
    east, north = x[..., :, None] - to_x[..., None, :], y[..., :, None] - to_y[..., None, :]
    return np.sqrt(east * east + north * north)  # np.hypot takes several times as long


def float32_distances(
    x: np.ndarray, y: np.ndarray, to_x: np.ndarray, to_y: np.ndarray
) -> np.ndarray:
    """`distances` in m between two lists of points, in float32: enough for kriging weights."""
    east, north = (to_x[0], to_y[0]) if len(to_x) else (0.0, 0.0)  # so that no digit is lost
    places = (x - east, y - north, to_x - east, to_y - north)
    return distances(*(own.astype(np.float32) for own in places))


def typical_spacing(x: np.ndarray, y: np.ndarray) -> float:
    """The median distance in m between two of the points, and at least 1 km."""
    pairs = distances(x, y, x, y)[np.triu_indices(len(x), 1)]
    return max(float(np.median(pairs)), 1000.0) if pairs.size else 1000.0


def scattered_sets(places: Mapping[str, tuple[float, float]], most: int) -> list[list[str]]:
    """The named places in at most `most` sets of nearly equal size, whose members lie far apart."""
    names = list(places)
    sets: list[list[int]] = [[n] for n in range(min(most, len(names)))]
    x, y = np.reshape(list(places.values()), (-1, 2)).T
    apart = distances(x, y, x, y)
    for n in range(most, len(names)):
        smallest = [members for members in sets if len(members) == n // most]
        smallest[int(np.argmax([apart[n, members].min() for members in smallest]))].append(n)
    return [[names[n] for n in members] for members in sets]


def smooth(values: np.ndarray, width: float) -> np.ndarray:
    """Gaussian smoothing along the last axis, with a sigma of `width` samples. Gaps stay NaN."""
    rows = np.array(values, float, order="C").reshape(-1, np.shape(values)[-1])
    _smooth(rows, _gaussian(float(width)))
    return rows.reshape(np.shape(values))


@njit(nogil=True, cache=True, error_model="numpy")
def _smooth(rows: np.ndarray, kernel: np.ndarray) -> None:
    count, half = rows.shape[1], len(kernel) // 2
    series, shares = np.zeros(count + 2 * half), np.zeros(count + 2 * half)
    total, weight = np.empty(count), np.empty(count)
    for row in range(len(rows)):
        for sample in range(count):
            known = np.isfinite(rows[row, sample])
            series[half + sample] = rows[row, sample] if known else 0.0
            shares[half + sample] = known
            total[sample] = weight[sample] = 0.0
        for shift in range(max(half - count, 0), min(half + count, len(kernel))):
            values, present, factor = series[shift:], shares[shift:], kernel[shift]
            for sample in range(count):
                total[sample] += factor * values[sample]
                weight[sample] += factor * present[sample]
        for sample in range(count):
            mean = total[sample] / max(weight[sample], 1e-12)
            rows[row, sample] = mean if shares[half + sample] else np.nan


@lru_cache(maxsize=64)
def _gaussian(width: float) -> np.ndarray:
    """Weights of unit sum, out to four times their sigma of `width` samples."""
    half = int(4 * width + 0.5)
    kernel = np.exp(-0.5 * (np.arange(-half, half + 1) / width) ** 2)
    return kernel / kernel.sum()


@dataclass(frozen=True)
class KrigedField:
    """A mean for each level, plus a curve for each node that fades with distance from it."""

    mean: np.ndarray
    x: np.ndarray
    y: np.ndarray
    coefficients: np.ndarray
    correlation_range: float

    def at(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """The field as (points, levels)."""
        return summed_fields([self], x, y)


def summed_fields(fields: Sequence[KrigedField], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The sum of some fields, as (points, levels)."""
    weights = [
        lateral_covariance(float32_distances(x, y, own.x, own.y), own.correlation_range)
        for own in fields
    ]
    curves = [*(own.coefficients for own in fields), sum(own.mean for own in fields)]
    at_points = np.hstack([*weights, np.ones((len(x), 1))], dtype=np.float32)
    return at_points @ np.vstack(curves, dtype=np.float32)


@dataclass(frozen=True)
class WellCurves:
    """One curve a well, as (wells, levels) with NaN gaps, and where the well is at each level.

    A well whose weight is under one is honoured less closely. Beyond all the curves the field
    returns to `elsewhere`, plus the `trend` by level if there is one.
    """

    groups: tuple[str, ...]
    values: np.ndarray
    x: np.ndarray
    y: np.ndarray
    weights: np.ndarray
    elsewhere: float = 0.0
    correlation_range: float = 1000.0
    trend: np.ndarray | None = None

    def without(self, *groups: str) -> "WellCurves":
        """The same, with these groups of wells left out."""
        keep = np.array([group not in groups for group in self.groups], dtype=bool)
        return replace(
            self,
            groups=tuple(group for group in self.groups if group not in groups),
            values=self.values[keep],
            x=self.x[keep],
            y=self.y[keep],
            weights=self.weights[keep],
        )

    def with_likeliest_range(self) -> "WellCurves":
        """The same, with the range that best explains how the wells' long wavelengths differ."""
        if len(self.groups) == 0:
            return self
        spacing = typical_spacing(self.x[:, -1], self.y[:, -1])
        candidates = spacing * 2.0 ** np.arange(-1.5, 2.1, 0.5)
        smoothed = smooth(self.values, _INDEPENDENT / 4)
        levels = range(int(_INDEPENDENT / 2), smoothed.shape[1], int(_INDEPENDENT))
        costs = 0.5 * (np.log(candidates / spacing) / _RANGE_SD) ** 2
        for level in levels:
            known = np.isfinite(smoothed[:, level])
            if known.sum() >= 3:
                x, y, values = (a[known, level] for a in (self.x, self.y, smoothed))
                costs += _restricted_costs(distances(x, y, x, y), values, candidates)
        return replace(self, correlation_range=float(candidates[np.argmin(costs)]))

    @cached_property
    def field(self) -> KrigedField:
        """The curves kriged, with an unknown mean at each level."""
        known = np.isfinite(self.values)
        present = known.any(axis=1)
        count = self.values.shape[1]
        prior = np.full(count, self.elsewhere) + (0 if self.trend is None else self.trend)
        if not present.any():
            empty = np.empty(0)
            return KrigedField(prior, empty, empty, np.empty((0, count)), self.correlation_range)
        known, x, y = known[present], self.x[present], self.y[present]
        beyond = np.array([distance_transform_edt(~row) for row in known])
        noise = np.expm1(np.minimum(beyond / _FADE, 20.0))
        noise += _NUGGET + _POOR_TIE_NUGGET * (1 - self.weights[present, None]) ** 2
        system = _covariance_by_level(x, y, self.correlation_range)
        system += _MEAN_VARIANCE
        diagonal = np.arange(len(known))
        system[:, diagonal, diagonal] += noise.T
        departures = _extended(self.values[present] - prior, beyond)
        dual = np.linalg.solve(system, departures.T[:, :, None])[:, :, 0].T
        nodes = [_nodes(*well) for well in zip(x, y, dual, strict=True)]
        node_x, node_y, coefficients = (np.concatenate(part) for part in zip(*nodes, strict=True))
        mean = prior + _MEAN_VARIANCE * dual.sum(axis=0)
        return KrigedField(mean, node_x, node_y, coefficients, self.correlation_range)


def _covariance_by_level(x: np.ndarray, y: np.ndarray, correlation_range: float) -> np.ndarray:
    """Between wells at `x` and `y` (wells, levels), as (levels, wells, wells)."""
    at_top = lateral_covariance(distances(x[:, 0], y[:, 0], x[:, 0], y[:, 0]), correlation_range)
    covariance = np.repeat(at_top[None], x.shape[1], axis=0)
    deviated = np.ptp(x, axis=1) + np.ptp(y, axis=1) > 0  # two vertical wells keep their distance
    one, other = np.nonzero(np.triu(deviated[:, None] | deviated, 1))
    apart = np.sqrt((x[one] - x[other]) ** 2 + (y[one] - y[other]) ** 2).T
    covariance[:, one, other] = covariance[:, other, one] = lateral_covariance(
        apart, correlation_range
    )
    return covariance


def _restricted_costs(separation: np.ndarray, values: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    """Minus the log likelihood of `values` for each range, whatever their mean and variance."""
    covariance = lateral_covariance(separation, ranges[:, None, None])
    covariance += 3 * _NUGGET * np.eye(len(values))
    inverse = np.linalg.inv(covariance)
    precision = inverse.sum(axis=(1, 2))
    centred = values - ((inverse @ values).sum(axis=1) / precision)[:, None]
    squares = np.einsum("ri,rij,rj->r", centred, inverse, centred)
    misfit = (len(values) - 1) * np.log(squares + 1e-20)
    return 0.5 * (misfit + np.linalg.slogdet(covariance)[1] + np.log(precision))


def _extended(values: np.ndarray, beyond: np.ndarray) -> np.ndarray:
    """Curves carried through their gaps, parallel to the others, so that none ends in a step."""
    known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        common = np.where(known, values, 0.0).sum(axis=0) / known.sum(axis=0)
    # The last bed of a log must not stand for what lies beyond: pass to the local mean.
    nearby = np.exp(-beyond / _BED)
    near_any = nearby.max(axis=0)
    local_mean = bridge_gaps(smooth(common, _FORMATION))
    common = near_any * bridge_gaps(common) + (1 - near_any) * local_mean
    for _ in range(4):
        departure = values - common
        filled = (
            common
            + nearby * bridge_gaps(departure)
            + (1 - nearby) * bridge_gaps(smooth(departure, _FADE))
        )
        common = filled.mean(axis=0)
    return filled


def _nodes(x: np.ndarray, y: np.ndarray, dual: np.ndarray) -> tuple[np.ndarray, ...]:
    """A few places along one well, and its coefficients shared between them."""
    if (x == x[0]).all() and (y == y[0]).all():
        return x[:1], y[:1], dual[None]
    travelled = np.concatenate([[0.0], np.cumsum(np.hypot(np.diff(x), np.diff(y)))])
    stops = np.linspace(0, travelled[-1], min(int(np.ceil(travelled[-1] / _NODE_SPACING)), 9) + 1)
    shares = np.array([np.interp(travelled, stops, unit) for unit in np.eye(len(stops))])
    return np.interp(stops, travelled, x), np.interp(stops, travelled, y), shares * dual
