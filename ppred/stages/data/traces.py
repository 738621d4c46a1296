"""What every stage is applied to: whole traces on one time axis, from the surface down."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from ppred.physics.fields import Field
from ppred.seismic.attributes import Attributes
from ppred.seismic.strata import Strata

# Input in depth is stretched to a pseudo-time by one fixed law, V = 1700 m/s + 0.55/s * tvdss.
# It makes the wavelet about stationary, owes nothing to any well, and is undone exactly.
_STRETCH_VELOCITY = 1700.0
_STRETCH_GRADIENT = 0.55
_STRETCH_TOP = -1000.0  # m; the law is linear above, for wells on high ground


def pseudo_time(tvdss: np.ndarray | float) -> np.ndarray:
    """The pseudo-time in s of a depth in m."""
    below = np.maximum(tvdss, _STRETCH_TOP)
    top_velocity = _STRETCH_VELOCITY + _STRETCH_GRADIENT * _STRETCH_TOP
    curved = 2 / _STRETCH_GRADIENT * np.log1p(_STRETCH_GRADIENT * below / _STRETCH_VELOCITY)
    return curved + 2 * (tvdss - below) / top_velocity


def pseudo_depth(twt: np.ndarray | float) -> np.ndarray:
    """The depth in m of a pseudo-time in s."""
    below = np.maximum(twt, pseudo_time(_STRETCH_TOP))
    top_velocity = _STRETCH_VELOCITY + _STRETCH_GRADIENT * _STRETCH_TOP
    curved = _STRETCH_VELOCITY / _STRETCH_GRADIENT * np.expm1(_STRETCH_GRADIENT * below / 2)
    return curved + (twt - below) * top_velocity / 2


def time_to_surface(surface: Field, datum: float, velocity: float) -> Field:
    """Two-way time in s from the datum (m above sea level) to the surface's tvdss."""
    return 2 * (surface + datum) / velocity


def water_level(surface: Field, offshore: bool, water_table: float) -> Field:
    """The tvdss at which hydrostatic pressure is zero: sea level, or the water table."""
    return 0.0 if offshore else surface + water_table


@dataclass(frozen=True)
class VerticalAxis:
    """What all traces of a study share.

    `twt` reaches up to the surface even where the seismic, which begins at sample `start`, does
    not. If `stretched`, the input is in depth and `twt` is pseudo-time. `upper_velocity` holds
    between the datum (m above sea level) and the surface; `water_table` is in m below ground.
    """

    twt: np.ndarray
    start: int
    stretched: bool
    strata: Strata
    offshore: bool
    datum: float
    upper_velocity: float
    brine_density: float
    water_table: float

    @property
    def step(self) -> float:
        """The sample interval in s."""
        return float(self.twt[-1] - self.twt[0]) / (len(self.twt) - 1)


@dataclass(frozen=True)
class Patch:
    """A rectangle of traces, of which those at `picks` belong at `places` in another set."""

    traces: "Traces"
    shape: tuple[int, int]
    picks: np.ndarray
    places: np.ndarray


class Source(Protocol):
    """Where the inputs of a set of traces come from."""

    @property
    def names(self) -> frozenset[str]:
        """The inputs that it has: "amplitude", "processing_velocity", cubes or logs."""

    @property
    def line_spacing(self) -> float | None:
        """The distance in m between the traces of a 2D line; None for any other source."""

    def read(self, name: str, traces: "Traces") -> np.ndarray:
        """One input as (traces, samples), NaN where it has no value."""

    def patches(self, traces: "Traces", halo: int) -> list[Patch]:
        """Rectangles that hold each trace with `halo` neighbours on every side."""


@dataclass(frozen=True, eq=False)
class Traces:
    """Any set of traces. Inputs are read on first use and kept, since no fit changes them.

    `horizon_times` holds each trace's times of the surface and the horizons; `surface` its tvdss.
    """

    vertical_axis: VerticalAxis
    source: Source
    rows: np.ndarray
    columns: np.ndarray
    x: np.ndarray
    y: np.ndarray
    surface: np.ndarray
    horizon_times: np.ndarray
    inputs: dict[str, np.ndarray] = field(default_factory=dict)
    _patches: dict[int, list[Patch]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.x)

    def has(self, name: str) -> bool:
        """Whether the study has this input."""
        return name in self.source.names

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.inputs:
            self.inputs[name] = self.source.read(name, self)
        return self.inputs[name]

    def input_or_attribute(self, name: str) -> np.ndarray:
        """An input, or an attribute of the amplitudes, which is NaN above the seismic."""
        if self.has(name) or name == "similarity":
            return self[name]
        values = self.attributes[name]
        if start := self.vertical_axis.start:
            return np.pad(values, ((0, 0), (start, 0)), constant_values=np.nan)
        return values

    def patches(self, halo: int) -> list[Patch]:
        """The traces with their neighbours, for the stages that look sideways."""
        if halo not in self._patches:
            self._patches[halo] = self.source.patches(self, halo)
        return self._patches[halo]

    def take(self, index: np.ndarray) -> "Traces":
        """Some of the traces, with whatever has been read for them."""
        arrays = ("rows", "columns", "x", "y", "surface", "horizon_times")
        return replace(
            self,
            **{name: getattr(self, name)[index] for name in arrays},
            inputs={name: values[index] for name, values in self.inputs.items()},
            _patches={},
        )

    @cached_property
    def level(self) -> np.ndarray:
        """Each sample's stratigraphic level."""
        return self.vertical_axis.strata.levels(self.vertical_axis.twt, self.horizon_times)

    @cached_property
    def burial_time(self) -> np.ndarray:
        """Two-way time in s below the surface; zero above it."""
        return self._below(self.horizon_times[:, :1], len(self.vertical_axis.twt))

    def upper_burial_time(self, base: float = np.inf) -> np.ndarray:
        """`burial_time` until every trace has passed `base` s; one row for a flat surface."""
        surface = self.horizon_times[:, :1]
        count = np.searchsorted(self.vertical_axis.twt, surface.max(initial=0) + base) + 2
        return self._below(surface[:1] if (surface == surface[:1]).all() else surface, count)

    def _below(self, surface: np.ndarray, count: int | np.integer) -> np.ndarray:
        time = self.vertical_axis.twt[:count].astype(np.float32) - surface
        return np.clip(time, 0, np.inf, out=time)

    @cached_property
    def in_rock(self) -> np.ndarray:
        """True below the seabed or the ground."""
        return self.vertical_axis.twt.astype(np.float32) > self.horizon_times[:, :1]

    def fill_above_surface(self, values: np.ndarray, fill: np.ndarray | float) -> None:
        """Set a field's samples in the water or the air, in place."""
        top = np.searchsorted(self.vertical_axis.twt, self.horizon_times[:, 0].max(initial=0)) + 2
        np.copyto(values[:, :top], fill, where=~self.in_rock[:, :top])

    @cached_property
    def attributes(self) -> Attributes:
        """The seismic's attributes, over the samples that it has."""
        return Attributes(self["amplitude"][:, self.vertical_axis.start :], self.vertical_axis.step)
