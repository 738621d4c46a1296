"""Water saturation from one distribution: by fluid substitution, and by dual water."""

from dataclasses import dataclass, replace

import numpy as np

from ppred.logs.nmr.distribution import Distribution, Partition, ratio
from ppred.logs.saturation import (
    clay_water_conductivity,
    dual_water_saturation,
    effective_saturation,
)
from ppred.logs.values import Values


@dataclass(frozen=True)
class Substitution:
    """The distribution with all free fluid replaced, and the water saturation of the total."""

    substituted: Distribution
    saturation: np.ndarray


@dataclass(frozen=True)
class DualWater:
    """Water saturations of the total and of the effective porosity, and the exponent used."""

    total: np.ndarray
    effective: np.ndarray
    exponent: np.ndarray


def fluid_substitution(distribution: Distribution, bulk: np.ndarray, cutoff: float) -> Substitution:
    """Replace what lies above `cutoff` (s) by an equal volume of a bulk, non-wetting fluid.

    `bulk` is that fluid's spectrum on the same bins, in any scale. What the measured spectrum holds
    beyond the substituted one is movable water. Water with the bulk fluid's T2 is missed.
    """
    free = distribution.above(cutoff)
    filled = free.total[..., None] * ratio(bulk, bulk.sum(axis=-1, keepdims=True))
    substituted = replace(free, amplitude=distribution.amplitude - free.amplitude + filled)
    movable = np.maximum(distribution.amplitude - substituted.amplitude, 0).sum(axis=-1)
    return Substitution(substituted, 1 - ratio(free.total - movable, distribution.total))


def dual_water(
    volumes: Partition,
    resistivity: Values,
    water_resistivity: Values,
    temperature: Values,
    exponent: float | None = None,
) -> DualWater:
    """Dual-water saturation, with clay-bound water from NMR; ohm.m at `temperature`, in degC.

    The one `exponent` stands for both m and n. Without it, it is 1.65 + 0.4 BVI / effective
    porosity at each level (Coates et al., 1999).
    """
    porosity = np.where(volumes.total > 0, volumes.total, np.nan)
    bound = volumes.cbw / porosity
    irreducible = np.where(volumes.effective > 0, ratio(volumes.bvi, volumes.effective), 1.0)
    w = 1.65 + 0.4 * irreducible if exponent is None else np.full_like(bound, exponent)
    clay = clay_water_conductivity(temperature)
    total = dual_water_saturation(resistivity, porosity, bound, water_resistivity, clay, w)
    return DualWater(total, effective_saturation(total, np.where(bound < 1, bound, np.nan)), w)
