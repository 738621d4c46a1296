"""The section and the maps of the report, gathered from a few traces during the single pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ppred.seismic.resample import look_up
from ppred.stages.forecast import Forecast
from ppred.stages.station import Station
from ppred.stages.traces import Traces
from ppred.study.catalogue import Cubes
from ppred.study.extent import Extent
from ppred.study.schema import Slice
from ppred.study.survey import Survey

_SECTION_TRACES = 320
_SECTION_SAMPLES = 750
_LAYER = np.array([-0.004, 0.0, 0.004])  # s about a slice
_ROCK = ("tvdss", "hydrostatic", "overburden", "velocity", "density", "impedance")


@dataclass(frozen=True, eq=False)
class Views:
    """What was gathered. Fields are named as cubes are, with `pore_pressure_<method>` for each.

    `section[name]` is (traces, samples) along `plan.path`, at `plan.samples` of the frame's axis.
    `maps[name]` is (rows, columns, slices) on the plan's lattice. `section_horizons` and
    `horizon_times` hold frame times, and `horizon_depths` tvdss, of the surface and each horizon.
    """

    plan: "ViewPlan"
    section: dict[str, np.ndarray]
    section_horizons: np.ndarray
    maps: dict[str, np.ndarray]
    horizon_times: np.ndarray
    horizon_depths: np.ndarray


@dataclass(frozen=True, eq=False)
class ViewPlan:
    """`path` lists the section's bins, as (row, column); `rows` and `columns` the maps' lattice."""

    path: np.ndarray
    samples: slice
    rows: np.ndarray
    columns: np.ndarray
    slices: tuple[Slice, ...]

    def gather(self, forecast: Forecast, selected: str) -> dict[str, np.ndarray]:
        """The share of one block. The rock that the cubes needed is not computed again."""
        traces = forecast.rock.traces
        on_path = np.isin(_keys(traces.rows, traces.columns), _keys(*self.path.T))
        on_maps = np.isin(traces.rows, self.rows) & np.isin(traces.columns, self.columns)
        wanted = np.flatnonzero(on_path | on_maps)
        if not wanted.size:
            return {}
        few = forecast.model.on(forecast.rock.take(wanted))
        traces, on_path, on_maps = few.rock.traces, on_path[wanted], on_maps[wanted]
        frame, cubes = traces.frame, Cubes(few, selected)
        names = [*_ROCK, "pore_pressure_p10", "pore_pressure_p90"]
        names += [f"pore_pressure_{method}" for method in forecast.model.methods]
        names += ["amplitude", "similarity"] * traces.has("amplitude")
        bins = np.column_stack([traces.rows, traces.columns])
        layers = (self._times(traces)[on_maps, :, None] + _LAYER - frame.twt[0]) / frame.step
        layers[(layers < frame.start) | (layers > len(frame.twt) - 1)] = np.nan
        found = {
            "section": bins[on_path],
            "section horizons": traces.knots[on_path],
            "map": bins[on_maps],
            "map times": traces.knots[on_maps],
            "map depths": horizon_depths(few)[on_maps],
        }
        for name in names:
            values = cubes[name]
            found[f"section:{name}"] = values[on_path, self.samples]
            if on_maps.any():
                layer = look_up(values[on_maps], layers.reshape(len(layers), -1))
                found[f"map:{name}"] = layer.reshape(layers.shape).mean(axis=2)
        return found

    def assemble(self, shares: Sequence[dict[str, np.ndarray]]) -> Views | None:
        """Join the blocks' shares; what no block had is NaN."""
        shares = [share for share in shares if share]
        if not shares:
            return None
        lattice = np.stack(np.meshgrid(self.rows, self.columns, indexing="ij"), axis=-1)

        def placed(kind: str, bins: np.ndarray) -> dict[str, np.ndarray]:
            keys = _keys(*np.concatenate([share[kind] for share in shares]).T)
            order = np.argsort(keys)
            wanted = _keys(bins[..., 0], bins[..., 1])
            index = np.append(order, -1)[np.searchsorted(keys[order], wanted)]
            index[np.append(keys, -1)[index] != wanted] = -1
            joined = {}
            for name in dict.fromkeys(
                n for s in shares for n in s if n.startswith(kind) and n != kind
            ):
                values = np.concatenate([share[name] for share in shares if name in share])
                padded = np.pad(values, ((0, 1), (0, 0)), constant_values=np.nan)
                joined[name[len(kind) + 1 :]] = padded[index]
            return joined

        section, maps = placed("section", self.path), placed("map", lattice)
        horizons, times, depths = section.pop("horizons"), maps.pop("times"), maps.pop("depths")
        return Views(self, section, horizons, maps, times, depths)

    def _times(self, traces: Traces) -> np.ndarray:
        names = traces.frame.strata.names
        starts = [
            traces.knots[:, 1 + names.index(cut.horizon)] if cut.horizon else np.zeros(len(traces))
            for cut in self.slices
        ]
        return np.column_stack(starts) + [cut.offset for cut in self.slices]


def horizon_depths(forecast: Forecast) -> np.ndarray:
    """The tvdss of the surface and each horizon, as (traces, 1 + horizons); NaN past the end."""
    traces = forecast.rock.traces
    position = (traces.knots - traces.frame.twt[0]) / traces.frame.step
    position[position > len(traces.frame.twt) - 1] = np.nan
    depths = look_up(forecast.rock["tvdss"], position)
    depths[:, 0] = traces.surface
    return depths


def plan_views(
    survey: Survey, extent: Extent, stations: Sequence[Station], slices: Sequence[Slice] | None
) -> ViewPlan:
    """A section through the wells, and a lattice that grows far more slowly than the survey."""
    frame = survey.frame
    first = np.array([extent.rows.start, extent.columns.start])
    size = np.array([extent.rows.stop, extent.columns.stop]) - first
    budget = np.clip(0.015 * size.prod(), 4000, 25_000) if size.min() > 1 else 400
    stride = np.ceil((size.prod() / budget) ** (0.5 if size.min() > 1 else 1)).astype(int)
    rows, columns = (
        np.arange(start, start + count, stride) for start, count in zip(first, size, strict=True)
    )
    if slices is None:
        times = np.interp([0.35, 0.6, 0.85], [0, 1], frame.twt[[frame.start, -1]]).round(2)
        slices = [Slice(horizon=name) for name in frame.strata.names]
        slices = slices or [Slice.model_construct(offset=float(time)) for time in times]
    samples = slice(frame.start, None, -(-(len(frame.twt) - frame.start) // _SECTION_SAMPLES))
    wells = [
        np.array([s.traces.rows[s.index[-1]], s.traces.columns[s.index[-1]]]) for s in stations
    ]
    inside = [well - first for well in wells if ((well >= first) & (well < first + size)).all()]
    return ViewPlan(first + _path(inside, size), samples, rows, columns, tuple(slices))


def _path(wells: list[np.ndarray], size: np.ndarray) -> np.ndarray:
    """From edge to edge along the survey's longer side, through every well."""
    along = int(np.argmax(size))
    stops = sorted(wells or [size // 2], key=lambda well: well[along])
    start, end = stops[0].copy(), stops[-1].copy()
    start[along], end[along] = 0, size[along] - 1
    stride = max(
        sum(np.abs(b - a).max() for a, b in pairwise([start, *stops, end])) / _SECTION_TRACES, 1
    )
    legs = [
        np.linspace(a, b, int(np.ceil(np.abs(b - a).max() / stride)), endpoint=False)
        for a, b in pairwise([start, *stops, end])
    ]
    return np.vstack([*legs, end]).round().astype(int)


def _keys(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return rows.astype(np.int64) * 2**32 + columns
