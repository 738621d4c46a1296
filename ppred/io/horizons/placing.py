"""Putting a horizon's picks on the seismic grid."""

from collections.abc import Iterator

import numpy as np

from ppred.errors import InputError
from ppred.io.horizons.picks import Picks
from ppred.seismic.grid import Grid
from ppred.units import to_base
from ppred.warning import warn

_ON_NODE = 0.1  # bins


def place_picks(picks: Picks, z: np.ndarray, grid: Grid, key: str) -> tuple[np.ndarray, float]:
    """`z` at every bin, and the fraction of the live traces that were picked."""
    from ppred.seismic.surfaces import fill_holes

    for values, covered, remark in _readings(picks, z, grid):
        if (covered := covered.reshape(grid.shape) & grid.live).any():
            if remark:
                warn("horizon", f"{picks.source}: {remark.format(key=key)}")
            cover = np.count_nonzero(covered) / np.count_nonzero(grid.live)
            return fill_holes(values.reshape(grid.shape)), cover
    ours = {"x": grid.x, "y": grid.y} if grid.located else {}
    ours |= dict(zip(grid.dims, grid.labels, strict=True))
    if grid.numbers is not None:
        ours |= {"inline": grid.numbers[:, 0], "crossline": grid.numbers[:, 1]}
    theirs = {role: values for role, values in picks.values.items() if role != "z"}
    raise InputError(
        f"{picks.source} has no pick on the survey. It spans {_spans(theirs)}; the survey spans "
        f"{_spans(ours)}. Check the coordinate system, or set {key}.columns."
    )


def _spans(columns: dict[str, np.ndarray]) -> str:
    return ", ".join(f"{name} {v.min():.0f} to {v.max():.0f}" for name, v in columns.items())


def _readings(
    picks: Picks, z: np.ndarray, grid: Grid
) -> Iterator[tuple[np.ndarray, np.ndarray, str]]:
    """The surface under each way to place the picks, likeliest first, with what to say of it."""
    points, numbers = picks.pair("x", "y"), picks.pair("inline", "crossline")
    numbered = not grid.is_line or grid.numbers is not None
    if picks.unnamed and numbers is not None:
        # Whole numbers without a header could also be coordinates in a local frame.
        as_lines = _share_inside(numbers, _bin_numbers(grid)) if numbered else 0.0
        as_points = _share_inside(numbers, _bin_points(grid)) if grid.located else 0.0
        if as_lines and as_points:
            taken = "inline and crossline" if as_lines >= as_points else "x and y"
            warn(
                "horizon",
                f"{picks.source}: its first two columns fit both the survey's line numbers and its "
                f"coordinates, and are taken for {taken}. Give the file a header to settle it.",
            )
        if as_points > as_lines:
            points, numbers = numbers, None
    if points is not None and grid.located:
        yield *_by_points(to_base(points, picks.xy_unit or "m", "length"), z, grid), ""
        if not picks.xy_unit:
            remark = "x and y fit the survey only in feet, and are read so. Set {key}.xy_unit."
            yield *_by_points(to_base(points, "ft", "length"), z, grid), remark
    if numbers is not None and numbered:
        missed = points is not None and grid.located
        remark = "its x and y miss the survey, so it is placed by its line numbers."
        yield *_by_numbers(numbers, z, grid), remark if missed else ""
    if "trace" in picks.values and grid.is_line:
        traces = grid.labels[0]
        rows = np.interp(picks.values["trace"], traces, np.arange(len(traces)), np.nan, np.nan)
        yield *_along_line(rows, z, len(traces)), ""


def _share_inside(points: np.ndarray, bins: np.ndarray) -> float:
    """How far two sets of points overlap: the share of their joint extent that both reach."""
    lows, highs = [points.min(axis=0), bins.min(axis=0)], [points.max(axis=0), bins.max(axis=0)]
    shared = np.min(highs, axis=0) - np.max(lows, axis=0) + 1
    return float(np.prod(shared.clip(0) / (np.max(highs, axis=0) - np.min(lows, axis=0) + 1)))


def _bin_points(grid: Grid) -> np.ndarray:
    return grid.points(*np.indices(grid.shape, sparse=True)).reshape(-1, 2)


def _bin_numbers(grid: Grid) -> np.ndarray:
    if grid.numbers is not None:
        return grid.numbers
    return np.reshape(np.meshgrid(*grid.labels, indexing="ij"), (2, -1)).T


def _by_numbers(numbers: np.ndarray, z: np.ndarray, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    from ppred.seismic.surfaces import interpolate_picks

    if grid.numbers is not None:
        line = Grid.line(grid.numbers[:, 0], grid.numbers[:, 1])
        return _on_line(numbers, z, line, reach=0.5)
    return interpolate_picks(numbers, z, _bin_numbers(grid), 1.0)


def _by_points(points: np.ndarray, z: np.ndarray, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    from ppred.seismic.surfaces import interpolate_picks

    if grid.is_line:
        return _on_line(points, z, grid, reach=grid.spacing[0])
    assert grid.frame is not None
    # Picks made on this survey sit on its line numbers, even where the grid skips some of those.
    numbers = (points - grid.frame[2]) @ np.linalg.inv(grid.frame[:2])
    if np.mean(abs(numbers - np.rint(numbers)).max(axis=1) < _ON_NODE) > 0.95:
        return _by_numbers(np.rint(numbers), z, grid)
    return interpolate_picks(points, z, _bin_points(grid), min(grid.spacing))


def _on_line(
    points: np.ndarray, z: np.ndarray, line: Grid, reach: float
) -> tuple[np.ndarray, np.ndarray]:
    """Picks made along this line are used as they are; any others, as a surface."""
    from ppred.seismic.surfaces import interpolate_picks

    size = line.shape[0]
    traces = _bin_points(line)
    near = np.flatnonzero(
        ((points >= traces.min(axis=0) - reach) & (points <= traces.max(axis=0) + reach)).all(
            axis=1
        )
    )
    rows = np.full(len(z), np.nan)
    if len(near):
        ends, _, weights, distance = Grid.line(*traces.T).interpolation(*points[near].T)
        rows[near] = np.where(distance <= reach, weights.astype(float) @ ends, np.nan)
        exact = np.count_nonzero(distance == 0)
        if len(np.unique(np.rint(rows[near[distance == 0]]))) == size:
            rows[near[distance > 0]] = np.nan  # every trace has its own pick: the rest add nothing
            return _along_line(rows, z, size)
        if np.isfinite(rows).mean() > 0.8 or exact > max(0.3 * size, 0.5 * np.isfinite(rows).sum()):
            return _along_line(rows, z, size)
    return interpolate_picks(points, z, traces, line.spacing[0])


def _along_line(rows: np.ndarray, z: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """From picks at fractional rows of a line, NaN where they are off it."""
    from scipy.interpolate import PchipInterpolator

    on = np.isfinite(rows)
    at, cells, counts = np.unique(rows[on].round(2), return_inverse=True, return_counts=True)
    if not len(at):
        return np.full(size, np.nan), np.zeros(size, bool)
    heights, traces = np.bincount(cells, z[on]) / counts, np.arange(size)
    if len(at) == 1:
        return np.full(size, heights[0]), traces == np.rint(at[0])
    beside = np.searchsorted(at, traces).clip(1, len(at) - 1)
    distance = np.minimum(abs(traces - at[beside]), abs(traces - at[beside - 1]))
    covered = distance <= max(np.median(np.diff(at)), 1) / 2 + 0.01
    return PchipInterpolator(at, heights)(traces.clip(at[0], at[-1])), covered
