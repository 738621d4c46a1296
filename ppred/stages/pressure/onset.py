"""The normal velocity trend and each well's onset of overpressure, fitted to all wells at once.

Above its onset a well's shale lies on the trend, and below it the shale is slower. No onset is
picked: each trend is weighed over every depth that a well's onset could have, which may lie above
the top of its log. So no log has to begin in normal rock.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import log_ndtr, logsumexp

from ppred.physics.stress import mud_weight
from ppred.stages.data.pressure_points import LOWER, UPPER, CalibrationWell
from ppred.stages.pressure.shale_points import ShalePoints

DEFAULT_LENGTH = 2000.0  # m over which shale's excess slowness commonly falls by e
_CELL = 100.0  # m of burial that make one reading
_BED = 200.0  # m of burial over which shale departs from its trend as one
_SCATTERS = np.array([0.015, 0.03, 0.06])  # of normal shale's ln velocity about its trend
_LAG, _LAG_SD = 0.1, 0.1  # of overpressured shale's ln velocity below the trend
_RAMP = 400.0  # m below the onset over which that lag builds up
_ONSET, _ONSET_SD = 1500.0, 0.7  # the prior: a median burial in m, and the deviation of its ln
_LIGHT_MUD = 120.0  # kg/m3 over the brine's: such a mud holds back next to no overpressure
_HEAVY_MUD = 300.0  # kg/m3 over the brine's: more than drillers carry in normal rock
_EATON_EXPONENT = 3.0
_CONTRADICTION = 5.0  # the cost, in ln likelihood, of an onset that the drilling record rules out
_GRID = 15


def normal_tolerance(hydrostatic: np.ndarray) -> np.ndarray:
    """A normal pressure is within 0.2 MPa plus 2.5% of hydrostatic, since brines differ."""
    return 0.2 + 0.025 * hydrostatic


@dataclass(frozen=True)
class OnsetLimits:
    """What a well's tests and mud say of its onset, as burials in m.

    The onset lies below `normal` and above `overpressured`. `ratio` is the effective stress over
    its normal value at the tests, which lie at `burial`.
    """

    normal: float = 0.0
    overpressured: float = np.inf
    burial: np.ndarray = field(default_factory=lambda: np.empty(0))
    ratio: np.ndarray = field(default_factory=lambda: np.empty(0))


def onset_limits(well: CalibrationWell) -> OnsetLimits:
    """The limits from a well's formation tests, kicks and mud weights."""
    points, rock = well.pressure_points, well.rock
    hydrostatic, overburden = (points.read(v, rock) for v in (rock.hydrostatic, rock.overburden))
    burial = points.tvdss - rock.traces.surface[points.index]
    excess, tolerance = points.pressure - hydrostatic, normal_tolerance(hydrostatic)
    ratio = 1 - excess / np.maximum(overburden - hydrostatic, 1e-3)
    mud, kick = points.kind == UPPER, points.kind == LOWER
    test = ~mud & ~kick
    over_brine = mud_weight(excess, np.maximum(points.tvdss + well.well.survey_well.well.kb, 1.0))
    # Rock that stopped compacting at burial * ratio would have the pressure that was measured.
    retention = (burial * ratio)[~mud & (excess > tolerance)].min(initial=np.inf)
    shown = np.where(mud, over_brine > _HEAVY_MUD, excess > tolerance)
    first = burial[shown].min(initial=np.inf)
    # A test well under hydrostatic has been drained, and says nothing of how the rock compacted.
    virgin = test & (excess >= -tolerance)
    normal = (virgin & (excess <= tolerance)) | (mud & (over_brine < _LIGHT_MUD))
    deepest = float(burial[normal & (burial < first)].max(initial=0.0))
    overpressured = max(float(min(first, retention + _RAMP)), deepest)
    return OnsetLimits(deepest, overpressured, burial[virgin], ratio[virgin])


@dataclass(frozen=True)
class TrendPrior:
    """The prior of ln(excess slowness) at the surface, and of its rate of fall in 1/m."""

    matrix_velocity: float
    mean: np.ndarray
    sd: np.ndarray


def fit_velocity_trend(
    wells: Sequence[ShalePoints], limits: Sequence[OnsetLimits], prior: TrendPrior, top: float
) -> tuple[float, float, list[float]]:
    """The surface velocity in m/s, the rate in 1/m, and each well's onset as a burial in m."""
    cells = [_cells(well, top) for well in wells]
    # Wells share their rocks, so a second well is worth much less than the first.
    share = 1 / np.sqrt(max(sum(len(burial) > 0 for burial, _ in cells), 1))
    mean, half_width = prior.mean, 3.5 * prior.sd
    for _ in range(2):  # the second grid is laid over the peak of the first
        axes = mean[:, None] + half_width[:, None] * np.linspace(-1, 1, _GRID)
        grid = np.stack([values.ravel() for values in np.meshgrid(*axes)], axis=1)
        found = [
            _log_likelihoods(grid, prior.matrix_velocity, *own, limit, well)
            for own, limit, well in zip(cells, limits, wells, strict=True)
        ]
        total = share * sum((logsumexp(own, axis=-1) for own in found), np.zeros((1, len(grid))))
        total = total - 0.5 * (((grid - prior.mean) / prior.sd) ** 2).sum(axis=1)
        belief = np.exp(total - logsumexp(total))
        mean = belief.sum(axis=0) @ grid
        spread = np.sqrt(belief.sum(axis=0) @ (grid - mean) ** 2)
        half_width = 3.5 * np.maximum(spread, half_width / _GRID)

    onsets = []
    for own, (burial, _), limit in zip(found, cells, limits, strict=True):
        chance = np.einsum("sg,sgo->o", belief, np.exp(own - logsumexp(own, -1, keepdims=True)))
        # The lower quartile: what is called normal should be more than just likely to be.
        onset = _onsets(burial)[np.searchsorted(np.cumsum(chance), 0.25)]
        onsets.append(float(np.clip(onset, limit.normal, limit.overpressured)))
    return float(1 / (np.exp(mean[0]) + 1 / prior.matrix_velocity)), float(mean[1]), onsets


def _cells(well: ShalePoints, top: float) -> tuple[np.ndarray, np.ndarray]:
    """Mean burial and ln velocity in cells of 100 m."""
    keep = well.burial >= top
    _, member, count = np.unique(well.burial[keep] // _CELL, False, True, True)
    burial, velocity = well.burial[keep], np.log(well.values["velocity"][keep])
    return np.bincount(member, burial) / count, np.bincount(member, velocity) / count


def _onsets(burial: np.ndarray) -> np.ndarray:
    """The burials that are tried. The last stands for every onset below the log."""
    return np.arange(_CELL, burial.max(initial=0.0) + 3 * _CELL, 2 * _CELL)


def _log_student(values: np.ndarray, scale: np.ndarray | float) -> np.ndarray:
    """ln density, less a constant, of Student's t with four degrees of freedom."""
    return -2.5 * np.log(1 + (values / scale) ** 2 / 4) - np.log(scale)


def _log_likelihoods(
    grid: np.ndarray,
    matrix: float,
    burial: np.ndarray,
    log_velocity: np.ndarray,
    limit: OnsetLimits,
    well: ShalePoints,
) -> np.ndarray:
    """Of one well's shale and tests, as (scatters, trends, onsets), with the onset's prior."""

    def log_trend(burial: np.ndarray) -> np.ndarray:
        rate = np.maximum(grid[:, 1:], 0)
        return -np.log(1 / matrix + np.exp(grid[:, :1] - rate * burial))

    scatter, onsets = _SCATTERS[:, None, None], _onsets(burial)
    lag = log_trend(burial) - log_velocity
    normal = _log_student(lag, scatter)
    wide, narrow = np.hypot(2 * _LAG_SD, scatter), np.hypot(0.5 * _LAG_SD, scatter)
    # Its two halves meet at the peak, so they share the constant of their mean width.
    slow = _log_student((lag - _LAG) / np.where(lag > _LAG, wide, narrow), 1.0)
    slow -= np.log(1.25 * _LAG_SD)
    below = np.clip((burial[:, None] - onsets) / _RAMP, 0, 1)
    found = (_CELL / _BED) * (normal @ (1 - below) + slow @ below)

    edges = np.log(np.append(onsets[1:] - _CELL, np.inf) / _ONSET) / _ONSET_SD
    found += np.log(np.diff(np.exp(log_ndtr(edges)), prepend=0.0) + 1e-12)
    possible = (onsets >= min(limit.normal, onsets[-1]) - _CELL) & (onsets <= limit.overpressured)
    found -= _CONTRADICTION * ~possible

    if len(limit.burial) and len(burial):
        # By Eaton's relation, a test says how far the shale beside it lies below the trend.
        logged = np.abs(limit.burial[:, None] - burial).min(axis=1) < _BED
        at, expected = limit.burial[logged], -np.log(np.maximum(limit.ratio[logged], 0.05))
        expected /= _EATON_EXPONENT
        seen = log_trend(at) - np.log(np.interp(at, well.burial, well.values["velocity"]))
        weight = 1 / np.exp(-np.abs(at[:, None] - at) / _BED).sum(axis=1)
        tested = _log_student(seen - expected, np.hypot(scatter, 0.4 * expected)) @ weight
        found += tested[:, :, None]
    return found
