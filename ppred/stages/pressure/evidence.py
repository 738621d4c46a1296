"""The evidence of pore pressure in all the calibration wells, as flat arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ppred.physics.stress import mud_pressure
from ppred.seismic.strata import LEVEL_STEP
from ppred.stages.data.pressure_points import (
    ASSUMED,
    LOWER,
    NORMAL,
    TEST,
    UPPER,
    CalibrationWell,
    PressurePoints,
)
from ppred.stages.data.survey_well import read_at
from ppred.stages.data.traces import VerticalAxis
from ppred.stages.pressure.likelihood import Observations, stress_scale
from ppred.stages.pressure.methods.base import Method, Samples
from ppred.stages.pressure.posterior import Posterior
from ppred.stages.pressure.predictors import PredictorSettings, RelationInputs
from ppred.wells.well import Pressures

DEPTH_BLOCKS = 4
_SPACING = 200.0  # m of depth for each mud weight or normal pressure that is read
_GAUGE = 0.05  # MPa: a test's error, with that of its depth
_BRINE = 0.005  # of hydrostatic pressure: how closely normal pressure is known
_OVERBALANCE = 100.0  # kg/m3 of mud over the pore pressure, where no well shows the habit
_UNDERBALANCE = 60.0  # kg/m3: how far the pore pressure strays above that; shale may pass the mud
_EXCESS_MUD = 150.0  # kg/m3: how far it strays below, since mud also holds the hole open
_LOOK_AHEAD = 500.0  # m of hole that a mud weight is chosen for
_KICK = 30.0  # kg/m3 by which the pore pressure commonly exceeds the mud that let a kick in
_ASSUMED_AT_1_KM = 0.1  # of the stress: the overpressure that normal-looking rock may hide
_SAME_ROCK = 0.07 / LEVEL_STEP  # levels over which a relation errs alike
_SHARED_ERROR = 0.1  # the correlation of that error from well to well
# A driller's habit, or one assumption of normal pressure, stands behind many points at once.
_KINDS = {UPPER: 0.5, ASSUMED: 0.5}
_TELLING = 0.12  # of the normal effective stress: what 4% of velocity is worth


def depth_blocks(tvdss: np.ndarray) -> np.ndarray:
    """Each test's number among up to four blocks of depth that hold equal counts."""
    levels, place = np.unique(np.round(tvdss), return_inverse=True)
    return place * min(DEPTH_BLOCKS, len(levels)) // max(len(levels), 1)


def with_normal_points(
    well: CalibrationWell, top: float, known: float, likely: float
) -> CalibrationWell:
    """The well with normal pressure added, and with one mud weight for each 200 m without a test.

    Pressure is known to be normal from burial `top` to `known`, and is likely so down to `likely`.
    """
    survey_well, rock, points = well.well.survey_well, well.rock, well.pressure_points
    burial = np.arange(top + _SPACING / 4, max(known, likely), _SPACING)
    md = survey_well.well.path.md_at(rock.traces.surface[survey_well.index[0]] + burial)
    for kind, keep in ((NORMAL, burial <= known), (ASSUMED, burial > known)):
        normal = PressurePoints.of(survey_well, Pressures(md[keep], 0 * md[keep]), kind)
        normal = replace(normal, pressure=normal.read(rock.hydrostatic, rock))
        points += normal.where(normal.read(rock.supported, rock) > 0.5)
    # In each interval the firmest evidence speaks: a test, known normal pressure, the lightest mud.
    keep = np.isin(points.kind, (TEST, LOWER))
    rank = np.select([keep, points.kind == NORMAL, points.kind == UPPER], [0, 1, 2], 3)
    order = np.lexsort((points.pressure / np.maximum(points.tvdss + survey_well.well.kb, 1), rank))
    keep[order[np.unique(points.tvdss[order] // _SPACING, return_index=True)[1]]] = True
    return replace(well, pressure_points=points.where(keep))


def overbalance(wells: Sequence[CalibrationWell]) -> float:
    """The field's margin of mud over pore pressure in kg/m3, from the wells that have both.

    It is held under 0.15 sg, since too wide a margin would make the pressure too low.
    """
    margins = [_OVERBALANCE]
    for well in wells:
        points, kb = well.pressure_points, well.well.survey_well.well.kb
        weight = points.pressure / mud_pressure(1.0, np.maximum(points.tvdss + kb, 1))
        mud, tests = points.kind == UPPER, points.kind == TEST
        if mud.any() and tests.any():
            gap = np.abs(points.tvdss[tests, None] - points.tvdss[mud])
            margin = (weight[mud][gap.argmin(axis=1)] - weight[tests])[gap.min(axis=1) < _SPACING]
            margins += [float(np.median(margin))] if margin.size else []
    return float(np.clip(np.mean(margins), _KICK, _EXCESS_MUD))


@dataclass(frozen=True, eq=False)
class Evidence:
    """The wells' pressure points, each read with and without its own well's logs.

    `overbalance` is the margin in kg/m3 by which mud is expected to exceed the pore pressure.
    `posteriors` holds each method's latest fit, from which its next one starts.
    """

    wells: Sequence[CalibrationWell]
    setting: PredictorSettings
    vertical_axis: VerticalAxis
    overbalance: float = _OVERBALANCE
    decimate: bool = False
    posteriors: dict[str, Posterior] = field(default_factory=dict)
    _samples: dict[tuple[str, float, bool, bool], Samples] = field(default_factory=dict)

    @cached_property
    def inputs(self) -> dict[bool, list[RelationInputs]]:
        """For each well, with its logs (False) and unseen (True)."""
        seen, unseen = [], []
        for well in self.wells:
            pair = [RelationInputs(rock, self.setting) for rock in (well.rock, well.unseen)]
            pair = [(own.decimated if self.decimate else None) or own for own in pair]
            seen.append(pair[0])
            unseen.append(pair[0 if well.rock.model.background is None else 1])
        return {False: seen, True: unseen}

    @cached_property
    def _positions(self) -> dict[bool, list[np.ndarray]]:
        return {
            unseen: [
                well.pressure_points.positions(own.rock)
                for well, own in zip(self.wells, inputs, strict=True)
            ]
            for unseen, inputs in self.inputs.items()
        }

    def read(
        self, values: Callable[[RelationInputs], np.ndarray], unseen: bool = False
    ) -> np.ndarray:
        """A field at every point."""
        wells = zip(self.wells, self.inputs[unseen], self._positions[unseen], strict=True)
        found = [
            read_at(values(own), w.pressure_points.index, at) for w, own, at in wells if len(at)
        ]
        return np.concatenate([np.empty(0), *found])

    def samples(self, method: Method, window: float, unseen: bool = False) -> Samples:
        """A method's input at every point."""
        key = (method.predictor, window, method.uses_peak, unseen)
        if key not in self._samples:
            value = peak = self.read(lambda at: at.averaged(*key[:2])[0], unseen)
            normal = self.read(lambda at: at.averaged(*key[:2])[1], unseen)
            if method.uses_peak:
                peak = self.read(lambda at: at.samples(*key[:3]).peak, unseen)
            self._samples[key] = replace(
                self._stresses[unseen], value=value, normal=normal, peak=peak
            )
        return self._samples[key]

    @cached_property
    def _stresses(self) -> dict[bool, Samples]:
        empty = np.empty(0)
        return {
            unseen: Samples(
                value=empty,
                normal=empty,
                peak=empty,
                overburden=self.read(lambda at: at.rock.overburden, unseen),
                hydrostatic=self.read(lambda at: at.rock.hydrostatic, unseen),
                normal_stress=self.read(lambda at: at.normal_stress, unseen),
                burial=self.read(lambda at: at.rock.burial, unseen),
                biot=self.read(lambda at: at.biot, unseen),
                level=self.read(lambda at: at.rock.traces.level, unseen),
                trend=self.setting.trend,
            )
            for unseen in (False, True)
        }

    @property
    def stresses(self) -> Samples:
        """Overburden, hydrostatic pressure, burial and level at every point, with no predictor."""
        return self._stresses[False]

    def _joined(
        self, of: Callable[[CalibrationWell], np.ndarray | str | float], kind: type = float
    ) -> np.ndarray:
        parts = [np.broadcast_to(of(well), len(well.pressure_points)) for well in self.wells]
        return np.concatenate([np.empty(0, kind), *parts])

    @cached_property
    def kind(self) -> np.ndarray:
        """A test, a mud weight, a kick, or normal pressure that is known or assumed."""
        return self._joined(lambda well: well.pressure_points.kind, str)

    @cached_property
    def well(self) -> np.ndarray:
        """The well's name."""
        return self._joined(lambda well: well.well.name, str)

    @cached_property
    def md(self) -> np.ndarray:
        """Measured depth in m."""
        return self._joined(lambda well: well.pressure_points.md)

    @cached_property
    def measured(self) -> np.ndarray:
        """The pressure of the test or of the mud, in MPa."""
        return self._joined(lambda well: well.pressure_points.pressure)

    @cached_property
    def place(self) -> tuple[np.ndarray, np.ndarray]:
        """x and y of each point's trace."""
        return (
            self._joined(lambda well: well.rock.traces.x[well.pressure_points.index]),
            self._joined(lambda well: well.rock.traces.y[well.pressure_points.index]),
        )

    @cached_property
    def zone(self) -> np.ndarray:
        """The zone's number."""
        wells = zip(self.wells, self.inputs[False], self._positions[False], strict=True)
        found = [own.zone[w.pressure_points.index, np.rint(at).astype(int)] for w, own, at in wells]
        return np.concatenate([np.empty(0, int), *found])

    @cached_property
    def blank(self) -> np.ndarray:
        """True where no relation applies."""
        return self.read(lambda at: at.blank) > 0.5

    @cached_property
    def connected(self) -> np.ndarray:
        """True in a reservoir with one overpressure throughout."""
        zones = self.setting.zones.values()
        return np.array([False, *(zone.centroid for zone in zones)])[self.zone]

    @cached_property
    def observations(self) -> Observations:
        """What each point says of the water's pressure, free of any hydrocarbon's buoyancy."""
        kind, at, pressure = self.kind, self.stresses, self.measured
        if any(zone.contact is not None for zone in self.setting.zones.values()):
            buoyancy = self.read(lambda at: np.asarray(at.buoyancy))
            pressure = pressure - buoyancy * ~np.isin(kind, (NORMAL, ASSUMED))
        tvd = self._joined(lambda well: well.pressure_points.tvdss + well.well.survey_well.well.kb)
        head, scale = mud_pressure(1.0, tvd), stress_scale(at.normal_stress)
        brine = _BRINE * at.hydrostatic + _GAUGE
        # The lighter the mud, the less room it leaves above hydrostatic pressure.
        room = np.maximum(pressure - at.hydrostatic, 0) / 2 + brine
        kinds = [kind == own for own in (UPPER, LOWER, NORMAL, ASSUMED)]
        expected = np.maximum(pressure - self.overbalance * head, at.hydrostatic)
        hidden = _ASSUMED_AT_1_KM * at.burial / 1000 * scale + brine
        excess_mud = np.hypot(_EXCESS_MUD, self._mud_rise(pressure / head)) * head
        below = [np.minimum(excess_mud, room), _KICK / 2 * head, brine, brine]
        above = [np.minimum(_UNDERBALANCE * head, room), _EXCESS_MUD * head, brine, hidden]
        return Observations(
            np.select(kinds[:2], [expected, pressure + _KICK * head], pressure),
            np.select(kinds, below, _GAUGE),
            np.select(kinds, above, _GAUGE),
            scale,
            self._weight(),
        )

    def _mud_rise(self, weight: np.ndarray) -> np.ndarray:
        """How far each mud weight lies above the lightest evidence just over it, in kg/m3.

        Drillers weight up ahead of a ramp, so a mud that has just risen says little from below.
        """
        burial, rise = self.stresses.burial, np.zeros(len(weight))
        for name in set(self.well.tolist()):
            own = self.well == name
            gap = burial[own, None] - burial[own]
            above = np.where((gap >= 0) & (gap < _LOOK_AHEAD), weight[own], np.inf)
            rise[own] = weight[own] - above.min(axis=1)
        return rise

    def _weight(self) -> np.ndarray:
        """One over the number of points of its kind that read the same rock."""
        group = np.unique(self._joined(lambda well: well.well.group, str), return_inverse=True)[1]
        weight = np.empty(len(group))
        for kind in set(self.kind.tolist()):
            own = self.kind == kind
            level = self.stresses.level[own]
            alike = np.exp(-np.abs(level[:, None] - level) / _SAME_ROCK)
            alike *= np.where(group[own, None] == group[own], 1, _SHARED_ERROR)
            weight[own] = _KINDS.get(kind, 1) / alike.sum(axis=1)
        return weight

    @cached_property
    def overpressured(self) -> bool:
        """Whether the tests hold enough overpressure to show that a method can see it.

        Against normal tests alone, the best score goes to the method that sees least.
        """
        tests, seen = self.kind == TEST, self.observations
        stress = np.maximum(self.stresses.normal_stress, 1.0)
        lost = ((seen.pressure - self.stresses.hydrostatic) / stress)[tests]
        return bool(tests.any() and np.percentile(lost, 90) > _TELLING)

    @cached_property
    def by_wells(self) -> bool:
        """Whether two groups of wells have tests, so that one can check the other."""
        return len({well.well.group for well in self.wells if len(well.tests)}) > 1

    @cached_property
    def fold(self) -> np.ndarray:
        """What each point is held out with: its group of wells, or a block of one group's tests.

        Folds are counted from zero; a point that is never held out has −1.
        """
        tests = self.kind == TEST
        if self.by_wells:
            return np.unique(self._joined(lambda well: well.well.group, str), False, True)[1]
        fold = np.full(len(tests), -1)
        fold[tests] = depth_blocks(self._joined(lambda well: well.pressure_points.tvdss)[tests])
        return fold if fold.max(initial=0) > 0 else np.full(len(tests), -1)

    @cached_property
    def deepest(self) -> np.ndarray:
        """True from the deepest quarter of the tests down: held out, they test extrapolation."""
        level, tests = self.stresses.level, self.kind == TEST
        return level > (np.percentile(level[tests], 75) if tests.sum() >= 8 else np.inf)

    @property
    def folds(self) -> int:
        """How many folds there are; none if there are too few tests to hold any out."""
        return int(self.fold.max(initial=-1)) + 1
