"""Overburden and hydrostatic pressure: the weight of the sea and the rock, and that of brine."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from ppred.physics.stress import hydrostatic_pressure
from ppred.seismic.gaps import bridge_gaps
from ppred.stages.data.traces import VerticalAxis, water_level
from ppred.units import GRAVITY

_STRESS_PER_MASS = GRAVITY * 1e-6  # MPa under a column of 1 kg/m2


@dataclass(frozen=True)
class Overburden:
    """The water of a site. `brine_density` is in kg/m3, and `water_table` in m below the ground.

    Depths are (traces, samples) in m below sea level; `surface` is that of each trace's seabed
    or ground.
    """

    brine_density: float
    offshore: bool
    water_table: float = 0.0

    def apply(
        self, tvdss: np.ndarray, density: np.ndarray, surface: np.ndarray, in_rock: np.ndarray
    ) -> np.ndarray:
        """Overburden in MPa, from the density in kg/m3 of the samples that are `in_rock`."""
        if not (tvdss.shape == density.shape == in_rock.shape and len(surface) == len(tvdss)):
            raise ValueError("the depths, densities and surfaces are not of the same traces")
        weight = np.empty(tvdss.shape, np.result_type(tvdss, density, np.float32))
        tvdss, density, surface = (
            np.require(own, weight.dtype, ["C", "W"]) for own in (tvdss, density, surface)
        )
        sea = float(self.brine_density) if self.offshore else 0.0
        _weigh(tvdss, density, surface, np.argmax(in_rock, axis=1), sea, weight)
        return weight

    def hydrostatic(self, tvdss: np.ndarray, surface: np.ndarray) -> np.ndarray:
        """Pressure in MPa of still brine, from sea level or the water table down."""
        top = water_level(surface[:, None], self.offshore, self.water_table)
        return hydrostatic_pressure(tvdss, self.brine_density, top)


@njit(nogil=True, cache=True)
def _weigh(
    tvdss: np.ndarray,
    density: np.ndarray,
    surface: np.ndarray,
    first_rock: np.ndarray,
    sea_density: float,
    weight: np.ndarray,
) -> None:
    """g ∫ density dz by trapezoids from the surface down, plus the weight of the sea.

    The first rock sample also stands for the part of a sample between it and the surface. The sea
    is weighed exactly, since integrating through it would round the seabed to a sample.
    """
    for row in range(len(weight)):
        depth, top, first, total = tvdss[row], surface[row], first_rock[row], weight[row]
        own = density[row].copy()
        own[:first] = own[first]
        total[0], rock = 0, 0.0
        for sample in range(total.size - 1):
            thickness = np.maximum(depth[sample + 1], top) - np.maximum(depth[sample], top)
            total[sample + 1] = 0.5 * (own[sample] + own[sample + 1]) * thickness
        for sample in range(total.size):  # alone, since this loop cannot vectorise
            rock += total[sample]
            total[sample] = rock
        for sample in range(total.size):
            sea = sea_density * np.maximum(np.minimum(depth[sample], top), 0)
            total[sample] = _STRESS_PER_MASS * (total[sample] + sea)


def fit(vertical_axis: VerticalAxis) -> Overburden:
    """The stage for a site. No well adjusts it: the density logs act through the density."""
    return Overburden(
        vertical_axis.brine_density, vertical_axis.offshore, vertical_axis.water_table
    )


def scaled_to_log(overburden: np.ndarray, logged: np.ndarray) -> np.ndarray:
    """A log of the overburden where it has values, and `overburden` scaled to join it elsewhere."""
    return overburden * np.nan_to_num(bridge_gaps(logged / np.maximum(overburden, 1e-3)), nan=1.0)
