"""A prognosis: the pressures along a well, the limits on its mud, and its casing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ppred.physics.stress import mud_weight
from ppred.stages.planning.casing import CasingDesign
from ppred.stages.planning.geomechanics import Geomechanics, RockLimits, fracture_band
from ppred.stages.planning.offset_well import Event
from ppred.stages.planning.profile import CARRIED, Profile
from ppred.stages.planning.residual_prior import PressureReadings
from ppred.statistics import P90
from ppred.study.outputs.display import Display
from ppred.units import from_base
from ppred.wells.path import WellPath
from ppred.wells.well import Well
from ppred.workflows.prognosis.expected import Expected, Top
from ppred.workflows.prognosis.plan import Plan
from ppred.workflows.prognosis.source import FinishedRun

PRESSURES = (
    "hydrostatic",
    "pore_pressure",
    "pore_pressure_p10",
    "pore_pressure_p90",
    "fracture_pressure",
    "overburden",
)
_AT_THE_END = 25.0  # m from the well's end within which it has been drilled


@dataclass(frozen=True, eq=False)
class Drilling:
    """The well as measured down to the `bit`, what its logs said, and the prognosis `before`."""

    well: Well
    bit: float
    evidence: list[PressureReadings]
    before: "Prognosis"


@dataclass(frozen=True, eq=False)
class Prognosis:
    """`rows` are those of the expected profile from the first pressure to the last in the well.

    `limits` and `designs` hold the low, best and high cases.
    """

    run: FinishedRun
    plan: Plan
    display: Display
    expected: Expected
    rows: slice
    rock: Geomechanics
    limits: dict[str, RockLimits]
    designs: dict[str, CasingDesign]
    drilling: Drilling | None = None

    @property
    def path(self) -> WellPath:
        """The well's path."""
        return self.expected.path

    @property
    def kb(self) -> float:
        """The rig floor's height above sea level, in m."""
        return self.expected.kb

    @cached_property
    def profile(self) -> Profile:
        """The curves at the table's depths."""
        return self.expected.profile.rows(self.rows)

    @property
    def design(self) -> CasingDesign:
        """The casing of the case that the plan is made for."""
        return self.designs[self.plan.case]

    @property
    def finished(self) -> bool:
        """Whether the well has been drilled to its end."""
        return self.drilling is not None and self.drilling.bit >= self.expected.end - _AT_THE_END

    @property
    def bit(self) -> float:
        """The measured depth from which the well is still to be drilled, in m."""
        return self.drilling.bit if self.drilling else 0.0

    @property
    def located(self) -> bool:
        """Whether the well and the run both have map coordinates."""
        return self.run.located and (self.run.has_cubes or self.plan.x is not None)

    @property
    def mud_unit(self) -> str:
        """ppg or sg."""
        return self.plan.mud_unit or self.display.unit("mud_weight")

    @cached_property
    def pressures(self) -> pd.DataFrame:
        """Every pressure curve, in MPa. The first are `PRESSURES`."""
        best, rows = self.limits["best"], self.rows
        found = {name: getattr(self.profile, name) for name in PRESSURES}
        found["fracture_pressure_p10"], found["fracture_pressure_p90"] = fracture_band(self.profile)
        found |= {
            "shmin": best.shmin[rows],
            "shmin_sand": best.shmin_sand[rows],
            "breakdown_pressure": best.breakdown[rows],
            "breakdown_pressure_sand": best.breakdown_sand[rows],
            "collapse_pressure": best.collapse[rows],
            "collapse_pressure_high": self.limits["high"].collapse[rows],
        }
        if self.plan.reservoirs:
            for case, ending in (("best", ""), ("low", "_p10"), ("high", "_p90")):
                found[f"reservoir_pressure{ending}"] = self.limits[case].reservoir[rows]
        if self.drilling:
            before = self.drilling.before.expected.profile.rows(rows)
            found |= {f"pre_drill_{name}": getattr(before, name) for name in PRESSURES[1:5]}
        return pd.DataFrame(found)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each step of `md`, in m and MPa. One with no pressure has a `note`."""
        md, tvdss = self.profile.md, self.profile.tvdss
        x, y, _ = self.path.at(md)
        depths = pd.DataFrame({"md": md, "tvdss": tvdss, "tvd": tvdss + self.kb, "x": x, "y": y})
        return depths.join(self.pressures).assign(note=self.expected.notes[self.rows])

    @cached_property
    def weights(self) -> pd.DataFrame:
        """Each pressure as mud weight from the rig floor, the window, and the mud, in kg/m3."""
        md, depth = self.profile.md, self.profile.tvdss + self.kb
        found = {name: mud_weight(own.to_numpy(), depth) for name, own in self.pressures.items()}
        held = "pore_pressure_p90" if self.plan.basis == "p90" else "pore_pressure"
        found["window_low"] = found[held] + self.plan.trip_margin
        found["window_high"] = found["fracture_pressure"] - self.plan.fracture_margin
        mud = np.full(len(md), np.nan)
        for section in reversed(self.design.sections):
            for top, base, weight in reversed(self.design.hole.mud_steps(section)):
                mud[(md >= top) & (md <= base)] = np.nan if section.size.riserless else weight
        return pd.DataFrame(found | {"mud_weight": mud})

    @property
    def top_hole(self) -> np.ndarray:
        """True for the rows that are drilled with no riser."""
        return self.profile.md <= self.design.top_hole

    @property
    def closed(self) -> np.ndarray:
        """True for the rows below the top hole at which no mud weight keeps both margins."""
        weights = self.weights
        return (weights["window_low"] > weights["window_high"]).to_numpy() & ~self.top_hole

    @property
    def carried(self) -> np.ndarray:
        """True for the rows whose pressure is only carried along from other depths."""
        return self.profile.support == CARRIED

    @property
    def tops(self) -> list[Top]:
        """The surface and the tops that the well meets."""
        return [top for top in self.expected.tops if top.md <= self.expected.end]

    @cached_property
    def horizons(self) -> pd.DataFrame:
        """Those tops, with the depths between which each is expected four times in five."""
        table = pd.DataFrame(
            [(top.name, top.md, top.tvdss) for top in self.tops], columns=["horizon", "md", "tvdss"]
        )
        half = P90 * np.array([top.sd for top in self.tops])
        for ending, side in (("_p10", -1), ("_p90", 1)):
            tvdss = table["tvdss"].to_numpy(float) + side * half
            table[f"md{ending}"] = np.where(half > 0, self.path.md_at(tvdss), table["md"])
            table[f"tvdss{ending}"] = tvdss
        return table.assign(source=[top.source for top in self.tops])

    @cached_property
    def offset_events(self) -> list[tuple[Event, Event]]:
        """The offset wells' tests, leak-offs, kicks and losses: as measured, and as moved here."""
        return [pair for tied in self.expected.correlated for pair in tied.events(self.profile)]

    @property
    def trusted(self) -> bool:
        """Whether the run's pressures were tested at wells that it had not seen."""
        by_wells = self.run.scheme in ("leave_one_well_out", "spatial_groups")
        return by_wells and not self.run.metrics["applied_from"]

    @property
    def basis(self) -> str:
        """What the prediction rests on, in a sentence."""
        run, method = self.run, self.run.method
        if not run.calibrated:
            return f"UNCALIBRATED: {method}, with no formation test behind it"
        if (score := run.blind_score) is None:
            return f"NOT VALIDATED: {method}, fitted to too few tests to check it"
        error = f"{self.display(score.rmse, 'pressure'):.3g} {self.display.unit('pressure')}"
        if run.metrics["applied_from"]:
            return f"NOT TESTED IN THIS RUN: {method}; RMS error {error} where it was fitted"
        if run.scheme == "depth_blocks":
            return f"NOT TESTED AT ANOTHER WELL: {method}; RMS error {error} within its one well"
        if not run.has_cubes:
            return f"OFFSET WELLS ONLY: {method} on their logs, moved here along the tops"
        return f"Method {method}; blind RMS error {error} at {score.n} tests"

    def length(self, metres: float) -> str:
        """A length as people read it."""
        return f"{self.display(metres, 'length'):,.0f} {self.display.unit('length')}"

    def weight(self, density: float) -> str:
        """A mud weight as people read it."""
        digits = 1 if self.mud_unit == "ppg" else 2
        return f"{from_base(density, self.mud_unit, 'density'):.{digits}f} {self.mud_unit}"

    def pressure(self, megapascals: float) -> str:
        """A pressure as people read it."""
        digits = 0 if self.display.system == "field" else 1
        return (
            f"{self.display(megapascals, 'pressure'):,.{digits}f} {self.display.unit('pressure')}"
        )

    def volume(self, cubic_metres: float) -> str:
        """A volume as people read it."""
        if self.display.system == "field":
            return f"{from_base(cubic_metres, 'bbl', 'volume'):.0f} bbl"
        return f"{cubic_metres:.1f} m3"

    def intervals(self, where: np.ndarray) -> str:
        """The measured depths of the marked rows, in words."""
        md, runs = self.profile.md, runs_of(where)
        words = [f"{self.length(md[first])} to {self.length(md[last])}" for first, last in runs]
        if len(runs) > 3:
            top, base = (self.length(depth) for depth in md[where][[0, -1]])
            return f"{top} to {base} MD, in {len(runs)} intervals"
        return f"{', '.join(words)} MD"


def inches(metres: float) -> str:
    """A hole's or a pipe's diameter as drillers write it."""
    whole, eighths = divmod(from_base(metres, "in", "length") * 8, 8)
    if abs(eighths - round(eighths)) > 0.02:
        return f"{whole + eighths / 8:.2f} in"
    fractions = ("", "⅛", "¼", "⅜", "½", "⅝", "¾", "⅞")
    return f"{whole + round(eighths) // 8:.0f}{fractions[round(eighths) % 8]} in"


def runs_of(where: np.ndarray) -> list[tuple[int, int]]:
    """The first and last index of each run of True."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], where, [False]])))
    return [(int(first), int(end) - 1) for first, end in edges.reshape(-1, 2)]
