"""A method's error: fitted at the held-out wells, and spread from the tests across the survey.

`quantiles.py` turns it into P10 and P90.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ppred.seismic.gaps import bridge_gaps
from ppred.seismic.kriging import distances, float32_distances, lateral_covariance
from ppred.seismic.resample import look_up
from ppred.seismic.strata import LEVEL_STEP
from ppred.stages.data.pressure_points import NORMAL, TEST
from ppred.stages.pressure.evidence import Evidence
from ppred.stages.pressure.likelihood import DEGREES_OF_FREEDOM
from ppred.stages.pressure.predictors import RelationInputs
from ppred.stages.pressure.quantiles import VarianceTerms, half_widths, overpressured_share
from ppred.stages.pressure.residual import nodes, well_spacing
from ppred.statistics import P90

_OTHER_ROCK = 0.6 / LEVEL_STEP  # levels from a test at which the rock is taken as untested
_TEST_LENGTH = 0.2 / LEVEL_STEP  # vertical correlation length of a test, in levels
_BED = 0.08 / LEVEL_STEP  # levels over which a well's misses are averaged
_TEST_RANGE = 0.5  # its lateral range, as a share of the distance between wells
_HEAVY_TAILS = float(special.stdtrit(DEGREES_OF_FREEDOM, 0.9)) / P90


@dataclass(frozen=True)
class Coverage:
    """Where the tests are: at nodes `x`, `y`, with a curve by level of how near they are.

    `untested` is, for each level, how far it is from any rock of known pressure, from 0 to 1.
    `overpressure` is the highest that each node's well met there or above, in MPa. With no node it
    has one row, for all the wells.
    """

    x: np.ndarray
    y: np.ndarray
    curves: np.ndarray
    lateral_range: float
    untested: np.ndarray
    overpressure: np.ndarray

    def information(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """What a test at each node tells of each place, against the prior's 1."""
        near = lateral_covariance(float32_distances(x, y, self.x, self.y), self.lateral_range) ** 2
        return (near / (1.05 - near)).astype(np.float32)

    def unexplained(self, at: RelationInputs) -> np.ndarray:
        """The share of the variance that the tests leave at each sample."""
        traces = at.rock.traces
        table = self.information(traces.x, traces.y) @ _single(self.curves)
        table += 1
        return look_up(np.reciprocal(table, out=table), traces.level)

    def between_nodes(self, curves: np.ndarray, at: RelationInputs) -> np.ndarray:
        """The root mean square of the nodes' curves by level, which leans towards the largest.

        Weights fall with the square of the distance, and the nodes of one well share one weight.
        """
        traces, apart = at.rock.traces, distances(self.x, self.y, self.x, self.y)
        crowd = np.exp(-np.square(apart / self.lateral_range)).sum(axis=1)
        weights = 1 / (crowd * (distances(traces.x, traces.y, self.x, self.y) ** 2 + 1))
        table = _single(weights / weights.sum(axis=1, keepdims=True)) @ _single(np.square(curves))
        return look_up(np.sqrt(table, out=table), traces.level)

    def nearby_overpressure(self, at: RelationInputs) -> np.ndarray:
        """The overpressure in MPa that the wells around each sample met at its level or above."""
        if not len(self.x):
            return look_up(self.overpressure[0], at.rock.traces.level)
        return self.between_nodes(self.overpressure, at)

    @property
    def between_tests(self) -> np.ndarray:
        """By level: zero at any well's test, and nearly one from 0.15 s away."""
        return 1 - self.curves.max(axis=0, initial=0.0) ** 4


@dataclass(frozen=True)
class Uncertainty:
    """A method's error. Standard deviations are shares of the normal effective stress.

    `normal_sd` and `overpressured_sd` hold far from the tests, and `near` of their variance is
    left at a test. `shortfall` is, as (nodes, levels), the square of how far too low each well was
    predicted while it was held out. `coefficient_variance` is in MPa², by level. Unless the band
    is `measured`, no well checked another, and the prior's error holds away from the tests.
    """

    coverage: Coverage
    measured: bool
    normal_sd: float
    overpressured_sd: float
    near: float
    coefficient_variance: np.ndarray
    shortfall: np.ndarray

    @property
    def x(self) -> np.ndarray:
        """x of the tested places."""
        return self.coverage.x

    @property
    def y(self) -> np.ndarray:
        """y of the tested places."""
        return self.coverage.y

    def tested(self, at: RelationInputs) -> np.ndarray:
        """True where one test is near enough, sideways and in level, to explain half the error."""
        traces, coverage = at.rock.traces, self.coverage
        apart = float32_distances(traces.x, traces.y, coverage.x, coverage.y)
        near = lateral_covariance(apart, coverage.lateral_range) ** 2
        # A high power makes the sum over the tests nearly their maximum.
        near, curves = (_single(((own**2) ** 2) ** 2) for own in (near, coverage.curves))
        return look_up(near @ curves, traces.level) > 0.5**8

    def half_widths(
        self, overpressure: np.ndarray, disagreement: np.ndarray | float, at: RelationInputs
    ) -> tuple[np.ndarray, np.ndarray]:
        """From the best estimate down to P10 and up to P90, in MPa, before the physical limits."""
        level, coverage = at.rock.traces.level, self.coverage
        least = look_up(self.coefficient_variance, level) + disagreement
        unexplained, untested = coverage.unexplained(at), look_up(coverage.untested, level)
        if self.measured:  # at the levels of the tests, the held-out errors hold these already
            least *= look_up(coverage.between_tests, level)
        else:
            np.maximum(untested, unexplained, out=untested)
        np.copyto(untested, unexplained, where=at.carried | at.fast)
        terms = VarianceTerms(
            least=least,
            unexplained=unexplained,
            untested=untested,
            nearby_overpressure=coverage.nearby_overpressure(at),
            shortfall=coverage.between_nodes(self.shortfall, at),
        )
        return half_widths(
            overpressure, terms, (self.normal_sd, self.overpressured_sd), self.near, at
        )


def _single(values: np.ndarray) -> np.ndarray:
    """In float32, without the far tails whose denormal products are slow."""
    return np.where(values > 1e-15, values, 0).astype(np.float32)


def fit_coverage(evidence: Evidence) -> Coverage:
    """From the tests, and from the rock that is known to be normally pressured."""
    levels, at = np.arange(evidence.vertical_axis.strata.count), evidence.stresses
    tests = evidence.kind == TEST
    x, y = (values[tests] for values in evidence.place)
    lateral_range = _TEST_RANGE * well_spacing(x, y)
    member, x, y = nodes(x, y, lateral_range)
    near = np.exp(-(((at.level[tests, None] - levels) / _TEST_LENGTH) ** 2))
    curves = np.reshape([near[own > 0].max(axis=0) for own in member], (len(member), len(levels)))
    known = at.level[tests | (evidence.kind == NORMAL)]
    gap = np.abs(levels[:, None] - known).min(axis=1, initial=1e6)

    untested = -np.expm1(-((gap / _OTHER_ROCK) ** 2))
    return Coverage(x, y, curves, lateral_range, untested, _highest_overpressure(evidence, x, y))


def _highest_overpressure(evidence: Evidence, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The highest overpressure in MPa at or above each level, in the well of each node.

    Below a well's deepest reading, it rises by as much as the highest of all the wells does.
    """
    at, levels = evidence.stresses, evidence.vertical_axis.strata.count
    top = np.clip(at.level - _TEST_LENGTH, 0, levels - 1).astype(int)
    excess = evidence.observations.pressure - at.hydrostatic

    def highest(points: np.ndarray | slice) -> np.ndarray:
        found = np.zeros(levels)
        np.maximum.at(found, top[points], excess[points])
        return np.maximum.accumulate(found)

    of_all, curves = highest(slice(None)), []
    for well in _wells_at(evidence, x, y):
        own = evidence.well == well
        curves.append(highest(own) + np.maximum(of_all - of_all[top[own].max()], 0))
    return np.array(curves or [of_all])


def _wells_at(evidence: Evidence, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The name of the well with the nearest test to each node."""
    tests = evidence.kind == TEST
    apart = distances(x, y, *(values[tests] for values in evidence.place))
    return evidence.well[tests][apart.argmin(axis=1) if len(x) else slice(0)]


def fit_uncertainty(
    evidence: Evidence,
    coverage: Coverage,
    fitted: np.ndarray,
    held_out: np.ndarray,
    coefficient_variance: np.ndarray,
) -> Uncertainty:
    """From a method's pressure at the evidence, as `fitted` and as `held_out`, in MPa."""
    scored = np.isfinite(fitted + held_out) & (evidence.fold >= 0)
    seen, tests = evidence.observations.where(scored), evidence.kind[scored] == TEST
    if not tests.any():
        return Uncertainty(
            coverage, False, 0.01, 0.03, 1.0, coefficient_variance, 0 * coverage.curves
        )
    error, misfit = held_out[scored] - seen.pressure, fitted[scored] - seen.pressure
    ratio = np.average((misfit / seen.scale)[tests] ** 2) / np.average(
        (error / seen.scale)[tests] ** 2
    )
    near = float(np.clip(ratio, 0.1, 1.0))

    # A hidden well still has its neighbours' tests, so its error is less than that far from all.
    unexplained = np.ones(len(error))
    if evidence.by_wells:
        x, y = evidence.place
        nearest = distances(coverage.x, coverage.y, x, y).argmin(axis=1)
        others = evidence.fold[scored, None] != evidence.fold[nearest]
        curves = look_up(coverage.curves, evidence.stresses.level[scored]).T
        unexplained /= 1 + (coverage.information(x[scored], y[scored]) * curves * others).sum(
            axis=1
        )
    ramp = overpressured_share((held_out - evidence.stresses.hydrostatic)[scored], seen.scale)
    seen = replace(seen, scale=seen.scale * np.sqrt(near + (1 - near) * unexplained))
    high = replace(seen, weight=seen.weight * ramp).likeliest_scatter(error)
    normal = replace(seen, weight=seen.weight * (1 - ramp)).likeliest_scatter(error, high / 2)
    sds = (_HEAVY_TAILS * normal, _HEAVY_TAILS * high)
    shortfall = _shortfall(evidence, coverage, held_out)
    return Uncertainty(coverage, evidence.by_wells, *sds, near, coefficient_variance, shortfall)


def _shortfall(evidence: Evidence, coverage: Coverage, held_out: np.ndarray) -> np.ndarray:
    """At each level, the mean of the node's own well's nearest tests; none above them all."""
    seen, level = evidence.observations, evidence.stresses.level
    short, levels = (seen.pressure - held_out) / seen.scale, np.arange(coverage.curves.shape[1])
    tests, found = (evidence.kind == TEST) & np.isfinite(short), np.zeros_like(coverage.curves)
    wells = _wells_at(evidence, coverage.x, coverage.y)
    for well in set(wells.tolist()) if evidence.by_wells else ():
        if (own := tests & (evidence.well == well)).any():
            near = np.exp(-np.abs(np.minimum(levels, level[own].max()) - level[own, None]) / _BED)
            mean = short[own] @ near / (near.sum(axis=0) + 0.1)
            found[wells == well] = np.maximum(mean, 0) ** 2
    return found


def by_level(level: np.ndarray, values: np.ndarray, levels: int) -> np.ndarray:
    """The mean of `values` at each level, bridged where there are none."""
    known, cell = np.isfinite(values), 10
    index = np.clip(level[known] / cell, 0, levels // cell).astype(int)
    count = np.bincount(index, minlength=levels // cell + 2)
    means = np.bincount(index, values[known], len(count)) / np.where(count, count, np.nan)
    return np.nan_to_num(look_up(bridge_gaps(means), np.arange(levels) / cell - 0.5)[0])
