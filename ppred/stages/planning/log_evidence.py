"""What a new well's sonic, resistivity and d-exponent say of its effective stress.

Each tool reads  u = a + b × stress term + c × burial + beds(depth) + bias + noise.  For the sonic
that is Bowers' (1995) loading curve, and for the others Eaton's (1975) relation. The coefficients
and the beds are fitted to the offset wells, moved along the tops, against their calibrated
pressures. Whatever those wells leave open stays in the evidence's covariance, so that a tool
which no offset has run is calibrated by the new well's own upper hole.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import siegelslopes

from ppred.logs.water import resistivity_at
from ppred.stages.planning.offset_well import CorrelatedWell
from ppred.stages.planning.profile import Profile
from ppred.stages.planning.residual_prior import PressureReadings
from ppred.stages.planning.shale_logs import INTERVAL
from ppred.statistics import MAD_TO_SIGMA, P90

_MUDLINE_VELOCITY = 1450.0  # m/s: a little under any sediment's, so that the logarithm exists
_REFERENCE_STRESS = 15.0  # MPa
_LEAST_BURIAL = 200.0  # m; above it the stress is too small to be read from a log
_BED_SPACING = 100.0  # m between the depths at which the beds' own effect is fitted
_NOISE_LENGTH = 150.0  # m over which half of a tool's scatter is correlated
_SEABED_TEMPERATURE, _GEOTHERMAL_GRADIENT = 8.0, 0.03  # degC and degC/m; the trend takes the rest
_NOT_SHALE = 0.6  # ln(stress / normal stress) that only cement, carbonate, salt or oil reads as
_BIT_SD = 0.1  # of ln dc, from one bit to the next
_ENOUGH = 12  # readings, from which a log's own roughness and trend can be told


@dataclass(frozen=True)
class Tool:
    """Priors for a, b and c (per km), and standard deviations as shares of the reading."""

    name: str
    prior: tuple[float, float, float]
    prior_sd: tuple[float, float, float]
    beds: float
    bias: float
    scatter: float  # unless the offset wells show it
    least_scatter: float


# V = 1,450 + 1,200 m/s at 15 MPa, with Bowers' exponent 0.75; Eaton's exponent is 1.2.
SONIC = Tool("sonic", (7.1, 0.75, 0.0), (0.4, 0.15, 0.05), 0.05, 0.015, 0.04, 0.015)
RESISTIVITY = Tool("resistivity", (0.5, 1 / 1.2, 0.3), (1.5, 0.15, 0.3), 0.2, 0.15, 0.15, 0.05)
D_EXPONENT = Tool("d-exponent", (0.1, 1 / 1.2, 0.15), (1.0, 0.15, 0.1), 0.06, 0.0, 0.08, 0.04)


def log_evidence(
    tool: Tool,
    planned: Profile,
    readings: np.ndarray,
    offsets: Sequence[CorrelatedWell] = (),
    bit_runs: np.ndarray | None = None,
) -> PressureReadings | None:
    """Pressures from a tool's shale averages, one at each depth of `planned`; None if none serves.

    `bit_runs` numbers the bit that drilled each depth.
    """
    use = (readings > 0) & (planned.burial > _LEAST_BURIAL)
    if not use.any():
        return None
    here, readings = planned.rows(use), readings[use]
    depths = np.arange(0, here.tvdss.max() + 2500, _BED_SPACING) + here.tvdss[0] - here.burial[0]
    value, gain = _linearised(tool, readings, here)
    expected, apart = here.log_stress(here.pore_pressure), np.abs(here.md[:, None] - here.md)
    fit = _fit(tool, offsets, depths)
    misses = value - fit.design(here, here.tvdss, expected, gain) @ fit.coefficients
    slope = fit.coefficients[1]
    log_stress = expected + misses / slope
    # The slope's error grows with the stress. A single reading's own noise must not stand for that.
    smooth = expected + _smoothed(misses, here.md) / slope * fit.calibrated
    scatter = fit.scatter
    if not fit.calibrated and len(misses) > _ENOUGH:  # the log's own roughness says how it errs
        scatter = max(_roughness(misses / gain, 4), tool.least_scatter)
        fit = _fit(replace(tool, beds=tool.beds * scatter / tool.scatter), (), depths)
    design = fit.design(here, here.tvdss, smooth, gain)
    white = max(scatter**2 / 2, _roughness(misses / gain, 1) ** 2)
    noise = white * np.eye(len(value)) + scatter**2 / 2 * np.exp(-apart / _NOISE_LENGTH)
    covariance = np.outer(gain, gain) * (noise + tool.bias**2)
    covariance += design @ fit.covariance @ design.T
    if bit_runs is not None:
        covariance += _BIT_SD**2 * (bit_runs[use, None] == bit_runs[use])
    # An uncalibrated tool's trend is unknown, so other rock shows only against the log's own.
    level = 0.0
    if not fit.calibrated:
        level = np.median(log_stress - expected)
        if len(misses) > _ENOUGH:
            gradient, level = siegelslopes(log_stress - expected, here.md)
            level = level + gradient * here.md
    shale = (log_stress - level < _NOT_SHALE) & (fit.beds(here.tvdss, gain) / slope < _NOT_SHALE)
    if not shale.any():
        return None
    # The readings become MPa about a smooth stress, which their own noise does not move.
    change = _smoothed((log_stress - expected - level)[shale], here.md[shale])
    here, log_stress, about = here.rows(shale), log_stress[shale], expected[shale] + change
    stress = here.normal_stress * np.exp(about)
    pressure = here.pressure(about) - stress * (log_stress - about)
    covariance = covariance[np.ix_(shale, shale)] * np.outer(stress, stress) / slope**2
    return PressureReadings(tool.name, here.md, pressure, covariance, fit.calibrated)


def _smoothed(values: np.ndarray, md: np.ndarray) -> np.ndarray:
    near = np.exp(-(((md[:, None] - md) / _NOISE_LENGTH) ** 2))
    return near @ values / near.sum(axis=1)


def _roughness(values: np.ndarray, lag: int) -> float:
    """A robust standard deviation from the differences between values `lag` apart."""
    if len(values) <= _ENOUGH:
        return 0.0
    steps = values[lag:] - values[:-lag]
    return float(MAD_TO_SIGMA * np.median(np.abs(steps - np.median(steps))) / np.sqrt(2))


def _linearised(tool: Tool, readings: np.ndarray, at: Profile) -> tuple[np.ndarray, np.ndarray]:
    """u, and how much it changes with ln reading."""
    if tool is SONIC:
        excess = np.maximum(readings - _MUDLINE_VELOCITY, 50.0)
        # Errors that scaled with each reading's own noise would bias the least squares.
        return np.log(excess), 1 + _MUDLINE_VELOCITY / _smoothed(excess, at.md)
    if tool is RESISTIVITY:
        temperature = _SEABED_TEMPERATURE + _GEOTHERMAL_GRADIENT * at.burial
        readings = resistivity_at(_SEABED_TEMPERATURE, readings, temperature)
    return np.log(readings), np.ones(len(readings))


@dataclass(frozen=True)
class _ToolFit:
    """a, b, c and the effect of the beds at each of `depths`, with their covariance."""

    tool: Tool
    depths: np.ndarray
    coefficients: np.ndarray
    covariance: np.ndarray
    scatter: float
    calibrated: bool

    def design(
        self, at: Profile, tvdss: np.ndarray, log_stress: np.ndarray, gain: np.ndarray
    ) -> np.ndarray:
        """The factors of the coefficients, for rock that lies at `tvdss` in the planned well."""
        if self.tool.name == SONIC.name:
            log_stress = log_stress + np.log(at.normal_stress / _REFERENCE_STRESS)
        trend = [np.ones(len(tvdss)), log_stress, at.burial / 1000 - 1.5]
        return np.column_stack([*trend, self._hats(tvdss) * gain[:, None]])

    def beds(self, tvdss: np.ndarray, gain: np.ndarray) -> np.ndarray:
        """How far the offsets' readings lie off the relation at these depths, in u."""
        return gain * (self._hats(tvdss) @ self.coefficients[3:])

    def _hats(self, tvdss: np.ndarray) -> np.ndarray:
        return np.maximum(1 - np.abs(tvdss[:, None] - self.depths) / _BED_SPACING, 0)


def _fit(tool: Tool, offsets: Sequence[CorrelatedWell], depths: np.ndarray) -> _ToolFit:
    """Generalised least squares, with less weight on the readings that lie far off."""
    prior = np.concatenate([tool.prior, np.zeros(len(depths))])
    covariance = np.diag(np.square(np.concatenate([tool.prior_sd, np.zeros(len(depths))])))
    covariance[3:, 3:] = tool.beds**2 * np.exp(-np.abs(depths[:, None] - depths) / _NOISE_LENGTH)
    fit = _ToolFit(tool, depths, prior, covariance, tool.scatter, False)
    wells = [rows for tied in offsets if (rows := _offset_rows(fit, tied))]
    if not wells:
        return fit

    precision, scatter, found = np.linalg.inv(covariance), tool.scatter, prior
    for turn in range(4):
        normal, right = precision.copy(), precision @ prior
        for md, design, value, gain, stress_sd in wells:
            lingering = np.exp(-np.abs(md[:, None] - md) / _NOISE_LENGTH)
            far = np.maximum(np.abs(value - design @ found) / (2 * gain * scatter), 1) ** (turn > 0)
            noise = scatter**2 / 2 * (np.diag(far**4) + lingering) + tool.bias**2
            noise = np.outer(gain, gain) * noise
            noise += found[1] ** 2 * np.outer(stress_sd, stress_sd) * lingering**0.3
            weighted = np.linalg.solve(noise, design).T
            normal += weighted @ design
            right += weighted @ value
        found = np.linalg.solve(normal, right)
        if len(wells) > 1:  # one well cannot show how wells differ
            misses = np.concatenate([(u - rows @ found) / gain for _, rows, u, gain, _ in wells])
            spread = (
                MAD_TO_SIGMA * np.median(np.abs(misses)) * np.sqrt(len(wells) / (len(wells) - 1))
            )
            scatter = max(float(spread), tool.least_scatter)
    if found[1] < tool.prior[1] / 3:  # the offsets show that this tool does not follow stress
        return fit
    return _ToolFit(tool, depths, found, np.linalg.inv(normal), scatter, True)


def _offset_rows(fit: _ToolFit, tied: CorrelatedWell) -> tuple[np.ndarray, ...] | None:
    """One offset's depths, design matrix, u, gain, and the error of its ln effective stress."""
    well = tied.well
    readings = {SONIC: well.shale_velocity, RESISTIVITY: well.shale_resistivity}.get(fit.tool)
    if readings is None:
        return None
    moved = tied.moved(well.profile.tvdss)
    use = (readings > 0) & (well.profile.burial > _LEAST_BURIAL) & (moved < fit.depths[-1])
    if use.sum() * INTERVAL < _NOISE_LENGTH:
        return None
    own = well.profile.rows(use)
    value, gain = _linearised(fit.tool, readings[use], own)
    band = own.log_stress(own.pore_pressure_p10) - own.log_stress(own.pore_pressure_p90)
    design = fit.design(own, moved[use], own.log_stress(own.pore_pressure), gain)
    return own.md, design, value, gain, band / (2 * P90)
