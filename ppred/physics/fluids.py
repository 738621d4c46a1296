"""Pressure in a reservoir, where fluids can move: buoyancy, and transfer along a dipping bed.

Depths are in m below sea level, densities in kg/m3 and pressures in MPa.
"""

import numpy as np

from ppred.errors import InputError
from ppred.physics.fields import Field, equation
from ppred.physics.fluid_columns import Contact, FluidColumns, Leg, fit_fluid_columns
from ppred.physics.stress import hydrostatic_pressure, mud_pressure

__all__ = [
    "Contact",
    "FluidColumns",
    "Leg",
    "buoyant_pressure",
    "centroid_pressure",
    "find_centroid",
    "fit_fluid_columns",
]


@equation("MPa")
def buoyant_pressure(
    brine_pressure: Field,
    tvdss: Field,
    contact_depth: Field,
    fluid_density: Field,
    brine_density: Field,
) -> Field:
    """Pressure in a light fluid above its contact, from the pressure that brine would have there.

    Below the contact nothing changes. For a gas cap, apply it again at the gas-oil contact with
    the oil in the place of the brine.
    """
    return brine_pressure + hydrostatic_pressure(
        contact_depth, brine_density - fluid_density, tvdss
    )


@equation("MPa")
def centroid_pressure(
    tvdss: Field, centroid_depth: Field, shale_pressure: Field, brine_density: Field
) -> Field:
    """Brine pressure in a connected, sealed bed that matches the shale's at its centroid.

    `shale_pressure` is the one at `centroid_depth`. The bed has one overpressure throughout, so
    its crest is above the shale beside it (Traugott, 1997). A bed that drains is lower.
    """
    return shale_pressure + mud_pressure(brine_density, tvdss - centroid_depth)


def find_centroid(tvdss: Field, shale_pressure: Field) -> tuple[float, float]:
    """The depth and pressure for `centroid_pressure`, from maps over the whole connected bed.

    With shale equally permeable everywhere, as much water leaves the bed as enters it when its
    overpressure is the mean of the shale's: its line then passes through the mean of both maps.
    """
    tvdss, pressure = np.broadcast_arrays(
        np.asarray(tvdss, float), np.asarray(shale_pressure, float)
    )
    known = np.isfinite(tvdss) & np.isfinite(pressure)
    if not known.any():
        raise InputError("The reservoir has no point with both a depth and a shale pressure.")
    return float(tvdss[known].mean()), float(pressure[known].mean())
