"""The ratio of horizontal to vertical effective stress, from leak-off tests and losses."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.optimize import least_squares

from ppred.io.config import Model
from ppred.physics.fracture import stress_ratio

LEAK_OFF, HELD, LOST = "leak", "held", "lost"
_LIMITS = (0.1, 1.1)


class FractureOptions(Model):
    """Fracture pressure."""

    poisson: Annotated[float, Field(gt=0, le=0.5)] = 0.4
    """Poisson's ratio, for Eaton's stress ratio where there is no leak-off test."""
    stress_ratio: Annotated[float, Field(gt=0, le=1.5)] | None = None
    """Fixes the ratio of horizontal to vertical effective stress."""


@dataclass(frozen=True)
class Fracture:
    """The stress ratio at two burials in m: straight between them, constant beyond.

    `points` counts the leak-off tests behind it, and `rmse` is their misfit in MPa.
    """

    burial: tuple[float, float]
    ratio: tuple[float, float]
    points: int = 0
    rmse: float | None = None

    def at(self, burial: np.ndarray) -> np.ndarray:
        """The stress ratio."""
        share = np.clip((burial - self.burial[0]) / (self.burial[1] - self.burial[0]), 0, 1)
        return self.ratio[0] + share * (self.ratio[1] - self.ratio[0])


def fit_fracture(
    kind: np.ndarray,
    burial: np.ndarray,
    above_pore: np.ndarray,
    stress: np.ndarray,
    options: FractureOptions,
) -> Fracture:
    """Fit pressures, given as their excess over the pore pressure, against effective stress.

    An integrity test that held is a lower bound; a mud weight that was lost is an upper one.
    """
    usual = options.stress_ratio or float(stress_ratio(options.poisson))
    known = np.isfinite(above_pore) & (stress > 0.5)
    if options.stress_ratio or not known.any():
        return Fracture((0.0, 1.0), (usual, usual))
    kind, burial, above_pore, stress = (a[known] for a in (kind, burial, above_pore, stress))
    leaks = kind == LEAK_OFF
    span = (float(burial.min()), float(burial.max()) + 1.0)

    def misses(ratio: np.ndarray) -> np.ndarray:
        miss = Fracture(span, (ratio[0], ratio[1])).at(burial) - above_pore / stress
        return np.where(np.where(miss > 0, kind == HELD, kind == LOST), 0.0, miss)

    # Leak-off tests scatter by about 0.07; the ratio changes by about 0.1 in a kilometre.
    def residuals(ratio: np.ndarray) -> np.ndarray:
        slope = (ratio[1] - ratio[0]) / (1e-4 * (span[1] - span[0]))
        return np.append(misses(ratio) / 0.07, [slope, (ratio.mean() - usual) / 0.5])

    start = np.full(2, np.clip(usual, *_LIMITS))
    ratio = least_squares(residuals, start, bounds=_LIMITS, loss="soft_l1").x
    rmse = float(np.sqrt(np.mean((misses(ratio) * stress)[leaks] ** 2))) if leaks.any() else None
    return Fracture(span, (float(ratio[0]), float(ratio[1])), int(leaks.sum()), rmse)
