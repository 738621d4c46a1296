"""Vertical stress, fluid pressure and mud weight. Pressures are gauge, in MPa."""

import numpy as np

from ppred.physics.fields import Field, equation
from ppred.units import GRAVITY

_WEIGHT = GRAVITY * 1e-6  # MPa under one metre of a column of 1 kg/m3


@equation("MPa")
def hydrostatic_pressure(tvdss: Field, brine_density: Field, water_level: Field = 0.0) -> Field:
    """Pressure of a still column of brine, density × g × height.

    See Zoback (2007).

    Parameters
    ----------
    tvdss
        Depth in m below sea level.
    brine_density
        In kg/m3.
    water_level
        The top of the column in m below sea level, so a water table on high ground is negative.

    Returns
    -------
    Pressure in MPa; zero above the water.
    """
    return np.clip(tvdss - water_level, 0, np.inf) * (brine_density * _WEIGHT)


@equation("MPa", along=("tvdss", "density"))
def overburden_stress(tvdss: Field, density: Field, top_stress: Field = 0.0) -> Field:
    """Vertical stress, g ∫ density dz, down the last axis (Zoback, 2007).

    Parameters
    ----------
    tvdss
        Rising depths in m.
    density
        Bulk density in kg/m3.
    top_stress
        The weight in MPa of all that lies above the first sample: one value, or one for each trace.

    Returns
    -------
    Vertical stress in MPa. Everything under a NaN is NaN, since a gap has an unknown weight.
    """
    return _integrate(tvdss, density, _WEIGHT, top_stress)


@equation("MPa", along=("twt", "impedance"))
def overburden_from_impedance(twt: Field, impedance: Field, top_stress: Field = 0.0) -> Field:
    """Weight of the column from impedance in time, g ∫ impedance dt / 2, down the last axis.

    Parameters
    ----------
    twt
        Rising two-way times in s.
    impedance
        Acoustic impedance in kg/m2/s.
    top_stress
        The weight in MPa of all that lies above the first sample: one value, or one for each trace.

    Returns
    -------
    Vertical stress in MPa; NaN under a NaN.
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
    """Pore pressure, (overburden − effective stress) / biot (Terzaghi, 1943; Biot, 1941).

    Parameters
    ----------
    overburden, effective_stress
        Total and effective vertical stress in MPa.
    biot
        Biot's coefficient; 1 gives Terzaghi's relation.

    Returns
    -------
    Pore pressure in MPa.
    """
    return (overburden - effective_stress) / biot


@equation("MPa")
def effective_stress(overburden: Field, pressure: Field, biot: Field = 1.0) -> Field:
    """Effective stress, overburden − biot × pore pressure (Terzaghi, 1943; Biot, 1941).

    Parameters
    ----------
    overburden, pressure
        Total vertical stress and pore pressure in MPa.
    biot
        Biot's coefficient; 1 gives Terzaghi's relation.

    Returns
    -------
    Vertical effective stress in MPa.
    """
    return overburden - biot * pressure


@equation("kg/m3")
def mud_weight(pressure: Field, depth_below_datum: Field) -> Field:
    """Equivalent mud weight: the density of the mud that balances a pressure.

    See Bourgoyne et al. (1986).

    Parameters
    ----------
    pressure
        In MPa.
    depth_below_datum
        True vertical depth in m below the top of the mud, which in a well is the rig floor.

    Returns
    -------
    Mud weight in kg/m3; NaN at and above the datum.
    """
    return np.where(depth_below_datum > 0, pressure / (depth_below_datum * _WEIGHT), np.nan)


@equation("MPa")
def mud_pressure(weight: Field, depth_below_datum: Field) -> Field:
    """Pressure of a still column of mud: the inverse of `mud_weight`.

    See Bourgoyne et al. (1986).

    Parameters
    ----------
    weight
        Mud weight in kg/m3.
    depth_below_datum
        True vertical depth in m below the top of the mud, which in a well is the rig floor.

    Returns
    -------
    Pressure in MPa.
    """
    return weight * _WEIGHT * depth_below_datum
