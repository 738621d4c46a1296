"""What is known about one well, in the unit system."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ppred.wells.path import WellPath


def _empty() -> np.ndarray:
    return np.empty(0)


@dataclass(frozen=True)
class Logs:
    """Curves by role ("velocity", "density", ...) on ascending measured depth, nulls as NaN.

    `mnemonics` gives the file's curves that each role was read from, the main one first.
    """

    md: np.ndarray = field(default_factory=_empty)
    curves: dict[str, np.ndarray] = field(default_factory=dict)
    mnemonics: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Checkshot:
    """Two-way time in s from the seismic datum at depths in m below sea level, both ascending."""

    tvdss: np.ndarray
    twt: np.ndarray


@dataclass(frozen=True)
class Pressures:
    """Gauge pressures in MPa at measured depths in m.

    A flag is "" or one word that qualifies the value: "depleted", "supercharged" or "bad" on a
    formation test, "kick" or "loss" on a mud weight, "fit" on a leak-off test that did not leak.
    """

    md: np.ndarray = field(default_factory=_empty)
    pressure: np.ndarray = field(default_factory=_empty)
    flags: tuple[str, ...] = ()

    def flagged(self, *flags: str) -> "Pressures":
        """The values that carry one of `flags`."""
        keep = np.array([flag in flags for flag in self.flags], dtype=bool)
        return Pressures(self.md[keep], self.pressure[keep], tuple(np.array(self.flags)[keep]))


@dataclass(frozen=True)
class FormationTop:
    """A row of a table of tops: a rock unit from `md` down to `base`, both measured depths in m.

    `base` is NaN where the table gives none. `level` is the unit's rank in lower case, such as
    "group", "formation" or "member", or "" where neither a column nor the name's ending gives it.
    """

    name: str
    md: float
    base: float = np.nan
    level: str = ""


@dataclass(frozen=True)
class Well:
    """A well. `kb` is the rig floor's height above sea level, where measured depth starts.

    `surface` is the tvdss of the seabed or the ground at the well (negative on high ground), or
    None where the site's value holds. `tops` gives the shallowest measured depth of each
    name, and `stratigraphy` every top, shallowest first. `mnemonics` are those of the logs as
    they were read. `total_depth` is the greatest measured depth in any of the well's files.
    """

    name: str
    group: str
    kb: float
    path: WellPath
    surface: float | None = None
    logs: Logs = field(default_factory=Logs)
    checkshot: Checkshot | None = None
    tests: Pressures = field(default_factory=Pressures)
    mud_weights: Pressures = field(default_factory=Pressures)
    leak_off: Pressures = field(default_factory=Pressures)
    tops: dict[str, float] = field(default_factory=dict)
    stratigraphy: tuple[FormationTop, ...] = ()
    mnemonics: dict[str, list[str]] = field(default_factory=dict)
    total_depth: float | None = None

    @cached_property
    def log_rows(self) -> tuple[np.ndarray, np.ndarray]:
        """The greatest tvdss so far at each edge of the logs' rows, and which rows are readings.

        Rows that are missing from a file are a gap, not one thick reading.
        """
        md = self.logs.md
        bounds = np.concatenate([md[:1], (md[1:] + md[:-1]) / 2, md[-1:]])
        depth = np.maximum.accumulate(self.path.at(bounds)[2])
        return depth, np.diff(bounds) <= max(5.0, 5 * np.median(np.diff(md)))
