"""The one likelihood through which tests, mud weights, kicks and normal pressure all enter.

Each is a reading of pore pressure with a standard deviation on either side, to which the model's
own error is added. The tails are those of Student's t, so that one bad reading cannot steer a fit.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

DEGREES_OF_FREEDOM = 4.0
LIGHT_TAILS = 50.0  # degrees of freedom, where a great miss must count in full
PRIOR_SCATTER = 0.12  # of the effective stress: 4% of velocity, through Eaton's exponent of 3
_SOFT_ROCK = 25.0  # MPa: under this stress, errors fall only with its square root
_REFERENCE_STRESS = 30.0  # MPa, at which the scale is the stress itself
_LEAST_SCALE = 0.3  # MPa; even at the seabed no prediction is exact


def stress_scale(normal_stress: np.ndarray) -> np.ndarray:
    """The stress in MPa to which the model's errors are proportional.

    It follows the change of stress for each per cent of velocity on Bowers' curve. That is not
    proportional to the stress, since in soft rock most of the velocity is the water's.
    """
    stress = np.maximum(normal_stress, 0)
    factor = _REFERENCE_STRESS / (_REFERENCE_STRESS + _SOFT_ROCK)
    return np.sqrt(factor * stress * (stress + _SOFT_ROCK)) + _LEAST_SCALE


@dataclass(frozen=True)
class Observations:
    """Readings of pore pressure, with how far the truth may lie `below` and `above`, all in MPa.

    `scale` is the `stress_scale` at each. Readings of the same rock share a `weight` of one.
    """

    pressure: np.ndarray
    below: np.ndarray
    above: np.ndarray
    scale: np.ndarray
    weight: np.ndarray

    def where(self, keep: np.ndarray) -> Self:
        """Some of the readings."""
        return type(self)(*(values[keep] for values in vars(self).values()))

    def sd(self, error: np.ndarray) -> np.ndarray:
        """The reading's own standard deviation, on the side of a prediction that errs so."""
        return np.where(error > 0, self.above, self.below)

    def residuals(self, error: np.ndarray, scatter: float) -> np.ndarray:
        """Errors transformed so that half their sum of squares is minus the ln likelihood."""
        loss = np.log1p(self._squared(error, scatter) * (1 / DEGREES_OF_FREEDOM))
        loss *= (DEGREES_OF_FREEDOM + 1) * self.weight
        return np.copysign(np.sqrt(loss, out=loss), error)

    def loss(
        self, error: np.ndarray, model_sd: np.ndarray, freedom: float = DEGREES_OF_FREEDOM
    ) -> np.ndarray:
        """Minus the ln likelihood of each reading, unweighted, for a model that errs so."""
        below, above = self.below**2 + model_sd**2, self.above**2 + model_sd**2
        squared = error**2 / np.where(error > 0, above, below)
        width = np.sqrt(below) + np.sqrt(above)
        return (freedom + 1) / 2 * np.log1p(squared / freedom) + np.log(width)

    def likeliest_scatter(
        self, error: np.ndarray, prior: float = PRIOR_SCATTER, freedom: float = DEGREES_OF_FREEDOM
    ) -> float:
        """The model's error as a share of `scale`. With few readings it stays near the `prior`."""
        trials = prior * np.exp(np.arange(-5.0, 2.1, 0.25))
        cost = self.loss(error, trials[:, None] * self.scale, freedom) @ self.weight
        cost += 0.5 * np.log(trials / prior) ** 2
        belief = np.exp(cost.min() - cost)
        return float(np.exp(belief @ np.log(trials) / belief.sum()))

    def robust_weight(self, error: np.ndarray, scatter: float) -> np.ndarray:
        """How much of its weight each reading keeps under the heavy tails: one if it is met."""
        return DEGREES_OF_FREEDOM / (DEGREES_OF_FREEDOM + self._squared(error, scatter))

    def _squared(self, error: np.ndarray, scatter: float) -> np.ndarray:
        """The squared error over its variance, which is that of the side to which it errs."""
        of_model = np.square(scatter * self.scale)
        return np.square(error) / (np.square(self.sd(error)) + of_model)
