"""A fitted pressure model, and its application to a set of traces."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum, IntFlag
from functools import cache, cached_property

import numpy as np

from ppred.physics.fracture import fracture_pressure
from ppred.seismic.gaps import bridge_in_place
from ppred.stages.fracture import Fracture
from ppred.stages.pressure.decimation import SHORTEST_WINDOW, DecimatedVolumes, ZoneEdges
from ppred.stages.pressure.ensemble import Ensemble
from ppred.stages.pressure.format1 import Format1Band
from ppred.stages.pressure.mechanism import Mechanism
from ppred.stages.pressure.methods import COMBINED, DETAILED
from ppred.stages.pressure.predictors import PredictorSettings, RelationInputs
from ppred.stages.pressure.quantiles import quantiles
from ppred.stages.pressure.relation import Relation
from ppred.stages.pressure.screening import SetAside
from ppred.stages.pressure.uncertainty import Uncertainty
from ppred.stages.property_volumes import PropertyVolumes

_SLACK = 0.05  # MPa; at the seabed every pressure equals the overburden, but for rounding


class Flag(IntFlag):
    """Why a sample's pressure is not simply what the relation gave."""

    NEGATIVE = 1
    ABOVE_OVERBURDEN = 2
    UNDEFINED = 4
    BELOW_HYDROSTATIC = 8
    FAST_ROCK = 16
    BRIDGED = 32


class Support(IntEnum):
    """What a sample's pressure rests on."""

    NOTHING = 0
    VELOCITY = 1
    TESTS = 2


UNPHYSICAL = Flag.NEGATIVE | Flag.ABOVE_OVERBURDEN | Flag.UNDEFINED


@dataclass(frozen=True)
class PressureModel:
    """Every fitted method.

    With `hydrostatic_floor`, no pressure is given below hydrostatic. `reservoirs` holds, for
    each connected zone and each method, its water's overpressure in MPa. `unphysical` is each
    method's share of impossible values on a sample of traces. The `overreaching` methods are
    empirical ones whose tests span too little of the section, or hold too little overpressure.
    `same_as` names the simpler method that one has reduced to. `used_mud` says whether any
    mud weight was among the evidence.
    `skill` is the share by which each method errs less than on its normal trend; those that gain
    too little have `no_skill`. `detailed` is a relation on a short window, for the detailed cube.
    """

    setting: PredictorSettings
    mechanism: Mechanism
    hydrostatic_floor: bool
    calibrated: bool
    relations: dict[str, Relation]
    skipped: dict[str, str] = field(default_factory=dict)
    unphysical: dict[str, float] = field(default_factory=dict)
    overreaching: tuple[str, ...] = ()
    ensemble: Ensemble | None = None
    reservoirs: dict[str, dict[str, float]] = field(default_factory=dict)
    uncertainty: dict[str, Uncertainty] = field(default_factory=dict)
    fracture: dict[str, Fracture] = field(default_factory=dict)
    same_as: dict[str, str] = field(default_factory=dict)
    used_mud: bool = False
    set_aside: tuple[SetAside, ...] = ()
    skill: dict[str, float] = field(default_factory=dict)
    no_skill: tuple[str, ...] = ()
    detailed: Relation | None = None
    format1_bands: dict[str, Format1Band] = field(default_factory=dict)

    def band_of(self, name: str) -> Uncertainty | Format1Band:
        """What gives a method's P10 and P90."""
        return self.format1_bands.get(name) or self.uncertainty[name]

    @property
    def methods(self) -> list[str]:
        """The names of the methods that can be applied."""
        return [*self.relations, *([COMBINED] if self.ensemble else [])]

    @property
    def all_relations(self) -> dict[str, Relation]:
        """The methods' relations, and that of the detailed cube."""
        return self.relations | ({DETAILED: self.detailed} if self.detailed else {})

    @property
    def outputs(self) -> list[str]:
        """The names that have a pressure: the methods, and the detailed cube."""
        return [*self.methods, *([DETAILED] if self.detailed else [])]

    def apply(self, rock: PropertyVolumes) -> "PressureVolumes":
        """The model on a set of traces."""
        return PressureVolumes(RelationInputs(rock, self.setting), self)


@dataclass(frozen=True, eq=False)
class PressureVolumes:
    """Pressures in MPa on a set of traces, by any method, each computed once."""

    at: RelationInputs
    model: PressureModel
    decimate: bool = True
    _raw: dict[str, np.ndarray] = field(default_factory=dict)
    _water: dict[str, np.ndarray] = field(default_factory=dict)
    _pressure: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def rock(self) -> PropertyVolumes:
        """The rock properties."""
        return self.at.rock

    def raw(self, name: str) -> np.ndarray:
        """The method's overpressure before any limit or bridge."""
        if name in self._raw:
            return self._raw[name]
        if name == COMBINED and self.model.ensemble:
            raw = self.model.ensemble.overpressure(self.water_overpressure, self.at)
        else:
            relation, zones = self.model.all_relations[name], list(self.model.setting.zones)
            method = relation.choice.method
            samples = self.at.samples(method.predictor, relation.window, method.uses_peak)
            pressure = relation.pressure(method, samples, self.at.zone if zones else None, zones)
            raw = (pressure - self.rock.hydrostatic).astype(np.float32, copy=False)
        self._raw[name] = raw
        return raw

    def water_overpressure(self, name: str) -> np.ndarray:
        """That overpressure within its limits, drawn across rock where it has no value."""
        if name in self._water:
            return self._water[name]
        if self._decimated:
            values = self._spread(lambda few: few.water_overpressure(name))
            self.rock.traces.fill_above_surface(values, 0.0)
        else:
            values = self._limited(self.raw(name))
            if name != COMBINED and self.at.blank.any():  # `combined` is bridged in its members
                np.copyto(values, np.nan, where=self.at.blank)
            self.rock.traces.fill_above_surface(values, 0.0)
            if (gaps := np.isnan(values)).any():
                known = self.rock.traces.in_rock & ~gaps
                values = self._limited(self._ramped(bridge_in_place(values), known))
                values[~known.any(axis=1)] = np.nan
        self._water[name] = values
        return values

    def pressure(self, name: str) -> np.ndarray:
        """Pore pressure, with reservoirs and masks; NaN in the air."""
        if name in self._pressure:
            return self._pressure[name]
        at, rock = self.at, self.rock
        pressure = self.water_overpressure(name) + rock.hydrostatic
        for number, zone in enumerate(self.model.setting.zones, 1):
            if (level := self.model.reservoirs.get(zone, {}).get(name)) is not None:
                np.copyto(pressure, rock.hydrostatic + level, where=at.zone == number)
        if at.buoyancy is not None:
            pressure += at.buoyancy
        np.minimum(pressure, rock.overburden, out=pressure)
        if (masked := at.in_zones("treatment", "mask")) is not None:
            pressure[masked] = np.nan
        if not rock.traces.vertical_axis.offshore:
            rock.traces.fill_above_surface(pressure, np.nan)
        self._pressure[name] = pressure
        return pressure

    def band(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """P10 and P90."""
        pressure, hydrostatic = self.pressure(name), self.rock.hydrostatic
        floor = hydrostatic if self.model.hydrostatic_floor else np.zeros_like(pressure)
        if self._decimated:
            widths = cache(lambda few: few._half_widths(name, few.water_overpressure(name)))
            down, up = (
                self._spread(lambda few: widths(few)[0]),
                self._spread(lambda few: widths(few)[1]),
            )
        else:
            down, up = self._half_widths(name, pressure - hydrostatic)
        return quantiles(pressure, down, up, floor, self.at)

    def support(self, name: str) -> np.ndarray:
        """What each value rests on, as a `Support`."""
        if self._decimated:
            return self._spread(lambda few: few.support(name)) * self.rock.traces.in_rock
        at = self.at
        by_velocity = ~(at.carried | at.fast) * np.uint8(Support.VELOCITY)
        by_tests = self.model.band_of(name).tested(at) * np.uint8(Support.TESTS)
        support = np.maximum(by_velocity, by_tests)
        if (masked := at.in_zones("treatment", "mask")) is not None:
            support[masked] = Support.NOTHING
        return support * self.rock.traces.in_rock

    def _half_widths(self, name: str, overpressure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ensemble = self.model.ensemble if name == COMBINED else None
        disagreement = ensemble.disagreement(self.water_overpressure) if ensemble else 0.0
        return self.model.band_of(name).half_widths(overpressure, disagreement, self.at)

    def fracture(self, name: str) -> np.ndarray:
        """Fracture pressure on the method's pore pressure."""
        ratio = self.model.fracture[name].apply(self.rock.traces, self.rock.burial)
        return fracture_pressure(self.rock.overburden, self.pressure(name), ratio)

    def flags(self, name: str) -> np.ndarray:
        """The sum of each sample's `Flag`s. `combined` is unphysical where a member is."""
        if self._decimated:
            return self._spread(lambda few: few.flags(name)) * self.rock.traces.in_rock
        at, raw, blank = self.at, self.raw(name), self._not_applied(name)
        flags = self._unphysical(name)
        found = {Flag.FAST_ROCK: at.fast}
        if self.model.hydrostatic_floor:
            found[Flag.BELOW_HYDROSTATIC] = raw < -_SLACK
        flags |= _summed(found, self.rock.traces.in_rock & ~blank)
        flags |= blank.view(np.uint8) * np.uint8(Flag.BRIDGED)
        if name == COMBINED and self.model.ensemble:
            for member in self.model.ensemble.weights:
                flags |= self._unphysical(member)
        return flags

    def _unphysical(self, name: str) -> np.ndarray:
        raw, (lowest, highest) = self.raw(name), self._possible
        found = {
            Flag.NEGATIVE: raw < lowest,
            Flag.ABOVE_OVERBURDEN: raw > highest,
            Flag.UNDEFINED: np.isnan(raw),
        }
        return _summed(found, self.rock.traces.in_rock & ~self._not_applied(name))

    def _not_applied(self, name: str) -> np.ndarray:
        at, relation = self.at, self.model.relations.get(name)
        if not (relation and relation.interval):
            return at.blank
        outside = relation.outside(self.rock.burial, at.zone, list(at.setting.zones))
        return at.blank | (outside & self.rock.traces.in_rock)

    @cached_property
    def _possible(self) -> tuple[np.ndarray, np.ndarray]:
        """The overpressures beyond which a value is unphysical."""
        return -_SLACK - self.rock.hydrostatic, self._room + _SLACK

    @cached_property
    def _decimated(self) -> "PressureVolumes | None":
        """The same on fewer samples, unless a short window asks for every one."""
        windows = [relation.window for relation in self.model.relations.values()]
        if not self.decimate or min(windows) < SHORTEST_WINDOW:
            return None
        if self.model.format1_bands and self.model.setting.zones:  # as format 1 computed it
            return None
        few = self.at.decimated
        return PressureVolumes(few, self.model) if few else None

    def _spread(self, compute: Callable[["PressureVolumes"], np.ndarray]) -> np.ndarray:
        """What `compute` gives on the fewer samples, on all of them, with the zones' edges kept."""
        assert self._decimated and isinstance(self._decimated.rock, DecimatedVolumes)
        kept = compute(self._decimated)
        values = self._decimated.rock.spread(kept)
        if self.model.setting.zones:
            self._edges.sharpen(values, kept)
            if self._edges.thin.size:
                values[self._edges.thin] = compute(self._thin_zones)
        return values

    @cached_property
    def _edges(self) -> ZoneEdges:
        assert self._decimated and isinstance(self._decimated.rock, DecimatedVolumes)
        return ZoneEdges.of(self.at.zone, self._decimated.rock)

    @cached_property
    def _thin_zones(self) -> "PressureVolumes":
        """The traces in which the fewer samples miss a zone, at every sample."""
        at = RelationInputs(self.rock.take(self._edges.thin), self.model.setting)
        return PressureVolumes(at, self.model, decimate=False)

    @cached_property
    def _room(self) -> np.ndarray:
        return self.rock.overburden - self.rock.hydrostatic

    def _ramped(self, values: np.ndarray, known: np.ndarray) -> np.ndarray:
        """Above a trace's first value, effective stress stays level until pressure is normal."""
        first = np.argmax(known, axis=1)[:, None]
        room, at_first = (np.take_along_axis(own, first, axis=1) for own in (self._room, values))
        stress, top = np.nan_to_num(room - np.maximum(at_first, 0)), first.max()
        ramp = np.maximum(self._room[:, :top] - stress, 0)
        np.minimum(values[:, :top], ramp, out=values[:, :top], where=np.arange(top) < first)
        return values

    def _limited(self, overpressure: np.ndarray) -> np.ndarray:
        limited = np.minimum(overpressure, self._room)
        return np.maximum(limited, self._floor, out=limited)

    @cached_property
    def _floor(self) -> np.ndarray:
        return np.zeros_like(self._room) if self.model.hydrostatic_floor else -self.rock.hydrostatic


def _summed(flags: dict[Flag, np.ndarray], applies: np.ndarray) -> np.ndarray:
    total = np.zeros(applies.shape, np.uint8)
    for flag, where in flags.items():
        total |= where.view(np.uint8) * np.uint8(flag)
    return total * applies.view(np.uint8)
