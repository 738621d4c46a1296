"""The pressure at which the rock opens."""

from ppred.physics.fields import Field, equation


@equation("MPa")
def fracture_pressure(overburden: Field, pore_pressure: Field, stress_ratio: Field) -> Field:
    """Least horizontal stress in MPa: stress_ratio × (overburden − pore pressure) + pore pressure.

    Holds where the overburden is the largest stress. The ratio is fitted to leak-off tests
    (Matthews and Kelly, 1967) or comes from `stress_ratio`.
    """
    return stress_ratio * (overburden - pore_pressure) + pore_pressure


@equation("1")
def stress_ratio(poisson: Field) -> Field:
    """Horizontal over vertical effective stress in rock that cannot spread (Eaton, 1969)."""
    return poisson / (1 - poisson)
