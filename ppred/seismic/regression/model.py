"""A fitted regression: plain numbers, and how to apply them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ppred.seismic.gaps import as_float, bridge_gaps

# How each transform is written, and what it does.
TRANSFORMS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "{}": lambda values: values,
    "1/{}": np.reciprocal,
    "ln({})": np.log,
    "sqrt({})": np.sqrt,
    "{}^2": np.square,
}


@dataclass(frozen=True)
class Term:
    """One attribute or the product of two: transformed, standardised, and weighted."""

    attributes: tuple[str, ...]
    transform: str  # a key of TRANSFORMS
    limits: tuple[float, float]  # the range in training, before the transform
    mean: float
    deviation: float
    weights: tuple[float, ...] = ()  # of the samples around the predicted one, from the top

    @property
    def name(self) -> str:
        return self.transform.format(" × ".join(self.attributes))

    def standardised(self, attributes: Mapping[str, np.ndarray]) -> np.ndarray:
        """The term before its weights, held inside the range that it had in training."""
        values = as_float(attributes[self.attributes[0]])
        for name in self.attributes[1:]:
            values = values * attributes[name]
        values = TRANSFORMS[self.transform](np.clip(values, *self.limits))
        values -= self.mean
        values *= 1 / self.deviation
        return values

    def contribution(self, attributes: Mapping[str, np.ndarray]) -> np.ndarray:
        """What the term adds to the prediction."""
        values = self.standardised(attributes)
        if len(self.weights) == 1:
            values *= self.weights[0]
            return values
        bridged = bridge_gaps(values)
        result = ndimage.correlate1d(bridged, self.weights, mode="nearest")
        if bridged is not values:
            result[np.isnan(values)] = np.nan
        return result


@dataclass(frozen=True)
class Network:
    """One hidden layer of tanh units, which corrects the linear prediction from its terms."""

    hidden_weights: np.ndarray  # (terms, units)
    hidden_biases: np.ndarray
    output_weights: np.ndarray
    output_bias: float

    def correction(self, contributions: np.ndarray) -> np.ndarray:
        """The correction for the terms' contributions, stacked on the first axis."""
        result = np.full(contributions.shape[1:], self.output_bias, contributions.dtype)
        for weights, bias, output in zip(
            self.hidden_weights.T, self.hidden_biases, self.output_weights, strict=True
        ):
            unit = np.tensordot(weights.astype(result.dtype), contributions, 1)
            unit += float(bias)
            result += float(output) * np.tanh(unit, out=unit)
        return result


@dataclass(frozen=True)
class Ranked:
    """How well one attribute does alone, under its best transform and with no operator."""

    attribute: str
    name: str  # with the transform
    error: float  # RMS, in training
    correlation: float


@dataclass(frozen=True)
class Step:
    """The RMS errors after one more term. The first step has none; one not kept ends the search."""

    name: str
    training_error: float
    validation_error: float
    kept: bool


@dataclass(frozen=True)
class Regression:
    """The result of `fit_stepwise`."""

    terms: tuple[Term, ...]
    intercept: float
    limits: tuple[float, float]  # no prediction leaves this range
    ranking: tuple[Ranked, ...]
    steps: tuple[Step, ...]
    validation: str  # what was left out: "wells" or "depth blocks"
    network: Network | None = None

    @property
    def needs(self) -> tuple[str, ...]:
        """The attributes that `predict` reads."""
        return tuple(dict.fromkeys(name for term in self.terms for name in term.attributes))

    @property
    def validation_error(self) -> float:
        """RMS error of the chosen model on the samples that were left out."""
        return [step for step in self.steps if step.kept][-1].validation_error

    def predict(self, attributes: Mapping[str, np.ndarray]) -> np.ndarray:
        """The target, from attributes (..., samples) that broadcast together; NaN where one is.

        With no terms it is a constant of no dimensions, which broadcasts to any shape.
        """
        if not self.terms:
            return np.array(self.intercept, np.float32)
        parts = [term.contribution(attributes) for term in self.terms]
        # The precision is that of the block, not of a time axis that is broadcast against it.
        precision = max(parts, key=np.size).dtype
        parts = list(np.broadcast_arrays(*(part.astype(precision, copy=False) for part in parts)))
        result = parts[0] + self.intercept
        for part in parts[1:]:
            result += part
        if self.network is not None:
            result += self.network.correction(np.stack(parts))
        return np.clip(result, *self.limits, out=result)
