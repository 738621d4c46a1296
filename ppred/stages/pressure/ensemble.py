"""`combined`: the methods averaged by their held-out likelihood, plus the kriged residual."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ppred.stages.pressure.format1 import Format1Corrections
from ppred.stages.pressure.predictors import RelationInputs
from ppred.stages.pressure.relation_fit import RelationFit
from ppred.stages.pressure.residual import Residual

# Wells are drilled into like rock, so they tell methods apart less well than their likelihood says.
_TEMPERING = 0.05
_MOST_MEMBERS = 6
_LEAST_WEIGHT = 0.04


@dataclass(frozen=True)
class Ensemble:
    """The members' weights, and the residual as a share of the normal effective stress."""

    weights: dict[str, float]
    residual: Residual | None = None
    format1: Format1Corrections | None = None

    def overpressure(self, member: Callable[[str], np.ndarray], at: RelationInputs) -> np.ndarray:
        """From the members' overpressures on a set of traces."""
        total = average(self.weights, member)
        if self.residual:
            total += self.residual.apply(at.rock.traces) * at.stress_scale
        return self.format1.applied(total, at) if self.format1 else total

    def disagreement(self, member: Callable[[str], np.ndarray]) -> np.ndarray:
        """The variance of the members about their average, in MPa²."""
        mean = average(self.weights, member)
        return average(self.weights, lambda name: np.square(member(name) - mean))


def average(weights: Mapping[str, float], member: Callable[[str], np.ndarray]) -> np.ndarray:
    """The weighted mean of those members that have a value."""
    values = [member(name) for name in weights]
    total = np.zeros_like(values[0])
    for weight, own in zip(weights.values(), values, strict=True):
        total += weight * own
    if (gaps := np.isnan(total)).any():  # a well may lack one member's log
        known = np.array([own[gaps] for own in values])
        share = np.isfinite(known) * np.array(list(weights.values()))[:, None]
        with np.errstate(invalid="ignore"):
            total[gaps] = np.nansum(known * share, axis=0) / share.sum(axis=0)
    return total


def held_out_losses(fits: Sequence[RelationFit]) -> np.ndarray:
    """Each fit's loss on the points that it shares with the others.

    Where one has no input it is given the others' median, so it neither gains nor loses there.
    """
    losses = np.array([fit.loss for fit in fits])
    losses = losses[:, np.isfinite(losses).any(axis=0)]
    if np.isnan(losses).any():
        losses = np.where(np.isnan(losses), np.nanmedian(losses, axis=0), losses)
    return losses.sum(axis=1)


def ensemble_weights(fits: Mapping[str, RelationFit], overpressured: bool) -> dict[str, float]:
    """The members' weights. They are equal if no test is `overpressured`, as none showed skill.

    A relation whose slope no coefficient sets is then left out, since nothing vouches for it.
    """
    if not overpressured:
        sloped = [n for n, fit in fits.items() if len(fit.relation.choice.method.coefficients) > 1]
        return dict.fromkeys(sloped or fits, 1 / len(sloped or fits))
    losses = held_out_losses(list(fits.values()))
    weights = np.exp(-_TEMPERING * (losses - losses.min()))
    # A method whose log few wells have has hardly been tested.
    weights *= [np.isfinite(fit.fitted).mean() for fit in fits.values()]
    weights[np.argsort(-weights, kind="stable")[_MOST_MEMBERS:]] = 0
    weights[weights < _LEAST_WEIGHT * weights.sum()] = 0
    return {n: float(w / weights.sum()) for n, w in zip(fits, weights, strict=True) if w > 0}
