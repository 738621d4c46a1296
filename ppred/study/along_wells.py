"""The prediction along each well, beside what was measured there."""

from dataclasses import dataclass

import numpy as np

from ppred.physics.fluid_columns import FluidColumns, fit_fluid_columns
from ppred.stages.background import top_misties
from ppred.stages.readings import TEST, Control, Readings
from ppred.stages.rock import Rock, RockModel
from ppred.stages.station import Station, read_at
from ppred.study.calibration import Calibration
from ppred.study.catalogue import Cubes
from ppred.study.fitting import tests_of

_STEP = 2.0  # m of measured depth
CURVES = (
    "velocity",
    "velocity_normal",
    "density",
    "impedance",
    "hydrostatic",
    "overburden",
    "effective_stress",
    "pore_pressure",
    "pore_pressure_p10",
    "pore_pressure_p90",
    "fracture_pressure",
)


@dataclass(frozen=True)
class LeftOut:
    """A formation test that was not used, and why."""

    well: str
    md: float
    pressure: float
    reason: str


@dataclass(frozen=True, eq=False)
class AlongWell:
    """Curves named as the cubes are, at `md` and `tvdss` in m, by the model of all the wells.

    `control` holds the well's logs in time, the rock at its traces, and the tests that were used.
    `misties` are its tops minus the horizons, in m.
    """

    control: Control
    md: np.ndarray
    tvdss: np.ndarray
    curves: dict[str, np.ndarray]
    left_out: list[LeftOut]
    misties: dict[str, float]
    fluids: FluidColumns | None

    @property
    def name(self) -> str:
        """The well's name."""
        return self.control.well.name


def along_well(station: Station, calibration: Calibration, model: RockModel) -> AlongWell:
    """Apply the calibration to the traces of one well."""
    well, rock = station.well, Rock(station.traces, model)
    tests = tests_of(station)
    tests = tests.where(tests.covered(rock))
    unseen = Rock(station.traces, model.without(well.group))
    control = Control(calibration.rock.place(station), rock, unseen, tests)

    md = np.arange(0.0, max(station.md[-1], *well.logs.md[-1:], *well.tests.md, 0.0) + _STEP, _STEP)
    tvdss = well.path.at(md)[2]
    index, on_survey = station.locate(md)
    position = Readings(np.full(len(md), TEST), md, tvdss, md, index).positions(rock)
    known = on_survey & np.isfinite(position) & (tvdss > station.traces.surface[index])
    position[~known] = np.nan
    span = slice(np.argmax(known), len(md) - np.argmax(known[::-1]))

    cubes = Cubes(calibration.pressure.on(rock), calibration.selected)
    names = [*CURVES, *(f"pore_pressure_{name}" for name in calibration.pressure.methods)]
    names += ["two_way_time"] * (model.background is not None)
    curves = {name: read_at(cubes[name], index[span], position[span]) for name in names}
    misties = top_misties(control.well, rock["tvdss"]) if model.background else {}
    fluids = fit_fluid_columns(tests.tvdss, tests.pressure) if len(tests) > 2 else None
    left_out = _left_out(station, tests, model.background is None)
    return AlongWell(control, md[span], tvdss[span], curves, left_out, misties, fluids)


def _left_out(station: Station, used: Readings, logs_only: bool) -> list[LeftOut]:
    tests = station.well.tests
    outside = "outside the sonic log" if logs_only else "outside the seismic"
    return [
        LeftOut(station.well.name, float(md), float(pressure), flag or outside)
        for md, pressure, flag in zip(tests.md, tests.pressure, tests.flags, strict=True)
        if flag or md not in used.md
    ]
