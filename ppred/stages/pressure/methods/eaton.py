"""Methods that compare a property with its normal trend."""

import numpy as np

from ppred.physics.relations import eaton_stress, gardner_sonic_pressure
from ppred.stages.pressure.methods.base import Coefficient, Method, Samples

# The tests may move the trend a little, as a specialist would.
_SHIFT = Coefficient(1.0, low=0.7, high=1.4, prior_sd=0.03)


def _eaton(at: Samples, exponent: float, shift: float) -> np.ndarray:
    return eaton_stress(at.value, shift * at.normal, at.normal_stress, exponent)


def _equivalent_depth(at: Samples, shift: float) -> np.ndarray:
    table = at.trend.burial, at.trend.stress
    there = np.interp(at.trend.depth_of(at.value / shift), *table)
    ratio = there / np.maximum(np.interp(at.burial, *table), 1e-3)
    return at.normal_stress * ratio.astype(at.value.dtype)


def _gardner(at: Samples, shift: float) -> np.ndarray:
    depth = at.trend.depth_of(at.value / shift)
    normal = at.overburden - at.normal_stress
    return at.overburden - gardner_sonic_pressure(at.overburden, normal, at.burial, depth)


EATON = Method(
    "eaton",
    "velocity",
    _eaton,
    {
        # Unloaded rock loses little velocity, which calls for 5 (Bowers, 1995).
        "exponent": Coefficient(lambda e: 5.0 if e.unloading else 3.0, 1, 10, 0.35, "overpressure"),
        "shift": _SHIFT,
    },
    "σ = σn [V / ({shift} Vn)]^{exponent}",
)
EATON_RESISTIVITY = Method(
    "eaton_resistivity",
    "resistivity",
    _eaton,
    {
        "exponent": Coefficient(1.2, 0.3, 4.0, 0.35, "overpressure"),
        "shift": Coefficient(1.0, low=0.4, high=2.5, prior_sd=0.1),
    },
    "σ = σn [R / ({shift} Rn)]^{exponent}",
)
FREQUENCY_STRESS = Method(
    "frequency_stress",
    "mean_frequency",
    _eaton,
    {"exponent": Coefficient(2.1, 0.1, 15.0, 0.8, "overpressure"), "shift": _SHIFT},
    "σ = σn [f / ({shift} fn)]^{exponent}",
)
EQUIVALENT_DEPTH = Method(
    "equivalent_depth",
    "velocity",
    _equivalent_depth,
    {"shift": _SHIFT},
    "σ = σn(ze), where {shift} Vn(ze) = V",
)
GARDNER_SONIC = Method(
    "gardner_sonic",
    "velocity",
    _gardner,
    {"shift": _SHIFT},
    "σ = σn (ze / z)^3, where {shift} Vn(ze) = V",
)
