"""Average logs over vertical depth and over time."""

import numpy as np
from scipy import ndimage

from ppred.seismic.gaps import bridge_gaps
from ppred.wells.well import Well

OVERSAMPLING = 5


def cell_means(well: Well, values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Means of a curve on the well's log depths between ascending tvdss `edges`, in m.

    A reading counts for the new vertical depth that it covers, so level and rising stretches of
    hole count for nothing. NaN where less than half of a cell is logged.
    """
    if well.logs.md.size < 2:
        return np.full(edges.size - 1, np.nan)
    depth, is_reading = well.log_rows
    known = np.isfinite(values) & is_reading
    thickness = np.diff(depth) * known
    logged, total = (
        np.diff(np.interp(edges, depth, np.concatenate([[0.0], np.cumsum(part)])))
        for part in (thickness, thickness * np.where(known, values, 0.0))
    )
    return total / np.where(logged > 0.5 * np.diff(edges), logged, np.nan)


def fine_edges(twt: np.ndarray) -> np.ndarray:
    """The edges of cells that split each sample of a regular axis `OVERSAMPLING` ways."""
    half = (twt[1] - twt[0]) / 2
    return np.linspace(twt[0] - half, twt[-1] + half, twt.size * OVERSAMPLING + 1)


def decimate(fine: np.ndarray, *, sharp: bool) -> np.ndarray:
    """Low-pass the cells of `fine_edges` and keep one value a sample; NaN where mostly unlogged.

    The sharp filter keeps the seismic band whole but overshoots a step a little. The other never
    leaves the range of its input, which fractions and resistivities need.
    """
    covered = np.isfinite(fine).reshape(-1, OVERSAMPLING).mean(axis=1) > 0.5
    if not covered.any():
        return np.full(covered.size, np.nan)
    lag = np.arange(-4 * OVERSAMPLING, 4 * OVERSAMPLING + 1) / OVERSAMPLING
    kernel = np.sinc(0.9 * lag) * np.sinc(lag / 4) if sharp else np.maximum(1 - np.abs(lag), 0)
    smooth = ndimage.convolve1d(bridge_gaps(fine), kernel / kernel.sum(), mode="nearest")
    return np.where(covered, smooth[OVERSAMPLING // 2 :: OVERSAMPLING], np.nan)
