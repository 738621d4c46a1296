"""Rock on every few samples only. Pressure is read from long averages and needs no more."""

from dataclasses import dataclass, field, replace

import numpy as np

from ppred.seismic.resample import refine, thin
from ppred.stages.rock import Rock

_STEP = 0.016  # s
SHORTEST_WINDOW = 0.04  # s; a method that averages over less reads every sample
_SMOOTH = {"tvdss", "burial", "overburden", "hydrostatic", "supported"}


@dataclass(frozen=True, eq=False)
class ThinnedRock(Rock):
    """`whole` at every `stride`th sample, counted up from its last."""

    whole: Rock = field(kw_only=True)
    stride: int = field(kw_only=True)

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.fields:
            values = self.whole[name]
            if name in _SMOOTH:
                self.fields[name] = values[:, self._first :: self.stride].copy()
            else:
                self.fields[name] = thin(values, self.whole.traces.in_rock, self.stride)
        return self.fields[name]

    def spread(self, values: np.ndarray) -> np.ndarray:
        """A field on all the samples: by straight lines or, if whole numbers, the nearest value."""
        count = len(self.whole.traces.frame.twt)
        if values.dtype.kind == "f":
            return refine(values, self.stride, count)
        nearest = (np.arange(count) - self._first + self.stride // 2) // self.stride
        return values.take(np.maximum(nearest, 0), axis=1)

    @property
    def _first(self) -> int:
        return (len(self.whole.traces.frame.twt) - 1) % self.stride


def thinned(rock: Rock) -> ThinnedRock | None:
    """None for logs, which are few, and for samples that are far apart already."""
    frame = rock.traces.frame
    stride = int(_STEP / frame.step + 1e-6)
    if stride < 2 or rock.model.background is None or isinstance(rock, ThinnedRock):
        return None
    first = (len(frame.twt) - 1) % stride
    start = max(-((first - frame.start) // stride), 0)
    frame = replace(frame, twt=frame.twt[first::stride], start=start)
    traces = replace(rock.traces, frame=frame, inputs={}, _patches={})
    return ThinnedRock(traces, rock.model, whole=rock, stride=stride)
