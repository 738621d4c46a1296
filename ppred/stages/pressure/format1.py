"""How a calibration of format 1 is applied, so that it gives the cubes that it always gave.

Nothing here is fitted any more. Its relations load as today's; its average and its band do not.
"""

from dataclasses import dataclass

import numpy as np

from ppred.seismic.kriging import KrigedField, distances
from ppred.seismic.resample import look_up
from ppred.stages.pressure.predictors import RelationInputs
from ppred.statistics import P90

_OF_STRESS, _OF_OVERPRESSURE = 0.12, 0.25  # standard deviations where no test speaks


@dataclass(frozen=True)
class Format1Corrections:
    """What format 1 added to the average of its methods, in MPa.

    `misfit` is the kriged misfit, and `bend` a correction by steps of `stress_step` of effective
    stress. `tests` is the tests' kriged overpressure, of weight `tests_share`. Where a share
    `normal` of the wells was normal, overpressure under `noise` of the stress was removed.
    """

    misfit: KrigedField
    bend: np.ndarray
    stress_step: float
    tests: KrigedField
    tests_share: float
    normal: np.ndarray
    noise: float

    def applied(self, average: np.ndarray, at: RelationInputs) -> np.ndarray:
        """The corrected overpressure."""
        traces, share = at.rock.traces, self.tests_share
        total = average + look_up(self.bend, (at.normal_stress - average) * (1 / self.stress_step))
        table = self.misfit.at(traces.x, traces.y)
        if share:
            total *= 1 - share
            table += share * (self.tests.at(traces.x, traces.y) - table)
        total += look_up(table, traces.level)
        size = np.minimum(np.abs(total) / np.maximum(self.noise * at.normal_stress, 1e-3), 3.0)
        return total * (1 - look_up(self.normal, traces.level) * np.exp(-(size**4)))


@dataclass(frozen=True)
class Format1Band:
    """A symmetric band: `scale` at `spacing` m from the tested places, and `near` of it at them.

    `untested` is each level's share of the assumed error, and `spread` its least error in MPa.
    `highest` is the largest overpressure tested.
    """

    scale: float
    near: float
    spacing: float | None
    x: np.ndarray
    y: np.ndarray
    untested: np.ndarray
    spread: np.ndarray
    highest: float

    @property
    def measured(self) -> bool:
        """Whether one well checked another."""
        return self.spacing is not None

    def tested(self, at: RelationInputs) -> np.ndarray:
        """True within 500 m of a tested place, at the tested levels."""
        return (self._gap(at) < 500) & (look_up(self.untested, at.rock.traces.level) < 0.1)

    def half_widths(
        self, overpressure: np.ndarray, disagreement: np.ndarray | float, at: RelationInputs
    ) -> tuple[np.ndarray, np.ndarray]:
        """From the best estimate down to P10 and up to P90, in MPa."""
        level, stress, gap = at.rock.traces.level, at.normal_stress, self._gap(at)
        excess, share = np.maximum(overpressure, 0), look_up(self.untested, level)
        np.copyto(share, 1.0, where=at.blank | at.fast)
        if self.spacing is None:
            growth = np.ones_like(gap)
            np.maximum(share, -np.expm1(-gap / 1000).astype(np.float32), out=share)
        else:
            growth = self.near**2 + (1 - self.near**2) * np.minimum(gap / self.spacing, 4)
        load = np.maximum(stress, 0)
        variance = np.square(0.05 + 0.01 * load + 0.05 * np.sqrt(excess * load))
        variance *= (self.scale**2 * growth).astype(np.float32)
        variance += share * (
            (_OF_STRESS * (stress - excess)) ** 2 + (_OF_OVERPRESSURE * excess) ** 2
        )
        variance += np.square(_OF_OVERPRESSURE * np.maximum(excess - self.highest, 0))
        half_width = P90 * np.sqrt(np.maximum(variance, look_up(self.spread**2, level)))
        return half_width, half_width

    def _gap(self, at: RelationInputs) -> np.ndarray:
        traces = at.rock.traces
        return distances(traces.x, traces.y, self.x, self.y).min(axis=1, initial=1e9)[:, None]
