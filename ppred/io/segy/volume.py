"""A scanned SEG-Y file, read block by block."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ppred.io.segy.file import SegyFile
from ppred.io.segy.index import TraceIndex
from ppred.io.segy.samples import FORMATS
from ppred.io.segy.spec import Domain
from ppred.seismic.grid import Grid

_ALL = slice(None)
_DESCRIBED_TRACES = 500


@dataclass(frozen=True)
class Reading:
    """How the headers were understood."""

    header_bytes: dict[str, int]
    coordinate_scalar: float
    xy_unit: str
    domain_source: str
    """One of "given", "text header", "assumed" and "in doubt"."""


@dataclass(frozen=True, eq=False)
class SegyVolume:
    """A cube or line on disk, or a window of one. Holds no open handle, and is thread-safe."""

    file: SegyFile
    grid: Grid
    axis: np.ndarray
    """Two-way seconds, or metres."""
    domain: Domain
    reading: Reading
    index: TraceIndex
    rows: range
    """The part of the whole file's grid and axis that this window shows."""
    columns: range
    samples: range

    @property
    def path(self) -> Path:
        return self.file.path

    def window(
        self, rows: slice = _ALL, columns: slice = _ALL, samples: slice = _ALL
    ) -> "SegyVolume":
        """A part of the volume. The slices may have positive steps."""
        return replace(
            self,
            grid=self.grid.window(rows, columns),
            axis=self.axis[samples],
            rows=self.rows[rows],
            columns=self.columns[columns],
            samples=self.samples[samples],
        )

    def read(self, rows: slice = _ALL, columns: slice = _ALL) -> np.ndarray:
        """Float32 (rows, columns, samples), NaN for missing and dead traces."""
        height, width = self.grid.shape
        bins = np.meshgrid(np.arange(height)[rows], np.arange(width)[columns], indexing="ij")
        return self.read_traces(*bins).reshape(*bins[0].shape, len(self.axis))

    def read_traces(self, rows: ArrayLike, columns: ArrayLike) -> np.ndarray:
        """Float32 (k, samples) at k pairs of row and column, NaN for missing and dead traces."""
        rows, columns = (np.ravel(a).astype(np.int64) for a in np.broadcast_arrays(rows, columns))
        traces = np.where(self.grid.live[rows, columns], self.trace_numbers(rows, columns), -1)
        return self.file.read(traces, self.samples)

    def trace_numbers(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The place in the file, from 0, of the live or dead trace in each bin; -1 if none."""
        return self.index.find(
            self.rows.start + self.rows.step * (rows % len(self.rows)),
            self.columns.start + self.columns.step * (columns % len(self.columns)),
        )

    def around(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, sparse.csr_array, np.ndarray]:
        """The traces near points, weights that interpolate them, and metres beyond the cover."""
        rows, columns, weights, distance = self.grid.interpolation(x, y)
        return self.read_traces(rows, columns), weights, distance

    def describe(self) -> dict[str, Any]:
        """What the file holds and how it was understood, ready for JSON. In m and s."""
        file, grid = self.file, self.grid
        height, width = grid.shape
        corners = grid.points(np.array([0, 0, -1, -1]), np.array([0, -1, -1, 0]))
        outline = np.column_stack([grid.x, grid.y]) if grid.is_line else corners
        lines = dict(zip(grid.dims, grid.labels, strict=True))
        if grid.numbers is not None:
            lines |= {"inline": grid.numbers[:, 0], "crossline": grid.numbers[:, 1]}
        return {
            "kind": "segy",
            "path": str(self.path),
            "geometry": "2D line" if grid.is_line else "3D",
            "traces": file.count,
            "live_traces": int(np.count_nonzero(grid.live)),
            "bins": height * width,
            **{name: _span(numbers) for name, numbers in lines.items()},
            "domain": self.domain,
            "domain_source": self.reading.domain_source,
            "samples": len(self.axis),
            "vertical_unit": "s" if self.domain == "time" else "m",
            "first_sample": float(self.axis[0]),
            "last_sample": float(self.axis[-1]),
            "sample_interval": _span(self.axis)["step"],
            "x": _extent(outline[:, 0]) if grid.located else None,
            "y": _extent(outline[:, 1]) if grid.located else None,
            "spacing": np.round(grid.spacing[: len(grid.dims)], 2).tolist()
            if grid.located
            else None,
            "header_bytes": self.reading.header_bytes,
            "coordinate_scalar": self.reading.coordinate_scalar,
            "xy_unit_in_file": self.reading.xy_unit,
            "sample_format": FORMATS[file.code].name,
            "byte_order": "big" if file.order == ">" else "little",
            "revision": file.revision,
            "values": self._values(),
            "text_header": file.text,
        }

    def sample_values(self) -> np.ndarray:
        """The defined samples of a few hundred traces spread over the survey."""
        live = np.flatnonzero(self.grid.live)
        chosen = live[:: -(-len(live) // _DESCRIBED_TRACES) or 1]
        values = self.read_traces(*np.divmod(chosen, self.grid.shape[1])).astype(float)
        return values[np.isfinite(values)]

    def _values(self) -> dict[str, float] | None:
        if not len(values := self.sample_values()):
            return None
        return {
            "min": float(values.min()),
            "max": float(values.max()),
            "rms": float(np.sqrt(np.mean(values**2))),
            "samples_read": len(values),
        }


def _span(values: np.ndarray) -> dict[str, Any]:
    steps = np.unique(np.round(np.diff(values), 9))
    step = steps[0].item() if len(steps) == 1 else None
    count = len(np.unique(values))
    return {"first": values[0].item(), "last": values[-1].item(), "step": step, "count": count}


def _extent(values: np.ndarray) -> list[float]:
    return [round(float(values.min()), 2), round(float(values.max()), 2)]
