"""P10 and P90: the one routine behind the band of the blind test, the cubes and the prognosis.

The variance has three parts. The errors at held-out wells hold those of velocity, lithology and
the residual; they shrink towards a tested well, and between the tests' levels are never less than
what the coefficients' covariance and the methods' disagreement give. Rock that no test has sampled
adds the prior's error. Overpressure beyond what the nearby wells met is smeared in a picked
velocity, and may be unloading. Both make it read too low, so that part is lopsided.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from ppred.physics.fields import Field
from ppred.seismic.resample import as_rows
from ppred.stages.pressure.likelihood import PRIOR_SCATTER
from ppred.stages.pressure.predictors import RelationInputs
from ppred.statistics import P90

ASSUMPTION = (
    "velocity is within 4% of the truth relative to its normal trend, and the relation gives "
    "overpressure within 25% (one standard deviation each)"
)
_OF_OVERPRESSURE = 0.25
_BEYOND_WELLS = (0.2, 0.5)  # of the overpressure beyond the nearby wells', down and up
_OF_HYDROSTATIC = 0.005  # brine density and depth are never exact
_CLEARLY_OVERPRESSURED = 0.2  # of the normal effective stress
_NO_VELOCITY = 0.25  # of the normal effective stress, where pressure is only carried along


class VarianceTerms(NamedTuple):
    """What the wells say of each sample's error.

    `least` is the least variance in MPa², and `unexplained` the share of it that the tests leave.
    `untested` is the weight of the prior's error. `nearby_overpressure` is what the wells around
    met, in MPa. `shortfall` is how far too low they came out, as a squared share of the stress.
    """

    least: np.ndarray
    unexplained: np.ndarray
    untested: np.ndarray
    nearby_overpressure: np.ndarray
    shortfall: np.ndarray


def half_widths(
    overpressure: np.ndarray,
    terms: VarianceTerms,
    sds: tuple[float, float],
    near: float,
    at: RelationInputs,
) -> tuple[np.ndarray, np.ndarray]:
    """From the best estimate down to P10 and up to P90, in MPa, before the physical limits.

    `sds` are those of normal and of overpressured rock. `near` of the variance is left at a test.
    """
    shape = overpressure.shape
    fields = _flat(shape, overpressure, at.normal_stress, at.stress_scale, at.carried, *terms)
    down, up = _half_widths(fields, float(sds[0]), float(sds[1]), float(near), PRIOR_SCATTER)
    return down.reshape(shape), up.reshape(shape)


@njit(nogil=True, cache=True, error_model="numpy")
def _half_widths(
    fields: tuple[np.ndarray, ...],
    normal_sd: float,
    overpressured_sd: float,
    near: float,
    prior_sd: float,
) -> tuple[np.ndarray, np.ndarray]:
    overpressure, normal_stress, scale, carried = fields[:4]
    least, unexplained, untested, nearby_overpressure, shortfall = fields[4:]
    down, up = np.empty_like(scale), np.empty_like(scale)
    for n in range(scale.size):
        excess = np.maximum(overpressure[n], 0.0)
        sd = normal_sd + (overpressured_sd - normal_sd) * overpressured_share(excess, scale[n])
        variance = np.maximum((sd * scale[n]) ** 2, least[n])
        left = near + (1 - near) * unexplained[n]
        prior = (prior_sd * (normal_stress[n] - excess)) ** 2 + (_OF_OVERPRESSURE * excess) ** 2
        prior = np.maximum(prior, carried[n] * (_NO_VELOCITY * normal_stress[n]) ** 2)
        beyond = np.maximum(excess - nearby_overpressure[n], 0.0)
        down[n] = _half_width(variance * left, prior, untested[n], _BEYOND_WELLS[0] * beyond)
        # A well that came out far too low speaks for its whole side of the field.
        variance = np.maximum(variance, shortfall[n] * scale[n] ** 2)
        up[n] = _half_width(variance * left, prior, untested[n], _BEYOND_WELLS[1] * beyond)
    return down, up


@register_jitable
def _half_width(variance: float, prior: float, untested: float, beyond_sd: float) -> float:
    variance += untested * np.maximum(prior - variance, 0.0)
    return P90 * np.sqrt(np.float32(variance + beyond_sd**2))


@register_jitable(error_model="numpy")
def overpressured_share(overpressure: Field, scale: Field) -> Field:
    """From zero in normal rock, where the hydrostatic floor cuts errors short, to one."""
    return np.minimum(np.maximum(overpressure / (_CLEARLY_OVERPRESSURED * scale), 0.0), 1.0)


def quantiles(
    pressure: np.ndarray, down: np.ndarray, up: np.ndarray, floor: np.ndarray, at: RelationInputs
) -> tuple[np.ndarray, np.ndarray]:
    """P10 and P90: no lower than `floor`, but for its own error, and under the overburden."""
    shape, rock = pressure.shape, at.rock
    low, high = _quantiles(
        _flat(shape, pressure, down, up, floor, rock.hydrostatic, rock.overburden)
    )
    return low.reshape(shape), high.reshape(shape)


@njit(nogil=True, cache=True)
def _quantiles(fields: tuple[np.ndarray, ...]) -> tuple[np.ndarray, np.ndarray]:
    pressure, down, up, floor, hydrostatic, overburden = fields
    low, high = np.empty_like(pressure), np.empty_like(pressure)
    for n in range(pressure.size):
        best, margin = pressure[n], np.float32(P90 * _OF_HYDROSTATIC) * hydrostatic[n]
        lowest = np.maximum(best - down[n], np.minimum(floor[n], best))
        low[n] = np.maximum(lowest - margin, np.float32(0))
        high[n] = np.maximum(np.minimum(best + np.maximum(up[n], margin), overburden[n]), best)
    return low, high


def _flat(shape: tuple[int, ...], *fields: np.ndarray) -> tuple[np.ndarray, ...]:
    """Fields of one size, in the one array type for which the kernels are compiled."""
    whole = (own if own.shape == shape else np.broadcast_to(own, shape) for own in fields)
    return tuple(as_rows(own).ravel() for own in whole)
