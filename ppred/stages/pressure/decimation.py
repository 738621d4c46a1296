"""Rock on every few samples only. Pressure is read from long averages and needs no more."""

from dataclasses import dataclass, field, replace

import numpy as np

from ppred.seismic.decimation import decimate, interpolate_linear, interpolate_nearest
from ppred.stages.property_volumes import Compute, PropertyVolumes

_STEP = 0.016  # s
SHORTEST_WINDOW = 0.04  # s; a method that averages over less reads every sample
_SMOOTH = {"tvdss", "overburden", "supported", "in_body"}
_FROM_DEPTH = {"burial", "hydrostatic"}


@dataclass(frozen=True, eq=False)
class DecimatedVolumes(PropertyVolumes):
    """`whole` at every `stride`th sample, counted up from its last.

    The samples of `whole` that are `skipped`, such as salt, enter no average.
    """

    whole: PropertyVolumes = field(kw_only=True)
    stride: int = field(kw_only=True)
    skipped: np.ndarray | None = field(default=None, kw_only=True)

    def _kept(self, name: str, compute: Compute) -> np.ndarray:
        if name not in self.fields:
            if name in _FROM_DEPTH:
                self.fields[name] = compute(self)
            elif name in _SMOOTH:
                self.fields[name] = self.pick(self.whole.volume(name)).copy()
            else:
                self.fields[name] = self._averaged(self.whole.volume(name))
        return self.fields[name]

    def _averaged(self, values: np.ndarray) -> np.ndarray:
        if self.skipped is None:
            return decimate(values, self.whole.traces.in_rock, self.stride)
        outside = values.astype(np.float32)
        np.copyto(outside, np.nan, where=self.skipped)
        means = decimate(outside, self.whole.traces.in_rock, self.stride)
        np.copyto(means, self.pick(values), where=self.pick(self.skipped))
        return means

    def pick(self, values: np.ndarray) -> np.ndarray:
        """The samples that are kept, of a field on all of them."""
        return values[:, self._first :: self.stride]

    def spread(self, values: np.ndarray) -> np.ndarray:
        """A field on all the samples: by straight lines or, if whole numbers, the nearest value."""
        count = len(self.whole.traces.vertical_axis.twt)
        if values.dtype.kind == "f":
            return interpolate_linear(values, self.stride, count)
        return interpolate_nearest(values, self.stride, count)

    @property
    def _first(self) -> int:
        return (len(self.whole.traces.vertical_axis.twt) - 1) % self.stride


def decimated(rock: PropertyVolumes, skipped: np.ndarray | None = None) -> DecimatedVolumes | None:
    """None for logs, which are few, and for samples that are far apart already."""
    vertical_axis = rock.traces.vertical_axis
    stride = int(_STEP / vertical_axis.step + 1e-6)
    if stride < 2 or rock.model.background is None or isinstance(rock, DecimatedVolumes):
        return None
    first = (len(vertical_axis.twt) - 1) % stride
    start = max(-((first - vertical_axis.start) // stride), 0)
    vertical_axis = replace(vertical_axis, twt=vertical_axis.twt[first::stride], start=start)
    traces = replace(rock.traces, vertical_axis=vertical_axis, inputs={}, _patches={})
    return DecimatedVolumes(traces, rock.model, whole=rock, stride=stride, skipped=skipped)


@dataclass(frozen=True, eq=False)
class ZoneEdges:
    """The samples next to a zone's edge, which must not be interpolated across it.

    Each `sample` of a `trace` is extrapolated from the kept sample `near` on its own side, by
    `distance` times the step from the next one, `far`. In the `thin` traces, a zone lies wholly
    between two kept samples.
    """

    trace: np.ndarray
    sample: np.ndarray
    near: np.ndarray
    far: np.ndarray
    distance: np.ndarray
    thin: np.ndarray

    @classmethod
    def of(cls, zone: np.ndarray, rock: DecimatedVolumes) -> "ZoneEdges":
        """From the zone numbers of all the samples."""
        kept, stride, count = rock.pick(zone), rock.stride, zone.shape[1]
        first, last = (count - 1) % stride, kept.shape[1] - 1
        trace, above = np.divmod(np.flatnonzero(zone[:, 1:] != zone[:, :-1]), count - 1)
        upper = np.repeat((above - first) // stride, stride)
        sample = np.maximum(first + stride * upper + np.tile(np.arange(stride), len(trace)), 0)
        trace, lower, upper = np.repeat(trace, stride), upper + 1, np.maximum(upper, 0)
        own = zone[trace, sample]
        near = np.where(kept[trace, upper] == own, upper, lower)
        far = np.clip(np.where(near == lower, near + 1, near - 1), 0, last)
        far = np.where(kept[trace, far] == own, far, near)
        distance = np.abs(sample - first - stride * near) / np.float32(stride)
        return cls(trace, sample, near, far, distance, np.unique(trace[kept[trace, near] != own]))

    def sharpen(self, spread: np.ndarray, kept: np.ndarray) -> None:
        """Give the edges back, in place, to a field that was `spread` from the `kept` samples."""
        values = kept[self.trace, self.near]
        if values.dtype.kind == "f":
            step = np.nan_to_num(values - kept[self.trace, self.far])
            values = np.maximum(values + self.distance * step, np.minimum(values, 0))
        spread[self.trace, self.sample] = values
