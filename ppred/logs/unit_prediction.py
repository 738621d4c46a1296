"""Flow units, permeability and shear velocity from logs, and their test on held-out core."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ppred.logs.flow_units import FlowUnits, flow_zone_indicator, unit_permeability

_FEWEST_FOR_A_LINE = 5


@dataclass(frozen=True)
class Line:
    """y = slope * x + intercept, with its fit to the `count` points that made it."""

    slope: float = np.nan
    intercept: float = np.nan
    r2: float = np.nan
    rmse: float = np.nan
    count: int = 0

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.slope * x + self.intercept


def fit_line(x: np.ndarray, y: np.ndarray) -> Line:
    """The least-squares line through the complete pairs; NaN if they are too few."""
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if x.size < _FEWEST_FOR_A_LINE or np.ptp(x) == 0:
        return Line(count=x.size)
    slope, intercept = np.polyfit(x, y, 1)
    square = np.mean((y - slope * x - intercept) ** 2)
    r2 = 1 - square / y.var() if np.ptp(y) else np.nan
    return Line(float(slope), float(intercept), float(r2), float(np.sqrt(square)), x.size)


@dataclass(frozen=True)
class Readings:
    """What the logs say at some depths: features (depths, logs), a porosity, and Vp in m/s."""

    features: np.ndarray
    porosity: np.ndarray
    velocity: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> "Readings":
        return Readings(self.features[rows], self.porosity[rows], self.velocity[rows])


@dataclass(frozen=True)
class Plugs:
    """Core porosity, permeability in mD and Vs in m/s (NaN if unknown), with the logs there."""

    porosity: np.ndarray
    permeability: np.ndarray
    shear_velocity: np.ndarray
    logs: Readings

    def __getitem__(self, rows: np.ndarray) -> "Plugs":
        return Plugs(
            self.porosity[rows], self.permeability[rows], self.shear_velocity[rows], self.logs[rows]
        )


@dataclass(frozen=True)
class Prediction:
    """By flow unit, and by the single law for all rock that the units have to beat.

    `unit` counts from 0 and `fzi` is that unit's; `smooth_permeability` takes the regressed FZI
    before it is binned. All are NaN where a log is missing.
    """

    unit: np.ndarray
    fzi: np.ndarray
    porosity: np.ndarray
    permeability: np.ndarray
    smooth_permeability: np.ndarray
    single_permeability: np.ndarray
    shear_velocity: np.ndarray
    single_shear_velocity: np.ndarray


@dataclass(frozen=True)
class UnitPredictor:
    """Regressions of log FZI on the logs, and the laws of the units that they point to."""

    units: FlowUnits
    regressions: tuple[Any, ...]
    porosity_line: Line
    porosity_range: tuple[float, float]
    permeability_line: Line
    shear_line: Line
    unit_shear_lines: tuple[Line, ...]

    def predict(self, logs: Readings) -> Prediction:
        """The prediction at each depth. Porosity is held to the range of the core."""
        known = np.isfinite(logs.features).all(axis=1)
        unit, fzi, smooth, shear = np.full((4, known.size), np.nan)
        if known.any():
            guesses = [model.predict(logs.features[known]) for model in self.regressions]
            filled = np.flatnonzero(np.isfinite(self.units.fzi))
            smooth[known] = 10 ** np.mean(guesses, axis=0)
            index = self.units.assign(smooth[known])
            index = filled[np.abs(index[:, None] - filled).argmin(axis=1)]
            unit[known], fzi[known] = index, self.units.fzi[index]
        for number, line in enumerate(self.unit_shear_lines):
            usable = line if np.isfinite(line.slope) else self.shear_line
            shear[unit == number] = usable(logs.velocity[unit == number])
        porosity = np.clip(self.porosity_line(logs.porosity), *self.porosity_range)
        return Prediction(
            unit,
            fzi,
            porosity,
            unit_permeability(fzi, porosity),
            unit_permeability(smooth, porosity),
            10 ** self.permeability_line(porosity),
            shear,
            self.shear_line(logs.velocity),
        )


def shear_lines(
    velocity: np.ndarray, shear_velocity: np.ndarray, unit: np.ndarray, count: int
) -> tuple[Line, ...]:
    """Vs against Vp within each of `count` units."""
    return tuple(
        fit_line(velocity[unit == number], shear_velocity[unit == number])
        for number in range(count)
    )


def fit_predictor(plugs: Plugs, units: FlowUnits) -> UnitPredictor:
    """Learns the units from plugs whose logs are complete.

    Units are ordered, so log FZI is regressed and then binned. The mean of a linear fit and a
    forest bends where the core shows a bend and keeps a trend where it has no plugs. The
    log porosity is mapped onto the core's by a straight line.
    """
    from sklearn.ensemble import ExtraTreesRegressor
    from sklearn.linear_model import Ridge
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    logs = plugs.logs
    fzi = flow_zone_indicator(plugs.permeability, plugs.porosity)
    regressions = (
        make_pipeline(StandardScaler(), Ridge(alpha=1.0)),
        ExtraTreesRegressor(60, min_samples_leaf=4, random_state=0),
    )
    line = fit_line(logs.porosity, plugs.porosity)
    if np.isnan(line.slope):
        line = Line(0.0, float(plugs.porosity.mean()))
    return UnitPredictor(
        units,
        tuple(model.fit(logs.features, np.log10(fzi)) for model in regressions),
        line,
        (float(plugs.porosity.min()), float(plugs.porosity.max())),
        # Fitted on the porosity that it will be given, so that the rival is as strong as can be.
        fit_line(line(logs.porosity), np.log10(plugs.permeability)),
        fit_line(logs.velocity, plugs.shear_velocity),
        shear_lines(logs.velocity, plugs.shear_velocity, units.assign(fzi), units.fzi.size),
    )


def depth_blocks(md: np.ndarray, count: int) -> np.ndarray:
    """The block of each plug: runs of about equal size down the well. Twins stay together."""
    return np.searchsorted(np.sort(md), md) * count // md.size


@dataclass(frozen=True)
class HeldOut:
    """Each plug as predicted from the other blocks.

    Those blocks have `unit_count` units. `measured_unit` is where the plug's own FZI falls among
    them, `commonest_unit` the guess that needs no logs, and `core_permeability` the single law
    applied to its own porosity.
    """

    prediction: Prediction
    unit_count: np.ndarray
    measured_unit: np.ndarray
    commonest_unit: np.ndarray
    core_permeability: np.ndarray


def hold_out(
    plugs: Plugs,
    blocks: np.ndarray,
    find: Callable[[np.ndarray], FlowUnits],
) -> HeldOut:
    """Hides each block in turn and fits everything again, the units (by `find`) included.

    Neighbouring plugs share their log readings, so plugs hidden at random would flatter the score.
    """
    fzi = flow_zone_indicator(plugs.permeability, plugs.porosity)
    predicted = {field.name: np.empty(blocks.size) for field in fields(Prediction)}
    count, measured, commonest, by_core = np.empty((4, blocks.size))
    for block in np.unique(blocks):
        hidden = blocks == block
        seen = plugs[~hidden]
        units = find(fzi[~hidden])
        prediction = fit_predictor(seen, units).predict(plugs.logs[hidden])
        for name, values in predicted.items():
            values[hidden] = getattr(prediction, name)
        count[hidden], measured[hidden] = units.fzi.size, units.assign(fzi[hidden])
        commonest[hidden] = np.bincount(units.assign(fzi[~hidden])).argmax()
        law = fit_line(seen.porosity, np.log10(seen.permeability))
        by_core[hidden] = 10 ** law(plugs.porosity[hidden])
    return HeldOut(Prediction(**predicted), count, measured, commonest, by_core)
