"""What the pressure relations read: averaged predictors, stresses, and where they apply."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np
from scipy.ndimage import maximum_filter1d

from ppred.physics.fluids import buoyant_pressure
from ppred.physics.stress import effective_stress
from ppred.seismic.gaps import bridge_gaps
from ppred.seismic.regression import Regression
from ppred.seismic.resample import look_up, running_mean
from ppred.stages.data.zones import Zone, zone_numbers
from ppred.stages.pressure.decimation import decimated
from ppred.stages.pressure.likelihood import stress_scale
from ppred.stages.pressure.methods.absorption import ABSORPTION
from ppred.stages.pressure.methods.base import Samples
from ppred.stages.pressure.methods.multiattribute import STRESS_RATIO
from ppred.stages.pressure.normal_trend import NormalTrend
from ppred.stages.pressure.rock_units import RockUnits
from ppred.stages.pressure.shale_points import is_shale
from ppred.stages.property_volumes import PropertyVolumes

_SMEAR = 0.1  # s
_NEAR_SHALE = 0.1  # s from the nearest shale, within which its velocity speaks for other rock
_ANY_ROCK = ("porosity", *ABSORPTION)  # predictors that need no shale


@dataclass(frozen=True)
class PredictorSettings:
    """What all the methods of a fit share.

    Rock over `fast_rock` times the normal velocity is not shale. Rock below level
    `unloading_from` may have been unloaded. `means` holds the attributes that methods read, by
    level, and `regression` gives the effective-stress ratio from attributes. Format 1 took no
    `lithology_from_logs`.
    """

    trend: NormalTrend
    zones: dict[str, Zone]
    biot: float
    fast_rock: float
    shale_cutoff: float
    unloading_from: float
    units: RockUnits = field(default_factory=RockUnits)
    means: dict[str, np.ndarray] = field(default_factory=dict)
    regression: Regression | None = None
    lithology_from_logs: bool = True


def compacting(
    rock: PropertyVolumes, zones: Mapping[str, Zone], shale_cutoff: float, by_logs: bool = True
) -> np.ndarray:
    """True for rock whose velocity is measured and may speak of pressure.

    With `by_logs`, the salt, carbonate and source rock that a well's logs show are left out.
    """
    use = rock.supported & ~rock.in_body
    if skipped := _numbers_of(zones, "treatment", "bridge", "mask"):
        use = use & ~np.isin(zone_numbers(zones, rock), skipped)
    if by_logs and rock.traces.has("not_compacting"):
        use = use & (rock.traces["not_compacting"] == 0)
    if rock.traces.has("shale_volume"):
        use = is_shale(rock.volume("shale_volume"), use & np.isfinite(rock.velocity), shale_cutoff)
    return use


def _numbers_of(zones: Mapping[str, Zone], key: str, *values: str) -> list[int]:
    return [n for n, zone in enumerate(zones.values(), 1) if getattr(zone, key) in values]


@dataclass(frozen=True, eq=False)
class RelationInputs:
    """Inputs to the pressure relations on a set of traces, each computed once, on first use."""

    rock: PropertyVolumes
    setting: PredictorSettings
    _averages: dict[tuple[str, float], tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)

    @cached_property
    def decimated(self) -> "RelationInputs | None":
        """The same on every few samples, where that saves work."""
        few = decimated(self.rock, self.in_zones("treatment", "bridge", "mask"))
        return RelationInputs(few, self.setting) if few else None

    @cached_property
    def zone(self) -> np.ndarray:
        """Each sample's zone number."""
        return zone_numbers(self.setting.zones, self.rock)

    def in_zones(self, key: str, *values: str) -> np.ndarray | None:
        """True in the zones whose `key` has one of `values`; None if there is no such zone."""
        numbers = _numbers_of(self.setting.zones, key, *values)
        return reduce(np.logical_or, (self.zone == n for n in numbers)) if numbers else None

    @cached_property
    def blank(self) -> np.ndarray:
        """True for rock that no relation applies to: overpressure is drawn across it."""
        blank = self.rock.traces.in_rock & ~self.rock.supported
        skipped = self.in_zones("treatment", "bridge", "mask")
        return blank if skipped is None else blank | skipped

    @cached_property
    def normal_velocity(self) -> np.ndarray:
        """The normal trend's velocity."""
        return self.setting.trend.velocity(self.rock.burial)

    @cached_property
    def fast(self) -> np.ndarray:
        """True for rock far faster than shale can be: carbonate, cement, salt or lava."""
        limit = self.setting.fast_rock * self.normal_velocity
        fast, background = self.rock.velocity_background > limit, self.rock.model.background
        if background and background.bodies and fast.any():
            # Logs sharpen the edges of a fast layer; beyond them it is smeared into the shale.
            traces = self.rock.traces
            smeared = maximum_filter1d(fast, 2 * round(_SMEAR / traces.vertical_axis.step) + 1)
            fast |= smeared & (traces.level > background.logged[1])
        return (fast | self.rock.in_body) & self.rock.supported

    @cached_property
    def biot(self) -> np.ndarray:
        """Biot's coefficient."""
        setting = self.setting
        values = [setting.biot, *(zone.biot or setting.biot for zone in setting.zones.values())]
        if len(set(values)) == 1:
            return np.broadcast_to(np.float32(setting.biot), self.rock.traces.in_rock.shape)
        biot = np.full(self.zone.shape, setting.biot, np.float32)
        for number, own in enumerate(values):
            if own != setting.biot:
                np.copyto(biot, own, where=self.zone == number)
        return biot

    @cached_property
    def normal_stress(self) -> np.ndarray:
        """Effective stress in MPa at hydrostatic pressure."""
        return effective_stress(self.rock.overburden, self.rock.hydrostatic, self.biot)

    @cached_property
    def stress_scale(self) -> np.ndarray:
        """The stress in MPa to which the model's errors are proportional."""
        return stress_scale(self.normal_stress)

    @cached_property
    def buoyancy(self) -> np.ndarray | None:
        """What hydrocarbon columns add to the water's pressure, in MPa; None if there are none."""
        added = None
        for number, zone in enumerate(self.setting.zones.values(), 1):
            if zone.contact is not None and zone.fluid_density is not None:
                brine, tvdss = self.rock.traces.vertical_axis.brine_density, self.rock.tvdss
                column = buoyant_pressure(0.0, tvdss, zone.contact, zone.fluid_density, brine)
                added = np.where(self.zone == number, column, 0 if added is None else added)
        return added

    @cached_property
    def _shale(self) -> np.ndarray:
        own = self.setting
        return (
            compacting(self.rock, own.zones, own.shale_cutoff, own.lithology_from_logs) & ~self.fast
        )

    @cached_property
    def carried(self) -> np.ndarray:
        """True where pressure is only carried along: no relation applies, or no shale is near."""
        traces = self.rock.traces
        if not (traces.has("shale_volume") or traces.has("not_compacting")):
            return self.blank
        near = maximum_filter1d(self._shale, 2 * round(_NEAR_SHALE / traces.vertical_axis.step) + 1)
        return self.blank | (traces.in_rock & ~near)

    def averaged(self, predictor: str, window: float) -> tuple[np.ndarray, np.ndarray]:
        """A predictor averaged over `window` s, and its normal trend.

        Its ratio to the trend is what is averaged, and bridged across other rock than shale, so
        that a window cut short by the seabed or by a gap is not biased.
        """
        if predictor == "velocity" and not self.rock.traces.has("velocity"):
            predictor = f"velocity_{self.rock.model.velocity.source}"  # the same, in rock
        if (predictor, window) not in self._averages and (
            predictor == STRESS_RATIO or predictor in self.setting.means
        ):
            self._averages[predictor, window] = self._attribute(predictor, window)
        if (predictor, window) not in self._averages:
            rock, is_velocity = self.rock, predictor.startswith("velocity")
            normal = (
                self.normal_velocity if is_velocity else self.setting.trend.value(predictor, rock)
            )
            use = rock.traces.in_rock & ~self.blank if predictor in _ANY_ROCK else self._shale
            own, length = rock.volume(predictor) / normal, window / rock.traces.vertical_axis.step
            ratio = running_mean(own, use, length)
            # A log with too little shale to fill any window is read over a shorter one.
            if self.setting.lithology_from_logs and (empty := np.isnan(ratio).all(axis=1)).any():
                ratio[empty] = running_mean(own[empty], use[empty], length / 4)
            value = bridge_gaps(ratio)
            value *= normal
            if not is_velocity and (start := rock.traces.vertical_axis.start):
                value[:, :start] = np.nan
            self._averages[predictor, window] = value, normal
        return self._averages[predictor, window]

    def regressor(self, name: str, window: float) -> np.ndarray:
        """What the regression reads: burial in m, or an averaged attribute over its trend."""
        if name == "burial":
            return self.rock.burial
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.divide(*self.averaged(name, window))

    def _attribute(self, name: str, window: float) -> tuple[np.ndarray, np.ndarray]:
        """An attribute may change sign, so it is averaged as it is, like its mean."""
        traces, regression = self.rock.traces, self.setting.regression
        if name == STRESS_RATIO:
            assert regression is not None
            one = np.ones_like(traces.level)
            table = {own: self.regressor(own, window) for own in regression.needs}
            return regression.predict(table) * one, one
        values, length = self.rock.volume(name), window / traces.vertical_axis.step
        use = traces.in_rock & ~self.blank & np.isfinite(values)
        mean = look_up(self.setting.means[name], traces.level)
        return running_mean(values, use, length), bridge_gaps(running_mean(mean, use, length))

    def samples(self, predictor: str, window: float, peak: bool = False) -> Samples:
        """The input of a relation, at every sample."""
        rock = self.rock
        value, normal = self.averaged(predictor, window)
        return Samples(
            value=value,
            normal=normal,
            peak=self._peak(value) if peak else value,
            overburden=rock.overburden,
            hydrostatic=rock.hydrostatic,
            normal_stress=self.normal_stress,
            burial=rock.burial,
            biot=self.biot,
            level=rock.traces.level,
            trend=self.setting.trend,
        )

    def _peak(self, value: np.ndarray) -> np.ndarray:
        may = self.rock.traces.level >= self.setting.unloading_from
        if (unloading := self.in_zones("mechanism", "unloading")) is not None:
            may |= unloading
        if (loading := self.in_zones("mechanism", "loading")) is not None:
            may &= ~loading
        return np.fmax.accumulate(value * may, axis=1) * may
