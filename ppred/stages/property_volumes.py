"""The fitted stages up to overburden, applied to a set of traces as their results are asked for."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ppred.seismic.attributes import ATTRIBUTE_UNITS
from ppred.stages import depth_conversion, overburden
from ppred.stages.absorption import Absorption
from ppred.stages.background import Background, BackgroundVolumes, is_supported
from ppred.stages.data.traces import Traces
from ppred.stages.depth_conversion import DepthConversion
from ppred.stages.inversion import Inverter, relative_to
from ppred.stages.velocity_density import AttributeVolumes, PropertyFit, limestone_porosity

Compute = Callable[["PropertyVolumes"], np.ndarray]


@dataclass(frozen=True, eq=False)
class RockModel:
    """The fitted stages up to overburden. Logs alone need none; velocity alone no inversion."""

    background: Background | None = None
    inverter: Inverter | None = None
    velocity: PropertyFit = field(default_factory=lambda: PropertyFit(0.8))
    density: PropertyFit = field(default_factory=lambda: PropertyFit(0.2))
    depth: DepthConversion = field(default_factory=DepthConversion)
    absorption: Absorption | None = None

    def without(self, *groups: str) -> "RockModel":
        """The model with these groups' logs left out of the background and the depth conversion."""
        background = self.background and self.background.without(*groups)
        return replace(self, background=background, depth=self.depth.without(*groups))


def _once(compute: Compute) -> Compute:
    """Keep a volume once it is computed. Python 3.11's cached_property would lock out threads."""
    return functools.wraps(compute)(lambda volumes: volumes._kept(compute.__name__, compute))


@dataclass(frozen=True, eq=False)
class PropertyVolumes:
    """Rock properties as (traces, samples). Each is computed once, and only if it is needed."""

    traces: Traces
    model: RockModel
    fields: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    @_once
    def burial_time(self) -> np.ndarray:
        """Two-way time in s below the seabed or the ground."""
        return self.traces.burial_time

    @property
    @_once
    def log_velocity_background(self) -> np.ndarray:
        """ln of the background model's velocity."""
        return self._background.log_velocity

    @property
    @_once
    def log_density_background(self) -> np.ndarray:
        """ln of the background model's density."""
        return self._background.log_density

    @property
    @_once
    def log_impedance_background(self) -> np.ndarray:
        """ln of the background model's impedance."""
        return self._background.log_impedance

    @property
    @_once
    def velocity_background(self) -> np.ndarray:
        """The user's velocity, or else the background model's, in m/s."""
        return self._input_or("velocity", lambda: np.exp(self.log_velocity_background))

    @property
    @_once
    def velocity_processing(self) -> np.ndarray:
        """The processing velocity as an interval velocity, in m/s."""
        return self.traces["processing_velocity"]

    @property
    @_once
    def impedance_background(self) -> np.ndarray:
        """The background model's impedance in kg/m2/s."""
        return self._with_sea(np.exp(self.log_impedance_background), self._sea_impedance)

    @property
    @_once
    def relative_impedance(self) -> np.ndarray:
        """ln impedance minus the background's; zero without amplitudes or an impedance cube."""
        traces, inverter = self.traces, self.model.inverter
        if traces.has("impedance"):
            return relative_to(traces["impedance"], self.log_impedance_background)
        if inverter is None:
            return np.zeros_like(traces.level)
        if not inverter.halo:
            return inverter.apply(traces, self.log_impedance_background)
        patches = traces.patches(inverter.halo)
        around = (self._background.model.apply(patch.traces).log_impedance for patch in patches)
        return inverter.apply_with_neighbours(traces, patches, around)

    @property
    @_once
    def impedance(self) -> np.ndarray:
        """Acoustic impedance in kg/m2/s."""
        if self.model.inverter is None and not self.traces.has("impedance"):
            return self.velocity * self.density
        values = self.log_impedance_background + self.relative_impedance
        return self._with_sea(np.exp(values, out=values), self._sea_impedance)

    @property
    @_once
    def velocity_inversion(self) -> np.ndarray:
        """Velocity in m/s from the inverted impedance."""
        return self._predicted(self.model.velocity, self.log_velocity_background, "inversion")

    @property
    @_once
    def velocity_multiattribute(self) -> np.ndarray:
        """Velocity in m/s from the regression on attributes."""
        return self._predicted(self.model.velocity, self.log_velocity_background, "multiattribute")

    @property
    @_once
    def velocity(self) -> np.ndarray:
        """The user's velocity, or else the chosen estimate, in m/s."""

        def chosen() -> np.ndarray:
            regressed = self.model.velocity.source == "multiattribute"
            return (self.velocity_multiattribute if regressed else self.velocity_inversion).copy()

        sea = self.traces.vertical_axis.upper_velocity
        return self._with_sea(self._input_or("velocity", chosen), sea)

    @property
    @_once
    def density(self) -> np.ndarray:
        """The user's density, or else the chosen estimate, in kg/m3."""
        fit = self.model.density
        values = self._input_or(
            "density", lambda: self._predicted(fit, self.log_density_background, fit.source)
        )
        return self._with_sea(values, self.traces.vertical_axis.brine_density)

    @property
    @_once
    def porosity(self) -> np.ndarray:
        """The porosity log, or else that of a limestone of this density."""
        brine = self.traces.vertical_axis.brine_density
        values = self._input_or("porosity", lambda: limestone_porosity(self.density, brine))
        return np.clip(values, 0, 0.8).astype(np.float32)

    @property
    @_once
    def tvdss(self) -> np.ndarray:
        """Depth in m below sea level."""
        if self.traces.vertical_axis.stretched:
            return depth_conversion.depth_of_axis(self.traces)
        return self.model.depth.apply(self.traces, self.velocity_background)

    @property
    @_once
    def burial(self) -> np.ndarray:
        """Depth in m below the seabed or the ground."""
        return np.clip(self.tvdss - self.traces.surface[:, None], 0, np.inf)

    @property
    @_once
    def two_way_time(self) -> np.ndarray:
        """Two-way time in s."""
        if self.traces.vertical_axis.stretched:
            return depth_conversion.integrated_time(self.traces, self.velocity_background)
        return np.tile(self.traces.vertical_axis.twt.astype(np.float32), (len(self.traces), 1))

    @property
    @_once
    def hydrostatic(self) -> np.ndarray:
        """Hydrostatic pressure in MPa."""
        stage = overburden.fit(self.traces.vertical_axis)
        return stage.hydrostatic(self.tvdss, self.traces.surface)

    @property
    @_once
    def overburden(self) -> np.ndarray:
        """Overburden in MPa."""
        traces = self.traces
        stage = overburden.fit(traces.vertical_axis)
        weight = stage.apply(self.tvdss, self.density, traces.surface, traces.in_rock)
        if traces.has("overburden"):
            return overburden.scaled_to_log(weight, traces["overburden"])
        return weight

    @property
    @_once
    def supported(self) -> np.ndarray:
        """True where the velocity rests on a measurement close by."""
        return is_supported(self.traces, self.model.background)

    @property
    @_once
    def in_body(self) -> np.ndarray:
        """True in a salt or carbonate body, and in the shale that its velocity is smeared into."""
        excess = self._background.body_excess if self.model.background else None
        return np.zeros_like(self.traces.in_rock) if excess is None else excess > 0

    @property
    @_once
    def interval_q(self) -> np.ndarray:
        """Q between each horizon and the next."""
        return self._absorption.interval_q(self.traces, self.real_time())

    @property
    @_once
    def loss_anomaly(self) -> np.ndarray:
        """The smooth departure of 1/Q from its mean along the strata."""
        return self._absorption.loss_anomaly(self.traces, self.real_time())

    @property
    @_once
    def smooth_q(self) -> np.ndarray:
        """The survey's mean Q, with that departure."""
        return self._absorption.smooth_q(self.loss_anomaly)

    @property
    @_once
    def interval_frequency(self) -> np.ndarray:
        """The mean frequency's trend in Hz, less its anomalous fall across the interval."""
        return self._absorption.frequency(self.traces.burial_time, self.loss_anomaly)

    def real_time(self) -> np.ndarray | None:
        """Two-way time in s, if the axis is not that already."""
        return self.two_way_time if self.traces.vertical_axis.stretched else None

    def volume(self, name: str) -> np.ndarray:
        """A property, an input or a seismic attribute that the user or a method has named."""
        if isinstance(vars(PropertyVolumes).get(name), property):
            return getattr(self, name)
        return self._kept(name, lambda volumes: volumes.traces.input_or_attribute(name))

    def take(self, index: np.ndarray) -> "PropertyVolumes":
        """Some of the traces, with whatever has been computed for them."""
        kept = {name: values[index] for name, values in self.fields.items()}
        return PropertyVolumes(self.traces.take(index), self.model, kept)

    @property
    def available(self) -> frozenset[str]:
        """The properties that a pressure method can read."""
        has, names = self.traces.has, {"velocity", "density", "porosity"}
        if has("amplitude") or has("impedance"):
            names |= {"impedance", "velocity_inversion"}
        if has("velocity") and has("density"):
            names.add("impedance")
        if has("amplitude"):
            names |= {*ATTRIBUTE_UNITS, "similarity"}
        if has("amplitude") and self.model.absorption:
            names |= {"interval_q", "smooth_q", "interval_frequency"}
        if self.model.background:
            names |= {"impedance_background", "overburden", "hydrostatic", "tvdss", "two_way_time"}
        if has("processing_velocity"):
            names.add("velocity_processing")
        if self.model.velocity.regression is not None:
            names.add("velocity_multiattribute")
        if has("processing_velocity") or has("velocity"):
            names.add("velocity_background")
        if has("resistivity"):
            names.add("resistivity")
        return frozenset(names)

    def _kept(self, name: str, compute: Compute) -> np.ndarray:
        if name not in self.fields:
            self.fields[name] = compute(self)
        return self.fields[name]

    @property
    def _background(self) -> BackgroundVolumes:
        assert self.model.background is not None
        if "background" not in vars(self):
            vars(self)["background"] = self.model.background.apply(self.traces)
        return vars(self)["background"]

    @property
    def _absorption(self) -> Absorption:
        assert self.model.absorption is not None
        return self.model.absorption

    @property
    def _sea_impedance(self) -> float:
        return self.traces.vertical_axis.upper_velocity * self.traces.vertical_axis.brine_density

    def _predicted(self, fit: PropertyFit, log_background: np.ndarray, source: str) -> np.ndarray:
        fit = replace(fit, source=source)
        attributes = AttributeVolumes(
            self.traces,
            self.log_impedance_background if fit.needs & {"background", "impedance"} else None,
            self.relative_impedance if fit.needs & {"relative_impedance", "impedance"} else None,
        )
        return fit.apply(log_background, attributes)

    def _input_or(self, name: str, predict: Callable[[], np.ndarray]) -> np.ndarray:
        """The user's cube or the log, and the prediction wherever that has no value."""
        if not self.traces.has(name):
            return predict()
        supplied = self.traces[name]
        if self.model.background is None or np.isfinite(supplied).all():
            return supplied.copy()
        return np.where(np.isfinite(supplied), supplied, predict())

    def _with_sea(self, values: np.ndarray, sea: float) -> np.ndarray:
        """`values` with the sea's value above the seabed, or NaN above the ground."""
        offshore = self.traces.vertical_axis.offshore
        self.traces.fill_above_surface(values, sea if offshore else np.nan)
        return values
