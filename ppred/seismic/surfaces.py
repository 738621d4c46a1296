"""From picks to a smooth surface without holes."""

import numpy as np
from scipy import ndimage, sparse
from scipy.interpolate import LinearNDInterpolator, RBFInterpolator
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

_MAX_NODES = 50_000_000
_SOLVED_HOLES = 30_000  # more are filled from a coarser grid, then relaxed
_SWEEPS = 24
_SPLINE_PICKS, _SPLINE_NODES = 1000, 20_000  # a thin plate costs their product
_TRIANGULATED_PICKS = 100_000
_MARGIN = 12  # nodes, over which a cubic spline forgets how its edge was treated


def fill_holes(values: np.ndarray) -> np.ndarray:
    """Fill the NaNs of a map as a stretched membrane would: smoothly, with no new highs or lows."""
    holes = np.isnan(values)
    if not holes.any():
        return values
    if np.count_nonzero(holes) <= _SOLVED_HOLES:
        return _membrane(values, holes)
    rows, columns = values.shape
    padded = np.pad(values, ((0, rows % 2), (0, columns % 2)), constant_values=np.nan)
    quads = np.stack([padded[i::2, j::2] for i in (0, 1) for j in (0, 1)])
    with np.errstate(invalid="ignore"):
        coarse = fill_holes(np.nansum(quads, axis=0) / np.isfinite(quads).sum(axis=0))
    guess = coarse.repeat(2, axis=0).repeat(2, axis=1)[:rows, :columns]
    filled = np.where(holes, guess, values)
    for _ in range(_SWEEPS):
        np.copyto(filled, ndimage.uniform_filter(filled, 3, mode="nearest"), where=holes)
    return filled


def _membrane(values: np.ndarray, holes: np.ndarray) -> np.ndarray:
    """Solve Laplace's equation in the holes, with free edges."""
    rows, columns = np.nonzero(holes)
    count = len(rows)
    number = np.full(values.shape, -1, np.int32)
    number[holes] = np.arange(count)
    matrix, known = 4 * sparse.eye_array(count, format="csc"), np.zeros(count)
    for down, across in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        beside = (
            (rows + down).clip(0, len(values) - 1),
            (columns + across).clip(0, values.shape[1] - 1),
        )
        open_ = np.flatnonzero(holes[beside])
        matrix -= sparse.csc_array(
            (np.ones(len(open_)), (open_, number[beside][open_])), matrix.shape
        )
        known += np.nan_to_num(values[beside])
    filled = values.copy()
    filled[holes] = spsolve(matrix, known, permc_spec="MMD_AT_PLUS_A")
    return filled


def interpolate_picks(
    picks: np.ndarray, z: np.ndarray, targets: np.ndarray, resolution: float
) -> tuple[np.ndarray, np.ndarray]:
    """The surface through (n, 2) picks at (m, 2) targets, and which targets count as picked.

    Targets beyond the picks' extent get NaN. `resolution` is the spacing of the targets.
    """
    origin, step, nodes, picked = _lattice(picks, z) or _scattered(picks, z, targets, resolution)
    place = (targets - origin) / step
    last = np.subtract(nodes.shape, 1)
    inside = ((place > -0.5) & (place < last + 0.5)).all(axis=1)
    place = np.asfortranarray(place if inside.all() else place[inside]).clip(0, last)
    nearest = tuple(np.rint(place).astype(np.int64).T)
    values, covered = np.full(len(targets), np.nan), np.zeros(len(targets), bool)
    covered[inside] = picked[nearest]
    if not covered.any():
        return values, covered
    nodes = fill_holes(nodes)
    if np.abs(place - np.rint(place)).max() < 1e-6:
        values[inside] = nodes[nearest]
    else:
        padded = np.pad(nodes, _MARGIN, "reflect", reflect_type="odd")
        values[inside] = ndimage.map_coordinates(padded, place.T + _MARGIN, order=3, mode="nearest")
    return values, covered


_Nodes = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
"""A regular map: its origin, its steps, its values with NaN holes, and where it was picked."""


def _even_step(values: np.ndarray) -> float | None:
    """The step of evenly spaced values, some of them missing, all perhaps rounded."""
    distinct = np.unique(values)
    if len(distinct) == 1:
        return 1.0
    gaps = np.diff(distinct)
    step = np.ptp(distinct) / np.rint(gaps / np.median(gaps[gaps < 1.5 * gaps.min()])).sum()
    place = (distinct - distinct[0]) / step
    return step if np.abs(place - np.rint(place)).max() < 0.02 else None


def _lattice(picks: np.ndarray, z: np.ndarray) -> _Nodes | None:
    """The picks as a regular map, if that is how they were exported."""
    steps = [_even_step(column) for column in picks.T]
    if None in steps:
        return None
    origin, step = picks.min(axis=0), np.array(steps, float)
    if np.prod(np.ptp(picks, axis=0) / step + 1) > min(_MAX_NODES, 200 * len(z)):
        return None
    place = np.rint((picks - origin) / step).astype(np.int64)
    shape = tuple(place.max(axis=0) + 1)
    cells = place[:, 0] * shape[1] + place[:, 1]
    counts = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
    picked = counts > 0
    joined = (picked[1:] & picked[:-1]).sum() + (picked[:, 1:] & picked[:, :-1]).sum()
    if joined < 0.5 * picked.sum():
        return None  # a membrane would make a tent of each lone pick
    with np.errstate(invalid="ignore"):
        return origin, step, np.bincount(cells, z, counts.size).reshape(shape) / counts, picked


def _thinned(picks: np.ndarray, z: np.ndarray, cell: float) -> tuple[np.ndarray, np.ndarray]:
    """The mean place and height of the picks in each square cell."""
    place = ((picks - picks.min(axis=0)) // cell).astype(np.int64)
    _, cells, counts = np.unique(
        place[:, 0] * (place[:, 1].max() + 1) + place[:, 1], return_inverse=True, return_counts=True
    )
    means = np.column_stack([np.bincount(cells, column) / counts for column in (*picks.T, z)])
    return means[:, :2], means[:, 2]


def _scattered(picks: np.ndarray, z: np.ndarray, targets: np.ndarray, resolution: float) -> _Nodes:
    """A regular map over the targets, from picks that lie anywhere."""
    low, high = targets.min(axis=0), targets.max(axis=0)
    margin = 0.25 * np.max(high - low) + 10 * resolution
    near = ((picks > low - margin) & (picks < high + margin)).all(axis=1)
    if np.count_nonzero(near) > _SPLINE_PICKS:
        picks, z = picks[near], z[near]
    cell = resolution / 2
    while len((thin := _thinned(picks, z, cell))[1]) > _TRIANGULATED_PICKS:
        cell *= max(1.2, np.sqrt(len(thin[1]) / _TRIANGULATED_PICKS))
    picks, z = thin
    few = len(z) <= _SPLINE_PICKS
    budget = _SPLINE_NODES if few else 4 * _TRIANGULATED_PICKS
    step = max(resolution, np.sqrt(np.prod(high - low) / budget), np.max(high - low) / 2000)
    shape = np.ceil((high - low) / step).astype(int) + 1
    nodes = low + step * np.indices(shape).reshape(2, -1).T
    tree = KDTree(picks)
    spacing = np.median(tree.query(picks, 2)[0][:, 1]) if len(z) > 1 else 0.0
    distance, nearest = tree.query(nodes, distance_upper_bound=1.01 * max(spacing, step))
    picked = np.isfinite(distance)
    centre = picks.mean(axis=0)
    values = np.full(len(nodes), np.nan)
    spread = np.linalg.svd(picks - centre, compute_uv=False) / np.sqrt(len(z))
    if len(z) > 2 and spread[1] > 0.1 * resolution:
        values = LinearNDInterpolator(picks - centre, z)(nodes - centre)
    inside = np.isfinite(values)
    if few and inside.any():
        # A thin plate bends smoothly, but swings wide between close picks that disagree.
        bent = RBFInterpolator(picks - centre, z)(nodes[inside] - centre)
        values[inside] = bent.clip(z.min() - 0.1 * np.ptp(z), z.max() + 0.1 * np.ptp(z))
    alone = picked & ~inside & (distance <= step if inside.any() else True)
    values[alone] = z[nearest[alone]]
    return low, np.full(2, step), values.reshape(shape), picked.reshape(shape)
