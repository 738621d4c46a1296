"""Where the traces of a survey lie. Coordinates are projected, in metres."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ppred.errors import InputError
from ppred.seismic.neighbours import Polyline, point_tree, weight_matrix

# Headers round coordinates, so a point this near a line, in bins, is taken to be on it.
_ON_LINE = 0.05


@dataclass(frozen=True, eq=False)
class Grid:
    """The bins of a 3D survey, or of a 2D line as one column.

    Make one with `Grid.regular` or `Grid.line`. `x` and `y` are worked out on first use, so on a
    large survey `grid.window(rows, columns).x` is far cheaper than `grid.x[rows, columns]`.
    """

    labels: tuple[np.ndarray, ...]
    """Inline and crossline numbers, each ascending in even steps; or a line's trace numbers."""
    live: np.ndarray
    """Whether a bin holds a usable trace."""
    frame: np.ndarray | None = None
    """In 3D, the (3, 2) matrix that takes [inline, crossline, 1] to [x, y]."""
    offsets: np.ndarray | None = None
    """(rows, columns, 2): what a bin adds to the frame's x and y. On a line, x and y themselves."""
    numbers: np.ndarray | None = None
    """(traces, 2): inline and crossline along a line that was cut from a 3D survey."""
    located: bool = True
    """False if the file has no coordinates, so that x and y are nominal and match no map."""

    @classmethod
    def regular(
        cls,
        inlines: ArrayLike,
        crosslines: ArrayLike,
        origin: tuple[float, float] = (0.0, 0.0),
        inline_step: tuple[float, float] = (0.0, 25.0),
        crossline_step: tuple[float, float] = (25.0, 0.0),
        live: np.ndarray | None = None,
    ) -> "Grid":
        """A 3D grid whose first bin is at `origin`. A step is (dx, dy) to the next listed line."""
        labels = (np.asarray(inlines), np.asarray(crosslines))
        axes = np.array([inline_step, crossline_step]) / _steps(labels)[:, None]
        frame = np.vstack([axes, origin - np.array([labels[0][0], labels[1][0]]) @ axes])
        shape = (len(labels[0]), len(labels[1]))
        return cls(labels, np.ones(shape, bool) if live is None else live, frame)

    @classmethod
    def line(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        labels: ArrayLike | None = None,
        live: np.ndarray | None = None,
        numbers: np.ndarray | None = None,
    ) -> "Grid":
        """A 2D line through these points, numbered from 1 unless `labels` are given."""
        points = _points(x, y)
        traces = np.arange(1, len(points) + 1) if labels is None else np.asarray(labels)
        live = np.ones(len(points), bool) if live is None else live
        return cls((traces,), live.reshape(-1, 1), None, points[:, None], numbers)

    def __reduce__(self) -> tuple[Any, ...]:
        # Every worker is sent the grid: leave the caches behind, and pack the mask.
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return _unpack, (self.shape, state | {"live": np.packbits(self.live)})

    @property
    def is_line(self) -> bool:
        return len(self.labels) == 1

    @property
    def dims(self) -> tuple[str, ...]:
        return ("trace",) if self.is_line else ("inline", "crossline")

    @property
    def shape(self) -> tuple[int, int]:
        return self.live.shape[0], self.live.shape[1]

    @cached_property
    def x(self) -> np.ndarray:
        return self._coordinate(0, *np.indices(self.shape, sparse=True))

    @cached_property
    def y(self) -> np.ndarray:
        return self._coordinate(1, *np.indices(self.shape, sparse=True))

    @cached_property
    def spacing(self) -> tuple[float, float]:
        """Metres between rows and between columns. A line gives its trace spacing for both."""
        if self.frame is not None:
            rows, columns = np.hypot(*self.frame[:2].T) * _steps(self.labels)
            return float(rows), float(columns)
        gaps = np.hypot(np.diff(self.x[:, 0]), np.diff(self.y[:, 0]))
        gap = float(np.median(gaps[gaps > 0])) if gaps.any() else 1.0
        return gap, gap

    def window(self, rows: slice, columns: slice) -> "Grid":
        """A part of the grid. The slices may have steps."""
        return Grid(
            tuple(label[part] for label, part in zip(self.labels, (rows, columns), strict=False)),
            self.live[rows, columns],
            self.frame,
            None if self.offsets is None else self.offsets[rows, columns],
            None if self.numbers is None else self.numbers[rows],
            self.located,
        )

    def points(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """(..., 2): x and y of these bins."""
        return np.stack([self._coordinate(axis, rows, columns) for axis in (0, 1)], axis=-1)

    def position(self, inline: Any, crossline: Any) -> tuple[Any, Any]:
        """x and y at these line numbers. On a 2D line the numbers must lie on the line."""
        numbers = _points(inline, crossline)
        if self.frame is not None:
            points = numbers @ self.frame[:2] + self.frame[2]
        elif self.numbers is None:
            raise InputError("This 2D line has no inline and crossline numbers. Give x and y.")
        else:
            ends, weights, distance = Polyline(self.numbers).project(numbers)
            if distance.max() > 1:
                (asked, across), first, last = numbers[distance.argmax()], *self.numbers[[0, -1]]
                raise InputError(
                    f"Inline {asked:g}, crossline {across:g} is not on this 2D line, which runs "
                    f"from {first[0]}, {first[1]} to {last[0]}, {last[1]}. Give x and y."
                )
            points = (self.points(ends, np.zeros_like(ends)) * weights[..., None]).sum(axis=1)
        shape = np.broadcast_shapes(np.shape(inline), np.shape(crossline))
        return points[:, 0].reshape(shape)[()], points[:, 1].reshape(shape)[()]

    def indices(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        """(points, 2): the fractional row and column of points, on or off a 3D grid."""
        assert self.frame is not None
        numbers = (_points(x, y) - self.frame[2]) @ np.linalg.inv(self.frame[:2])
        return (numbers - [label[0] for label in self.labels]) / _steps(self.labels)

    def nearest(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Row, column and distance (m) of the nearest live trace, in the shape of `x`."""
        points = _points(x, y)
        bins = np.zeros(points.shape, np.int64)
        search = np.ones(len(points), bool)
        if not self.is_line:
            bins = np.rint(self.indices(x, y)).clip(0, np.subtract(self.shape, 1)).astype(np.int64)
            search = ~self.live[tuple(bins.T)]
        if search.any():
            edge, tree = self._edge
            bins[search] = edge[tree.query(points[search])[1]]
        distance = np.hypot(*(points - self.points(*bins.T)).T)
        shape = np.broadcast_shapes(np.shape(x), np.shape(y))
        return bins[:, 0].reshape(shape), bins[:, 1].reshape(shape), distance.reshape(shape)

    def interpolation(
        self, x: ArrayLike, y: ArrayLike
    ) -> tuple[np.ndarray, np.ndarray, sparse.csr_array, np.ndarray]:
        """Rows and columns of the k live traces around points, weights (points, k), and distance.

        Weights are bilinear, or linear along a line, and sum to 1. A point beyond the live traces
        takes the nearest edge, and its distance is how far that is, in m; otherwise it is 0.
        """
        points = _points(x, y)
        if self.is_line:
            ends, weights, distance = self._polyline.project(points)
            cells = np.flatnonzero(self.live)[ends]
            distance[distance < _ON_LINE * self.spacing[0]] = 0
        else:
            cells, weights, distance = self._bilinear(points)
        used, matrix = weight_matrix(cells, weights)
        return used // self.shape[1], used % self.shape[1], matrix, distance

    def _bilinear(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        assert self.frame is not None
        last = np.subtract(self.shape, 1)
        place = self.indices(*points.T)
        place = np.where(abs(place - np.rint(place)) < _ON_LINE, np.rint(place), place)
        inside = place.clip(0, last)
        distance = np.hypot(*((place - inside) * _steps(self.labels) @ self.frame[:2]).T)
        low = inside.astype(np.int64)
        down, across = (inside - low).T[:, :, None]
        rows = np.minimum(low[:, :1] + [0, 0, 1, 1], last[0])
        columns = np.minimum(low[:, 1:] + [0, 1, 0, 1], last[1])
        weights = np.hstack([1 - down, 1 - down, down, down]) * np.tile(
            np.hstack([1 - across, across]), 2
        )
        weights *= self.live[rows, columns]
        if (bare := ~weights.any(axis=1)).any():
            rows[bare, 0], columns[bare, 0], distance[bare] = self.nearest(*points[bare].T)
            weights[bare, 0] = 1
        return rows * self.shape[1] + columns, weights, distance

    def _coordinate(self, axis: int, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        values: Any = 0.0 if self.offsets is None else self.offsets[rows, columns, axis]
        if self.frame is not None:
            along, across, origin = self.frame[:, axis]
            values = (
                self.labels[0][rows] * along + origin + self.labels[1][columns] * across + values
            )
        return values

    @cached_property
    def _live_bins(self) -> np.ndarray:
        """The live bins that border a gap or the outside: the only ones nearest to either."""
        if not self.live.any():
            raise InputError("This part of the survey holds no live trace.")
        padded = np.pad(self.live, 1)
        inner = padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
        return np.argwhere(self.live & ~inner)

    @cached_property
    def _edge(self) -> tuple[np.ndarray, Any]:
        return self._live_bins, point_tree(self.points(*self._live_bins.T))

    @cached_property
    def _polyline(self) -> Polyline:
        return Polyline(self.points(*self._live_bins.T))


def _points(x: ArrayLike, y: ArrayLike) -> np.ndarray:
    return np.stack(np.broadcast_arrays(x, y), axis=-1).reshape(-1, 2).astype(float)


def _steps(labels: tuple[np.ndarray, ...]) -> np.ndarray:
    return np.array([label[1] - label[0] if len(label) > 1 else 1 for label in labels], float)


def _unpack(shape: tuple[int, int], state: dict[str, Any]) -> Grid:
    state["live"] = (
        np.unpackbits(state["live"], count=shape[0] * shape[1]).view(bool).reshape(shape)
    )
    return Grid(**state)
