"""Thicknesses and thickness-weighted averages of an interval."""

import numpy as np

_GAP = 5  # a step this many times its neighbours' is a gap in the log, not a thick sample


def sample_thickness(
    md: np.ndarray, top: float = -np.inf, base: float = np.inf, tvd: np.ndarray | None = None
) -> np.ndarray:
    """The thickness in m that each sample stands for between two measured depths.

    A sample reaches halfway to its neighbours, and is split where a boundary falls inside it. The
    thickness is along the hole, or vertical if the samples' true vertical depths are given.
    """
    from scipy.ndimage import median_filter

    if md.size < 2:
        return np.zeros(md.shape)
    steps = np.diff(md)
    usual = median_filter(steps, size=9, mode="mirror")
    reach = np.where(steps > _GAP * usual, usual, steps) / 2
    upper = np.clip(md - np.r_[reach[0], reach], top, base)
    lower = np.clip(md + np.r_[reach, reach[-1]], top, base)
    return (lower - upper) * (1.0 if tvd is None else np.abs(np.gradient(tvd, md)))


def weighted_mean(values: np.ndarray, weights: np.ndarray) -> float:
    """The mean of the values that are there; NaN if they carry no weight."""
    known = np.isfinite(values) & (weights > 0)
    return float(np.average(values[known], weights=weights[known])) if known.any() else np.nan


def weighted_sum(values: np.ndarray, thickness: np.ndarray) -> float:
    """Sum of value times thickness; NaN, not zero, if the interval holds no value at all."""
    known = np.isfinite(values) & (thickness > 0)
    return float(values[known] @ thickness[known]) if known.any() else np.nan


def passes(*margins: np.ndarray) -> np.ndarray:
    """1 where every margin over a cutoff is at least zero, 0 where one is not, NaN if unknown.

    One failed cutoff settles a depth, whatever else is missing there.
    """
    stacked = np.stack(margins)
    unknown = np.where(np.isnan(stacked).any(axis=0), np.nan, 1.0)
    return np.where((stacked < -1e-12).any(axis=0), 0.0, unknown)
