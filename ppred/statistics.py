"""Statistics that several packages share."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

MAD_TO_SIGMA = 1.4826
"""A normal distribution's standard deviation, over its median absolute deviation."""
P90 = NormalDist().inv_cdf(0.9)
"""Standard deviations from a normal distribution's median to its P10 or P90."""
_BIWEIGHT_CUTOFF = 7.0  # median absolute residuals, which is Tukey's 4.7 standard deviations
_LEAST_CUTOFF = 1e-3  # in the unit of y, so that exact data keep their weight
_REWEIGHTINGS = 20


def rms(values: ArrayLike) -> float:
    """The root mean square; NaN if there is no value, or if one is NaN."""
    squares = np.square(np.asarray(values, float))
    return float(np.sqrt(np.mean(squares))) if squares.size else np.nan


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Pearson's coefficient over the samples that both have; zero if either is flat."""
    both = np.isfinite(first) & np.isfinite(second)
    if both.sum() < 3 or not np.ptp(first[both]) or not np.ptp(second[both]):
        return 0.0
    return float(np.corrcoef(first[both], second[both])[0, 1])


def robust_line(
    x: np.ndarray,
    y: np.ndarray,
    prior_slope: float | None = None,
    narrow_spread: float = 0.0,
    slope_limits: tuple[float, float] = (-np.inf, np.inf),
) -> tuple[float, float]:
    """Intercept and slope of a line fitted with Tukey's biweight, which gives outliers no weight.

    Where the standard deviation of `x` is under `narrow_spread`, the slope tends to `prior_slope`.
    """
    start = float(np.polyfit(x, y, 1)[0]) if prior_slope is None else prior_slope
    slope, intercept = start, np.median(y - start * x)
    for _ in range(_REWEIGHTINGS):
        residual = y - intercept - slope * x
        cutoff = max(_BIWEIGHT_CUTOFF * float(np.median(np.abs(residual))), _LEAST_CUTOFF)
        weights = np.maximum(1 - (residual / cutoff) ** 2, 0) ** 2
        weights /= weights.sum()
        centred = x - weights @ x
        variance = weights @ centred**2
        if variance + narrow_spread**2 > 0:
            prior_weight = narrow_spread**4 / (variance + narrow_spread**2)
            slope = (weights @ (centred * y) + prior_weight * start) / (variance + prior_weight)
        slope = float(np.clip(slope, *slope_limits))
        intercept = weights @ (y - slope * x)
    return float(intercept), slope
