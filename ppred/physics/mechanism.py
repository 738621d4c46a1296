"""Loading or unloading, told apart by velocity against density (Bowers, 2001).

Rock whose compaction was arrested stays on the normal rock's curve. Rock that was unloaded keeps
the density that it had reached, and loses only velocity.
"""

import numpy as np

_LEAST_DEPARTURE = 0.04  # of velocity, below the normal trend
_LEAST_LOSS = 0.04  # of velocity, below that of normal rock of the same density
_LEAST_POINTS = 5
_SIGNIFICANT = 3.0  # standard deviations; the curve is carried beyond its points, so it errs too


def velocity_loss(
    velocity: np.ndarray,
    density: np.ndarray,
    normal_velocity: np.ndarray,
    normal_density: np.ndarray,
) -> np.ndarray:
    """ln of how much faster normal shale of the same density is; NaN without a usable trend.

    The trend is a power law through the firmer half of the normal points, since soft mud gains
    density much faster than velocity.
    """
    known = np.isfinite(normal_velocity * normal_density)
    x, y = np.log(normal_density[known]), np.log(normal_velocity[known])
    if known.sum() < 2 * _LEAST_POINTS:
        return np.full(len(velocity), np.nan)
    firm = x + y >= np.median(x + y)
    x, y = x[firm], y[firm]
    if np.std(x) < 0.003 or np.corrcoef(x, y)[0, 1] < 0.3:
        return np.full(len(velocity), np.nan)
    slope = np.clip(np.std(y) / np.std(x), 1.5, 8.0)  # both are noisy, so neither is regressed
    return y.mean() + slope * (np.log(density) - x.mean()) - np.log(velocity)


def diagnose(departure: np.ndarray, loss: np.ndarray, scatter: float = 0.0) -> str:
    """One of "normal", "loading", "unloading" or "unknown", for the shale points of an interval.

    `departure` is ln of the normal trend's velocity over the measured one, and `loss` is
    `velocity_loss`. Unloading may hold in a part of the interval only, so it is the upper quartile
    of the loss that must exceed a quarter of the departure. A loss that the normal shale's own
    `scatter` about its curve could give decides nothing.
    """
    slow = departure > _LEAST_DEPARTURE
    if slow.sum() < _LEAST_POINTS:
        return "normal" if np.isfinite(departure).sum() >= _LEAST_POINTS else "unknown"
    slow &= np.isfinite(loss)
    if slow.sum() < _LEAST_POINTS:
        return "unknown"
    enough = max(_LEAST_LOSS, np.median(departure[slow]) / 4)
    found = np.percentile(loss[slow], 75)
    if found <= enough:
        return "loading"
    return "unloading" if found > _SIGNIFICANT * scatter else "unknown"


def loss_scatter(normal_velocity: np.ndarray, normal_density: np.ndarray) -> float:
    """The standard deviation of `velocity_loss` in the firmer half of the normal shale itself."""
    loss = velocity_loss(normal_velocity, normal_density, normal_velocity, normal_density)
    if not np.isfinite(loss).any():
        return 0.0
    impedance = normal_velocity * normal_density
    return float(np.nanstd(loss[impedance >= np.nanmedian(impedance)]))
