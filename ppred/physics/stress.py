"""Vertical stress, fluid pressure and mud weight. Pressures are gauge, in MPa."""

import numpy as np

from ppred.physics.fields import Field, equation
from ppred.units import GRAVITY

_WEIGHT = GRAVITY * 1e-6  # MPa under one metre of a column of 1 kg/m3


@equation("MPa")
def hydrostatic_pressure(tvdss: Field, brine_density: Field, water_level: Field = 0.0) -> Field:
    """Pressure of still brine (kg/m3) at `tvdss`, in m below sea level; zero above the water.

    `water_level` is in m below sea level too, so a water table on high ground is negative.
    """
    return np.maximum(tvdss - water_level, 0) * (brine_density * _WEIGHT)


@equation("MPa", along=("tvdss", "density"))
def overburden_stress(tvdss: Field, density: Field, top_stress: Field = 0.0) -> Field:
    """Weight of the column, g ∫ density dz, down the last axis; depths in m, density in kg/m3.

    `top_stress` is the weight of all that lies above the first sample: one value, or one a trace.
    Everything under a NaN is NaN, since a gap of unknown density does not weigh nothing.
    """
    return _integrate(tvdss, density, _WEIGHT, top_stress)


@equation("MPa", along=("twt", "impedance"))
def overburden_from_impedance(twt: Field, impedance: Field, top_stress: Field = 0.0) -> Field:
    """Weight of the column from impedance (kg/m2/s) in two-way time (s): g ∫ impedance dt / 2.

    `top_stress` and NaN are as in `overburden_stress`.
    """
    return _integrate(twt, impedance, _WEIGHT / 2, top_stress)


def _integrate(axis: np.ndarray, values: np.ndarray, factor: float, top: Field) -> np.ndarray:
    axis, values = np.atleast_1d(axis, values)
    shape = np.broadcast_shapes(axis.shape, values.shape)
    values = np.broadcast_to(values, shape)
    total = np.empty(shape, values.dtype)
    np.add(values[..., 1:], values[..., :-1], out=total[..., 1:])
    total[..., 1:] *= np.diff(axis) * (factor / 2)
    total[..., :1] = top if np.ndim(top) in (0, total.ndim) else top[..., None]
    return np.cumsum(total, axis=-1, out=total)


@equation("MPa")
def pore_pressure(overburden: Field, effective_stress: Field, biot: Field = 1.0) -> Field:
    """The part of the load that the fluid bears: (overburden − effective stress) / biot."""
    return (overburden - effective_stress) / biot


@equation("MPa")
def effective_stress(overburden: Field, pressure: Field, biot: Field = 1.0) -> Field:
    """The part of the load that the grains bear: overburden − biot × pore pressure."""
    return overburden - biot * pressure


@equation("kg/m3")
def mud_weight(pressure: Field, depth_below_datum: Field) -> Field:
    """Density of the mud that balances `pressure` at a true vertical depth (m) below its top.

    The datum is the rig floor for a well. At and above the datum the result is NaN.
    """
    return np.where(depth_below_datum > 0, pressure / (depth_below_datum * _WEIGHT), np.nan)


@equation("MPa")
def mud_pressure(weight: Field, depth_below_datum: Field) -> Field:
    """Pressure of still mud (kg/m3) at a true vertical depth (m) below the top of its column."""
    return weight * _WEIGHT * depth_below_datum
