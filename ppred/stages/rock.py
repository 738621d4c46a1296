"""The chain from traces to rock properties and overburden, applied lazily."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ppred.logs.minerals import MINERALS
from ppred.logs.porosity import density_porosity
from ppred.physics.stress import hydrostatic_pressure, overburden_stress
from ppred.seismic.resample import bridge, integral, look_up, running_mean
from ppred.stages.background import Background
from ppred.stages.inversion import Inverter
from ppred.stages.multiattribute import PropertyFit
from ppred.stages.traces import Traces, pseudo_depth, time_to_surface, water_level

_NEAR_A_LOG = 0.06  # s


@dataclass(frozen=True, eq=False)
class RockModel:
    """The fitted stages up to overburden. Logs alone need none; velocity alone no inversion."""

    background: Background | None = None
    inverter: Inverter | None = None
    velocity: PropertyFit = field(default_factory=lambda: PropertyFit(0.8))
    density: PropertyFit = field(default_factory=lambda: PropertyFit(0.2))

    def without(self, group: str) -> "RockModel":
        """The model with one group's logs left out of the background."""
        return replace(self, background=self.background and self.background.without(group))


@dataclass(frozen=True, eq=False)
class Rock:
    """Fields on a set of traces, as `rock[name]`; each is computed once, and only if needed."""

    traces: Traces
    model: RockModel
    fields: dict[str, np.ndarray] = field(default_factory=dict)

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.fields:
            self.fields[name] = _FIELDS[name](self) if name in _FIELDS else self._input(name)
        return self.fields[name]

    def take(self, index: np.ndarray) -> "Rock":
        """Some of the traces, with whatever has been computed for them."""
        kept = {name: values[index] for name, values in self.fields.items()}
        return Rock(self.traces.take(index), self.model, kept)

    @property
    def available(self) -> frozenset[str]:
        """The properties that a pressure method can read."""
        has, names = self.traces.has, {"velocity", "density", "porosity"}
        if has("amplitude") or has("impedance"):
            names |= {"impedance", "velocity_inversion"}
        if has("velocity") and has("density"):
            names.add("impedance")
        if has("amplitude"):
            names.add("mean_frequency")
        if self.model.velocity.regression is not None:
            names.add("velocity_multiattribute")
        if has("guide") or has("velocity"):
            names.add("velocity_background")
        if has("resistivity"):
            names.add("resistivity")
        return frozenset(names)

    def attribute(self, name: str) -> np.ndarray:
        """An input of the regression, over the samples that the seismic has."""
        own = {"background": "log_impedance_background", "time": "burial_time"}
        if name == "impedance":
            return np.exp(self.attribute("background") + self.attribute("relative_impedance"))
        return self[own.get(name, name)][:, self.traces.frame.start :]

    def _input(self, name: str) -> np.ndarray:
        traces = self.traces
        if traces.has(name) or name == "similarity":
            return traces[name]
        values = traces.attributes[name]
        if start := traces.frame.start:
            return np.pad(values, ((0, 0), (start, 0)), constant_values=np.nan)
        return values


_FIELDS: dict[str, Callable[[Rock], np.ndarray]] = {}


def _field(function: Callable[[Rock], np.ndarray]) -> Callable[[Rock], np.ndarray]:
    _FIELDS[function.__name__.removeprefix("_")] = function
    return function


def _background(rock: Rock) -> Background:
    assert rock.model.background is not None
    return rock.model.background


def _own_or(rock: Rock, name: str, predict: Callable[[], np.ndarray]) -> np.ndarray:
    """The user's cube or the log, and the prediction wherever that has no value."""
    if not rock.traces.has(name):
        return predict()
    own = rock.traces[name]
    if rock.model.background is None or np.isfinite(own).all():
        return own.copy()
    return np.where(np.isfinite(own), own, predict())


def _above_surface(rock: Rock, values: np.ndarray, water: float) -> np.ndarray:
    above = water if rock.traces.frame.offshore else np.nan
    rock.traces.fill_above_surface(values, above)
    return values


def _regressed(rock: Rock, fit: PropertyFit) -> np.ndarray:
    assert fit.regression is not None
    departure = np.zeros_like(rock.traces.level)
    # A regression that chose nothing still needs one attribute to know the shape.
    needs = fit.regression.needs or ("time",)
    predicted = fit.regression.predict({name: rock.attribute(name) for name in needs})
    np.copyto(departure[:, rock.traces.frame.start :], predicted, where=np.isfinite(predicted))
    return departure


@_field
def _burial_time(rock: Rock) -> np.ndarray:
    return rock.traces.burial_time


@_field
def _log_velocity_background(rock: Rock) -> np.ndarray:
    return _background(rock).log_velocity(rock.traces)


@_field
def _log_density_background(rock: Rock) -> np.ndarray:
    return _background(rock).log_density(rock.traces, rock["log_velocity_background"])


@_field
def _log_impedance_background(rock: Rock) -> np.ndarray:
    return rock["log_velocity_background"] + rock["log_density_background"]


@_field
def _impedance_background(rock: Rock) -> np.ndarray:
    frame = rock.traces.frame
    water = frame.upper_velocity * frame.brine_density
    return _above_surface(rock, np.exp(rock["log_impedance_background"]), water)


@_field
def _relative_impedance(rock: Rock) -> np.ndarray:
    traces, inverter = rock.traces, rock.model.inverter
    if traces.has("impedance"):
        return np.nan_to_num(np.log(traces["impedance"]) - rock["log_impedance_background"])
    if inverter is None:
        return np.zeros_like(traces.level)

    def background(asked: Traces) -> np.ndarray:
        return (rock if asked is traces else Rock(asked, rock.model))["log_impedance_background"]

    return inverter.detail(traces, background)


@_field
def _impedance(rock: Rock) -> np.ndarray:
    if rock.model.inverter is None and not rock.traces.has("impedance"):
        return rock["velocity"] * rock["density"]
    frame = rock.traces.frame
    values = np.exp(rock["log_impedance_background"] + rock["relative_impedance"])
    return _above_surface(rock, values, frame.upper_velocity * frame.brine_density)


@_field
def _velocity_background(rock: Rock) -> np.ndarray:
    return _own_or(rock, "velocity", lambda: np.exp(rock["log_velocity_background"]))


@_field
def _velocity_inversion(rock: Rock) -> np.ndarray:
    departure = rock.model.velocity.share * rock["relative_impedance"]
    return np.exp(rock["log_velocity_background"] + departure)


@_field
def _velocity_multiattribute(rock: Rock) -> np.ndarray:
    return np.exp(rock["log_velocity_background"] + _regressed(rock, rock.model.velocity))


@_field
def _velocity(rock: Rock) -> np.ndarray:
    predicted = f"velocity_{rock.model.velocity.source}"
    values = _own_or(rock, "velocity", lambda: rock[predicted].copy())
    return _above_surface(rock, values, rock.traces.frame.upper_velocity)


@_field
def _density(rock: Rock) -> np.ndarray:
    def predict() -> np.ndarray:
        fit = rock.model.density
        if fit.source == "multiattribute":
            return np.exp(rock["log_density_background"] + _regressed(rock, fit))
        return np.exp(rock["log_density_background"] + fit.share * rock["relative_impedance"])

    return _above_surface(rock, _own_or(rock, "density", predict), rock.traces.frame.brine_density)


@_field
def _tvdss(rock: Rock) -> np.ndarray:
    if rock.traces.frame.stretched:
        depth = pseudo_depth(rock.traces.frame.twt).astype(np.float32)
        return np.tile(depth, (len(rock.traces), 1))
    return _background(rock).tvdss(rock.traces, rock["velocity_background"])


@_field
def _burial(rock: Rock) -> np.ndarray:
    return np.maximum(rock["tvdss"] - rock.traces.surface[:, None], 0)


@_field
def _two_way_time(rock: Rock) -> np.ndarray:
    """The axis itself; for input in depth, the integral of the slowness."""
    traces, frame = rock.traces, rock.traces.frame
    if not frame.stretched:
        return np.tile(frame.twt.astype(np.float32), (len(traces), 1))
    velocity = np.where(traces.in_rock, rock["velocity_background"], frame.upper_velocity)
    time = integral(np.gradient(pseudo_depth(frame.twt)) * 2 / velocity, 1.0)
    at_surface = look_up(time, (traces.knots[:, :1] - frame.twt[0]) / frame.step)
    above = time_to_surface(traces.surface[:, None], frame.datum, frame.upper_velocity)
    return time - at_surface + above


@_field
def _hydrostatic(rock: Rock) -> np.ndarray:
    frame = rock.traces.frame
    level = water_level(rock.traces.surface[:, None], frame.offshore, frame.water_table)
    return hydrostatic_pressure(rock["tvdss"], frame.brine_density, level)


@_field
def _overburden(rock: Rock) -> np.ndarray:
    traces = rock.traces
    # The water is weighed exactly; integrating through it would round the seabed to a sample.
    water = hydrostatic_pressure(
        np.minimum(rock["tvdss"], traces.surface[:, None]), traces.frame.brine_density
    )
    density = rock["density"].copy()
    first = np.argmax(traces.in_rock, axis=1)
    traces.fill_above_surface(density, density[np.arange(len(traces)), first, None])
    weight = overburden_stress(rock["burial"], density)
    if traces.frame.offshore:
        weight += water
    if traces.has("overburden"):  # a log of it, which may not reach everywhere
        weight *= np.nan_to_num(bridge(traces["overburden"] / np.maximum(weight, 1e-3)), nan=1.0)
    return weight


@_field
def _porosity(rock: Rock) -> np.ndarray:
    """Of limestone: the one method that reads it is for carbonates."""
    calcite, brine = MINERALS["calcite"].density, rock.traces.frame.brine_density
    porosity = _own_or(rock, "porosity", lambda: density_porosity(rock["density"], calcite, brine))
    return np.clip(porosity, 0, 0.8).astype(np.float32)


@_field
def _supported(rock: Rock) -> np.ndarray:
    """True where the velocity rests on a measurement close by."""
    traces, background = rock.traces, rock.model.background
    known = np.zeros_like(traces.in_rock) if background is None else background.measured(traces)
    if traces.has("velocity"):
        length = _NEAR_A_LOG / traces.frame.step
        known = known | np.isfinite(running_mean(traces["velocity"], traces.in_rock, length))
    return traces.in_rock & known
