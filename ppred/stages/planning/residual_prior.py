"""The error of the pre-drill curve along a well, and what readings of pressure say of it.

    pressure = pre-drill curve + Gaussian process + (step − the part that the seismic saw)
    pressure = offset wells' curve + random walk + step

The process has the variance of the pre-drill band. The step is that of one of the `seals`, or of
none. The second line counts as readings round the bit: inside a compartment, overpressure runs
parallel to the offset wells', whatever the velocity's own errors suggest. Each seal, width of band
and rate of the walk is weighted by its marginal likelihood.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import linalg, special

from ppred.stages.planning.profile import Profile
from ppred.stages.planning.seals import Seals, possible_seals, step_sd
from ppred.statistics import P90

_LEAST_SD = 0.035  # of the normal effective stress, however narrow the band
# Half of the variance persists, as the velocity's level and the relation do. The rest is local,
# and a little of that changes from bed to bed. Their correlation lengths, in m:
_PERSISTENT_LENGTH, _LOCAL_LENGTH, _BED_LENGTH = 1500.0, 250.0, 60.0
_BED_SD = 0.015  # of the overpressure
_ACROSS_A_TOP = 100.0  # m that crossing a top counts as
_ALONG_THE_BEDS = 0.1  # what a metre sideways counts as
_BAND_FACTORS = {1.0: 0.8, 2.5: 0.2}  # by which the band may prove too narrow, and the chances
# The walk's standard deviation in MPa after 1 km, in a well that is like its offsets and in one
# that is not. They are equally likely.
_WALK_RATES = (0.5, 6.0)
_OFFSET_DEPTHS = np.arange(-1000.0, 801.0, 100.0)  # m below the deepest reading
_OFFSET_LEVEL_SD, _OFFSET_NOISE = 10.0, 0.2  # MPa
_OFFSET_SCALE_SD = 0.3  # of their overpressure
_OUTLIER = 2.5  # standard deviations beyond which a log's reading loses weight
_STEP_LENGTH = 10_000.0  # m: the correlation length of steps, in judging such readings
_NEGLIGIBLE = 1e-6  # a weight


@dataclass(frozen=True)
class PressureReadings:
    """Pore pressures in MPa at measured depths, and their errors' covariance.

    A tool that is not `calibrated` shows changes of pressure, but neither its level nor its trend.
    """

    source: str
    md: np.ndarray
    pressure: np.ndarray
    covariance: np.ndarray
    calibrated: bool = True


def prior_sd(profile: Profile) -> np.ndarray:
    """The standard deviation in MPa of the pre-drill curve's error, apart from any seal.

    In overpressure, a longer upper side of the band stands for a step that was smeared or unseen,
    which the seals hold already. Near hydrostatic pressure it is the lower side that was cut short.
    """
    best = profile.pore_pressure
    down, up = best - profile.pore_pressure_p10, profile.pore_pressure_p90 - best
    up = np.minimum(up, down + np.maximum(up - (best - profile.hydrostatic), 0))
    return np.maximum((down + up) / (2 * P90), _LEAST_SD * profile.normal_stress)


class ResidualPrior:
    """The error at the depths of `nodes`, before any reading.

    `tops` are ascending measured depths. `offsets` is the offset wells' overpressure in MPa at
    each node, or NaN.
    """

    def __init__(self, nodes: Profile, tops: np.ndarray, offsets: np.ndarray) -> None:
        self.nodes, self.offsets, self.sd = nodes, offsets, prior_sd(nodes)
        steps = np.maximum(np.abs(np.diff(nodes.tvdss)), _ALONG_THE_BEDS * np.diff(nodes.md))
        self.depth = np.append(0, np.cumsum(steps))
        apart, half = _apart(self.depth), self.sd / np.sqrt(2)
        across = _apart(self.depth + _ACROSS_A_TOP * np.searchsorted(tops, nodes.md))
        bed = np.clip(_BED_SD * (nodes.pore_pressure - nodes.hydrostatic), 0, half)
        local = np.sqrt(half**2 - bed**2)
        # A small error where the band is narrow must not grow into a large one where it is wide.
        self.covariance = np.minimum.outer(half, half) ** 2 * np.exp(-across / _PERSISTENT_LENGTH)
        matern = (1 + apart / _LOCAL_LENGTH) * np.exp(-apart / _LOCAL_LENGTH)
        self.covariance += np.outer(local, local) * matern
        self.covariance += np.outer(bed, bed) * np.exp(-apart / _BED_LENGTH)

    def index(self, md: np.ndarray) -> np.ndarray:
        """The nodes at these depths."""
        return np.searchsorted(self.nodes.md, md)

    def given(
        self, logs: Sequence[PressureReadings], points: Sequence[PressureReadings]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mean and covariance of the error. Only the `logs` may hold outliers."""
        parts, nodes = [*logs, *points], self.nodes
        read = self.index(np.concatenate([part.md for part in parts]))
        if not len(read):
            return np.zeros(len(nodes.md)), self.covariance
        misses = np.concatenate([part.pressure for part in parts]) - nodes.pore_pressure[read]
        noise = linalg.block_diag(*(part.covariance for part in parts))
        logged = np.arange(len(read)) < sum(len(part.md) for part in logs)
        noise += np.diag(logged * self._outlier_variance(read, misses, noise))

        deepest = self.depth[read].max()
        seals = possible_seals(self.depth, nodes.normal_stress, deepest)
        near = np.unique(np.searchsorted(self.depth[:-1], deepest + _OFFSET_DEPTHS))
        near = near[np.isfinite(self.offsets[near])]
        rows = np.append(read, near)
        misses = np.append(misses, (nodes.hydrostatic + self.offsets - nodes.pore_pressure)[near])
        shown = seals.step[:, read] * np.where(logged, seals.logged[:, None], 1.0)
        effects = np.hstack([shown - seals.seen[:, read], -seals.seen[:, near]])
        posteriors = [
            _Posterior(
                factor**2 * self.covariance,
                rows,
                misses,
                linalg.block_diag(noise, self._offset_covariance(near, rate)),
                seals,
                effects,
                chance,
            )
            for (factor, chance), rate in product(_BAND_FACTORS.items(), _WALK_RATES)
        ]
        weights = special.softmax([own.log_weights for own in posteriors])
        moments = map(_Posterior.moments, posteriors, weights)
        mean, second = (np.sum(own, axis=0) for own in zip(*moments, strict=True))
        return mean, second - np.outer(mean, mean)

    def _outlier_variance(
        self, read: np.ndarray, misses: np.ndarray, noise: np.ndarray
    ) -> np.ndarray:
        """A reading that its neighbours cannot predict is a bed of other rock, or a bad log."""
        sd = step_sd(self.nodes.normal_stress[read])
        steps = np.outer(sd, sd) * np.exp(-_apart(self.depth[read]) / _STEP_LENGTH)
        inverse = np.linalg.inv(self.covariance[np.ix_(read, read)] + steps + noise)
        score = np.abs(inverse @ misses) / np.sqrt(np.diag(inverse))
        return (np.maximum(score / _OUTLIER, 1) ** 4 - 1) / np.diag(inverse)

    def _offset_covariance(self, near: np.ndarray, rate: float) -> np.ndarray:
        """How this well may differ from the offset wells' curve at these nodes, but for a seal."""
        scaled, km = _OFFSET_SCALE_SD * self.offsets[near], self.depth[near] / 1000
        walk = rate**2 * np.minimum.outer(km, km)
        noise = _OFFSET_NOISE**2 * np.eye(len(near))
        return _OFFSET_LEVEL_SD**2 + np.outer(scaled, scaled) + walk + noise


def _apart(depth: np.ndarray) -> np.ndarray:
    return np.abs(depth[:, None] - depth)


class _Posterior:
    """One Gaussian process given `misses` at the nodes `rows`, under each seal in turn.

    `effects` is what each seal adds to the misses. A seal has one unknown, its size, so one
    factorisation serves them all.
    """

    def __init__(
        self,
        prior: np.ndarray,
        rows: np.ndarray,
        misses: np.ndarray,
        noise: np.ndarray,
        seals: Seals,
        effects: np.ndarray,
        chance: float,
    ) -> None:
        root = linalg.cholesky(prior[np.ix_(rows, rows)] + noise, lower=True)
        self.prior, self.seals = prior, seals
        self.gain, self.misses, self.effects = (
            linalg.solve_triangular(root, own, lower=True)
            for own in (prior[rows], misses, effects.T)
        )
        self.precision = 1 + (self.effects**2).sum(axis=0)
        self.size = (self.misses @ self.effects + seals.mean_size) / self.precision
        misfit = self.misses @ self.misses - self.precision * self.size**2 + np.log(self.precision)
        self.log_weights = np.log(chance * seals.chance) - misfit / 2 - np.log(np.diag(root)).sum()

    def moments(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The error's first and second moments, summed over the seals with these weights."""
        used = weights > _NEGLIGIBLE
        weights = weights[used]
        left = self.seals.step[used] - self.seals.seen[used] - self.effects[:, used].T @ self.gain
        means = self.misses @ self.gain + self.size[used, None] * left
        second = weights.sum() * (self.prior - self.gain.T @ self.gain)
        second += (means.T * weights) @ means + (left.T * weights / self.precision[used]) @ left
        return weights @ means, second
