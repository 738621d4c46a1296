"""A survey's inputs, which hand out any set of traces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from ppred.io.array_volume import GriddedVolume
from ppred.seismic.grid import Grid
from ppred.seismic.resample import look_up, positions_of
from ppred.seismic.similarity import NEIGHBOURS, similarity, similarity_to_neighbours
from ppred.stages.data.traces import Patch, Traces, VerticalAxis, pseudo_depth
from ppred.study.inputs.external_cubes import ExternalCube, log_processing_velocity

_SAMPLE_TRACES = 64
_ONE_PATCH = 2000  # traces; scattered ones whose neighbours fill so few are read in one go
_TILE = 8  # bins along a side of a patch round scattered traces


@dataclass(frozen=True, eq=False)
class Survey:
    """`volume` gives the grid and the input's axis, and the amplitudes if `has_amplitudes`.

    `surface` is a map of tvdss, and `horizon_times` are maps of the times of the surface and each
    horizon; a map that is flat is a single value.
    """

    vertical_axis: VerticalAxis
    volume: GriddedVolume
    has_amplitudes: bool
    surface: np.ndarray
    horizon_times: tuple[np.ndarray, ...]
    external_cubes: dict[str, ExternalCube]

    @property
    def grid(self) -> Grid:
        """The bins."""
        return self.volume.grid

    @cached_property
    def names(self) -> frozenset[str]:
        """The inputs that the survey has."""
        return frozenset(self.external_cubes) | ({"amplitude"} if self.has_amplitudes else set())

    @property
    def line_spacing(self) -> float | None:
        """The distance in m between the traces of a 2D line; None for a 3D survey."""
        return self.grid.spacing[0] if 1 in self.grid.shape else None

    def traces(self, rows: np.ndarray, columns: np.ndarray) -> Traces:
        """The traces in these bins; nothing is read yet."""

        def sampled(values: np.ndarray) -> np.ndarray:
            return np.broadcast_to(values, self.grid.shape)[rows, columns].astype(np.float32)

        x, y = self.grid.points(rows, columns).T
        horizon_times = np.maximum.accumulate(
            np.column_stack([sampled(k) for k in self.horizon_times]), axis=1
        )
        return Traces(
            self.vertical_axis, self, rows, columns, x, y, sampled(self.surface), horizon_times
        )

    def rectangle(self, rows: slice, columns: slice) -> Traces:
        """Every bin of a rectangle, row by row, with its amplitudes read in one go."""
        down, across = np.mgrid[rows, columns]
        traces = self.traces(down.ravel(), across.ravel())
        if self.has_amplitudes:
            block = self.volume.read(rows, columns)
            traces.inputs["amplitude"] = self._on_axis(block.reshape(len(traces), -1))
        return traces

    def has_data(self, traces: Traces) -> np.ndarray:
        """False for the traces that the first input leaves dead."""
        if self.has_amplitudes:
            values = traces["amplitude"]
        else:
            values = self.volume.read_traces(traces.rows, traces.columns)
        return ~np.isnan(values).all(axis=1)

    def sample_traces(self) -> Traces:
        """Live traces from all over the survey. They owe nothing to any well."""
        rows, columns = self.grid.shape
        across = min(columns, max(8, _SAMPLE_TRACES // rows))
        lattice = np.meshgrid(_spread(rows, _SAMPLE_TRACES // across), _spread(columns, across))
        near = self.grid.nearest(*self.grid.points(*lattice).reshape(-1, 2).T)[:2]
        return self.traces(*np.unique(np.array(near), axis=1))

    def read(self, name: str, traces: Traces) -> np.ndarray:
        """One input on the survey's vertical axis."""
        if name == "amplitude":
            return self._on_axis(self.volume.read_traces(traces.rows, traces.columns))
        if name == "log_processing_velocity":
            return log_processing_velocity(traces)
        return (
            self._similarity(traces)
            if name == "similarity"
            else self.external_cubes[name].on(traces)
        )

    def patches(self, traces: Traces, halo: int) -> list[Patch]:
        """Rectangles round the traces: one for a block, several for traces that lie far apart."""
        bins = np.column_stack([traces.rows, traces.columns])
        spanned = np.prod(np.ptp(bins, axis=0) + 1 + 2 * halo)
        as_one = _is_compact(traces) or spanned <= min(len(bins) * (2 * halo + 1) ** 2, _ONE_PATCH)
        tiles = np.unique(bins // _TILE * (not as_one), axis=0, return_inverse=True)[1]
        patches = []
        for tile in range(tiles.max() + 1):
            places = np.flatnonzero(tiles.ravel() == tile)
            first = np.maximum(bins[places].min(axis=0) - halo, 0)
            end = np.minimum(bins[places].max(axis=0) + halo + 1, self.grid.shape)
            height, width = (end - first).tolist()
            around = self.rectangle(slice(first[0], end[0]), slice(first[1], end[1]))
            picks = (bins[places] - first) @ [width, 1]
            patches.append(Patch(around, (height, width), picks, places))
        return patches

    def _similarity(self, traces: Traces) -> np.ndarray:
        step = self.vertical_axis.step
        if _is_compact(traces):
            (patch,) = traces.patches(1)
            block = patch.traces["amplitude"].reshape(*patch.shape, -1)
            return similarity(block, step).reshape(-1, block.shape[2])[patch.picks]
        bins = np.column_stack([traces.rows, traces.columns]) + NEIGHBOURS[:, None]
        inside = ((bins >= 0) & (bins < self.grid.shape)).all(axis=-1)
        groups = np.full((1 + len(bins), *traces["amplitude"].shape), np.nan, np.float32)
        groups[0] = traces["amplitude"]
        groups[1:][inside] = self._on_axis(self.volume.read_traces(*bins[inside].T))
        return similarity_to_neighbours(groups, step)

    def _on_axis(self, amplitude: np.ndarray) -> np.ndarray:
        vertical_axis = self.vertical_axis
        if not vertical_axis.stretched:
            above = ((0, 0), (vertical_axis.start, 0))
            return (
                np.pad(amplitude, above, constant_values=np.nan)
                if vertical_axis.start
                else amplitude
            )
        axis, depth = self.volume.axis, pseudo_depth(vertical_axis.twt) + vertical_axis.datum
        # Straight lines between samples would dull the wavelet; they only carry the gaps.
        gaps = np.isnan(look_up(amplitude, positions_of(axis, depth)))
        values = CubicSpline(axis, np.nan_to_num(amplitude), axis=1)(depth).astype(np.float32)
        return np.where(gaps, np.nan, values)


def _is_compact(traces: Traces) -> bool:
    return (np.ptp(traces.rows) + 1) * (np.ptp(traces.columns) + 1) <= 9 * len(traces)


def _spread(length: int, count: int) -> np.ndarray:
    return np.unique(((np.arange(count) + 0.5) * length / count).astype(int))
