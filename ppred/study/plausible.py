"""Checks that take a well and its site together: datums, cover, and impossible pressures."""

import logging

import numpy as np

from ppred.errors import raise_all
from ppred.physics.stress import hydrostatic_pressure, mud_pressure
from ppred.stages.station import Station
from ppred.stages.traces import water_level
from ppred.study.schema import StudyWell

logger = logging.getLogger(__name__)

_HEAVY_ROCK = 2550.0  # kg/m3: the mean density of a column is seldom more
TALLEST_RIG = {True: 100.0, False: 30.0}  # m above the sea, or above the ground


def check_well(station: Station, spec: StudyWell, key: str) -> None:
    """Raise what cannot be true, and warn of what is only unlikely."""
    well, traces = station.well, station.traces
    frame, problems = traces.frame, []
    surface = float(traces.surface[station.index[0]])
    if well.surface is not None and abs(well.surface - surface) > 10 + 0.05 * abs(surface):
        logger.warning(
            f"{well.name}: its own surface is {well.surface:,.0f} m below sea level and the site's "
            f"is {surface:,.0f} m there. The cubes use the site's."
        )
    height = (
        well.kb if frame.offshore else well.kb + (surface if well.surface is None else well.surface)
    )
    above = "sea level" if frame.offshore else "the ground"
    if height < -10 * (not frame.offshore):
        problems.append(
            f"{key}.kb: the rig floor of {well.name} would be {-height:,.0f} m below {above}. "
            "kb is its height above sea level, on land too."
        )
    elif height > TALLEST_RIG[frame.offshore]:
        logger.warning(
            f"{well.name}: kb puts the rig floor {height:,.0f} m above {above}. Is it in feet?"
        )

    tests = well.tests.flagged("")
    tvdss = well.path.at(tests.md)[2]
    water = hydrostatic_pressure(surface, frame.brine_density) * frame.offshore
    most = water + mud_pressure(_HEAVY_ROCK, np.maximum(tvdss - surface, 0))
    if (high := tests.pressure > most).any() and spec.pressures:
        first = np.argmax(high)
        problems.append(
            f"{spec.pressures.path}: {high.sum()} of {len(high)} pressures exceed any overburden, "
            f"such as {tests.pressure[first]:.1f} MPa at {tests.md[first]:,.0f} m, where it is at "
            f"most {most[first]:.1f} MPa. Check the units of pressure and depth, or flag them bad."
        )
    normal = hydrostatic_pressure(
        tvdss, frame.brine_density, water_level(surface, frame.offshore, frame.water_table)
    )
    if (
        len(tvdss)
        and spec.pressures
        and (share := np.max(tests.pressure / np.maximum(normal, 0.1))) < 0.4
    ):
        problems.append(
            f"{spec.pressures.path}: no pressure reaches {max(share, 0.01):.0%} of hydrostatic. "
            "Check the units of pressure and depth, and site.water_table; flag depleted tests."
        )
    raise_all(problems)
    _warn_of_cover(station)


def _warn_of_cover(station: Station) -> None:
    well, frame = station.well, station.traces.frame
    if not len(well.logs.md):
        return
    logged = np.isfinite(station.placed().logs["velocity"])
    if "velocity" not in well.logs.curves:
        logger.warning(
            f"{well.name} has no sonic log. If it has one, name it under curves: {{sonic: ...}}."
        )
    elif not logged[frame.start :].any():
        ends = well.path.at(well.logs.md[[0, -1]])[2]
        window = station.time_depth.depth_at(frame.twt[[frame.start, -1]])
        logger.warning(
            f"{well.name}: its logs ({ends[0]:,.0f} to {ends[1]:,.0f} m below sea level) lie "
            f"outside the seismic window (about {window[0]:,.0f} to {window[1]:,.0f} m). Check "
            "their depth unit, and that the checkshot's times are two-way."
        )
