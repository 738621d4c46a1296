"""Relations that turn a measured property into effective stress or pore pressure.

Stress and pressure are in MPa and velocities in m/s; so are the units of every coefficient.
"""

from collections.abc import Sequence

import numpy as np

from ppred.physics.fields import Field, equation
from ppred.units import PSI


@equation("MPa")
def bowers_stress(velocity: Field, mudline_velocity: Field, a: Field, b: Field) -> Field:
    """Effective stress on the loading curve of Bowers (1995), V = V0 + a × stress**b.

    For rock that bears its highest stress today. At or under the mudline velocity it is zero.
    The same curve serves for impedance.
    """
    return (np.maximum(velocity - mudline_velocity, 0) / a) ** (1 / b)


@equation("m/s")
def bowers_velocity(stress: Field, mudline_velocity: Field, a: Field, b: Field) -> Field:
    """Velocity on Bowers' loading curve: the inverse of `bowers_stress`."""
    return mudline_velocity + a * np.maximum(stress, 0) ** b


@equation("MPa")
def bowers_unloading_stress(
    velocity: Field, mudline_velocity: Field, a: Field, b: Field, u: Field, max_velocity: Field
) -> Field:
    """Effective stress of rock that reached `max_velocity` and was then unloaded (Bowers, 1995).

    `u` is 1 for rock that retraces its loading curve and grows as compaction becomes permanent.
    Rock faster than `max_velocity` is back on the loading curve.
    """
    loading = bowers_stress(velocity, mudline_velocity, a, b)
    highest = bowers_stress(max_velocity, mudline_velocity, a, b)
    return np.where(loading >= highest, loading, highest * np.minimum(loading / highest, 1) ** u)


@equation("MPa")
def eaton_stress(value: Field, normal_value: Field, normal_stress: Field, exponent: Field) -> Field:
    """Effective stress normal_stress × (value / normal_value)**exponent (Eaton, 1975).

    The value must grow with compaction: velocity (exponent 3), resistivity (1.2) or frequency.
    """
    return normal_stress * (value / normal_value) ** exponent


@equation("MPa")
def miller_stress(
    velocity: Field, mudline_velocity: Field, matrix_velocity: Field, rate: Field
) -> Field:
    """Effective stress on Miller's curve, which rises from the mudline to the matrix velocity.

    `rate` is in 1/MPa (0.00025/psi is 0.036/MPa). At or under the mudline velocity the stress is
    zero; no stress gives the matrix velocity or more, and there the result is NaN.
    """
    room = matrix_velocity - np.maximum(velocity, mudline_velocity)
    return np.where(room > 0, np.log((matrix_velocity - mudline_velocity) / room) / rate, np.nan)


@equation("MPa")
def miller_unloading_stress(
    velocity: Field,
    mudline_velocity: Field,
    matrix_velocity: Field,
    rate: Field,
    slope_ratio: Field,
    max_velocity: Field,
) -> Field:
    """Effective stress on the branch that leaves Miller's loading curve at `max_velocity`.

    At each stress, velocity changes `slope_ratio` times less than it did on loading.
    """
    on_loading = velocity - (slope_ratio - 1) * np.maximum(max_velocity - velocity, 0)
    return miller_stress(on_loading, mudline_velocity, matrix_velocity, rate)


@equation("MPa", plain=("coefficients",))
def impedance_pressure(impedance: Field, coefficients: Sequence[float] | np.ndarray) -> Field:
    """Pore pressure c0 + c1 / I + c2 / I**2 + ..., with the impedance I in kg/m2/s.

    Purely empirical: it holds only over the depths and rocks where it was fitted.
    """
    pressure = impedance * 0
    for coefficient in reversed(coefficients):
        pressure = pressure / impedance + float(coefficient)
    return pressure


@equation("MPa")
def frequency_pressure(
    frequency: Field, normal_frequency: Field, scale: Field, exponent: Field
) -> Field:
    """Pore pressure scale × (frequency / normal_frequency)**exponent, of either sign.

    With the hydrostatic pressure as `scale`, rock on the normal trend is normally pressured.
    """
    return eaton_stress(frequency, normal_frequency, scale, exponent)


@equation("MPa")
def gardner_sonic_pressure(
    overburden: Field, hydrostatic: Field, depth: Field, equivalent_depth: Field
) -> Field:
    """Pore pressure by the sonic relation of Gardner, Gardner and Gregory (1974).

    The normal effective stress is scaled by (equivalent_depth / depth)**3. Both depths are in m
    below the mudline; the equivalent one is where the normal trend has the measured slowness.
    """
    ratio = np.where(depth <= 0, 1, np.maximum(equivalent_depth, 0) / depth)
    return overburden - (overburden - hydrostatic) * ratio**3


@equation("MPa")
def compressibility_pressure(
    porosity: Field,
    normal_stress: Field,
    bulk_compressibility: Field,
    pore_compressibility: Field,
    exponent: Field,
) -> Field:
    """Pore pressure in carbonates from compressibilities in 1/MPa (Atashbari and Tingay, 2012).

    The exponent, 0.9 to 1, acts on the pressure in psi. NaN where the pores are so soft that
    porosity × pore compressibility reaches (1 − porosity) × bulk compressibility.
    """
    frame = (1 - porosity) * bulk_compressibility
    denominator = frame - porosity * pore_compressibility
    pressure = PSI * (frame * (normal_stress / PSI) / denominator) ** exponent
    return np.where(denominator > 0, pressure, np.nan)
