"""From pore pressure to the limits on the mud: fracture range, collapse, and reservoirs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ppred.io.config import Angle, Model, Pressure
from ppred.physics.fluids import buoyant_pressure
from ppred.physics.fracture import depleted_horizontal_stress, fracture_pressure
from ppred.physics.strength import horsrud_strength, lal_friction_angle, lal_strength
from ppred.physics.wellbore import breakdown_pressure, breakout_pressure, collapse_pressure
from ppred.stages.planning.offset_well import md_at
from ppred.stages.planning.profile import Profile
from ppred.statistics import P90
from ppred.wells.well import Pressures

CASES = {"low": "pore_pressure_p10", "best": "pore_pressure", "high": "pore_pressure_p90"}
_LEAST_RATIO = 0.3  # a cohesionless sand with a friction angle of 33° faults below it
_LOSS_ZONE = 10.0  # m on each side of the depth at which a loss was reported
_ANY_DIRECTION = (0.0, 45.0, 90.0)  # degrees from SHmax that are tried when that is unknown


class StrengthOptions(Model):
    """The rock's strength."""

    correlation: Literal["horsrud", "lal"] = "horsrud"
    """Which gives the compressive strength from velocity. Horsrud's is lower in soft shale."""
    factor: Annotated[float, Field(ge=0.1, le=10)] = 1.0
    """Multiplies that strength."""
    ucs: Annotated[Pressure, Field(ge=0.1, le=400)] | None = None
    """Unconfined compressive strength, in place of the correlation."""
    friction_angle: Annotated[Angle, Field(ge=1, le=60)] | None = None
    """In place of Lal's, from velocity."""
    tensile: Annotated[Pressure, Field(ge=0, le=40)] = 0.0
    """Tensile strength."""
    poisson: Annotated[float, Field(gt=0, lt=0.5)] = 0.25
    """Poisson's ratio, for the wall's axial stress and for depletion."""
    calibrated: bool = False
    """Set it once core or breakouts have confirmed these values and the stresses."""


class StressOptions(Model):
    """The horizontal stresses."""

    azimuth: Annotated[Angle, Field(ge=0, le=360)] | None = None
    """The direction of SHmax, clockwise from grid north. Default: the worst for the hole."""
    anisotropy: Annotated[float, Field(ge=1, le=3)] = 1.1
    """SHmax over Shmin, as effective stresses."""
    sand_contrast: Annotated[float, Field(ge=0, le=0.5)] = 0.1
    """How much lower the stress ratio is in sand than in shale."""


@dataclass(frozen=True)
class ReservoirInterval:
    """A connected sand between two measured depths. The other depths are in m below sea level.

    Its water has the shale's overpressure at `centroid`, unless `overpressure` was measured.
    """

    name: str
    top: float
    base: float
    centroid: float
    contact: float | None = None
    fluid_density: float | None = None
    depletion: float = 0.0
    overpressure: float | None = None

    def holds(self, md: np.ndarray) -> np.ndarray:
        """True for the measured depths within it."""
        return (md >= self.top) & (md <= self.base)

    def water_pressure(
        self, tvdss: np.ndarray, hydrostatic: np.ndarray, brine: float
    ) -> np.ndarray:
        """Its virgin pressure if its water were normally pressured: hydrostatic plus buoyancy."""
        if self.contact is None:
            return hydrostatic
        return buoyant_pressure(hydrostatic, tvdss, self.contact, self.fluid_density, brine)

    def virgin_overpressure(self, profile: Profile, curve: str) -> float:
        """Its water's overpressure before production, by one of the shale's curves."""
        if self.overpressure is not None:
            return self.overpressure
        known = profile.rows(profile.known)
        depth = np.clip(self.centroid, known.tvdss[0], known.tvdss.max())
        shale = known.at(md_at(known, depth))
        # Below the profile, the shale's overpressure grows in step with its burial.
        deeper = max(self.centroid - depth, 0) / shale.burial
        return float((getattr(shale, curve) - shale.hydrostatic) * (1 + deeper))

    def virgin_pressure(self, profile: Profile, curve: str, brine: float) -> np.ndarray:
        """Its pressure before production; NaN outside it."""
        pressure = self.water_pressure(profile.tvdss, profile.hydrostatic, brine)
        pressure = pressure + self.virgin_overpressure(profile, curve)
        return np.where(self.holds(profile.md) & profile.known, pressure, np.nan)


@dataclass(frozen=True)
class RockLimits:
    """Pressures in MPa along the well, for one case of pore pressure.

    `shmin` is the least of the rocks expected at each depth: shale, a named reservoir, or salt.
    `reservoir` is NaN outside the named reservoirs. Where `unstable`, no mud keeps the whole wall
    intact, and `collapse` is the pressure that stops breakout.
    """

    shale: np.ndarray
    reservoir: np.ndarray
    shmin: np.ndarray
    shmin_sand: np.ndarray
    breakdown: np.ndarray
    breakdown_sand: np.ndarray
    collapse: np.ndarray
    unstable: np.ndarray


@dataclass(frozen=True)
class Geomechanics:
    """The hole's direction in degrees and the rock's strength, at each depth of a profile."""

    profile: Profile
    inclination: np.ndarray
    azimuth: np.ndarray
    ucs: np.ndarray
    friction_angle: np.ndarray
    strength: StrengthOptions
    stress: StressOptions
    reservoirs: Sequence[ReservoirInterval]
    salt: np.ndarray
    brine_density: float

    def limits(self, case: str) -> RockLimits:
        """The limits for the "low", "best" or "high" pore pressure."""
        profile, overburden = self.profile, self.profile.overburden
        shale = getattr(profile, CASES[case])
        ratio = profile.stress_ratio
        sand_ratio = np.maximum(ratio - self.stress.sand_contrast, np.minimum(ratio, _LEAST_RATIO))
        virgin, fall = np.full(len(shale), np.nan), np.zeros(len(shale))
        for own in self.reservoirs:
            pressure = own.virgin_pressure(profile, CASES[case], self.brine_density)
            virgin = np.where(np.isfinite(pressure), np.minimum(pressure, overburden), virgin)
            fall[np.isfinite(pressure)] = own.depletion
        named = np.isfinite(virgin)
        virgin = np.where(named, virgin, shale)
        sand = np.maximum(virgin - fall, 0)
        shmin_sand = depleted_horizontal_stress(
            fracture_pressure(overburden, virgin, sand_ratio), virgin - sand, self.strength.poisson
        )
        shmin = fracture_pressure(overburden, shale, ratio)
        shmin, shmin_sand = (np.where(self.salt, overburden, own) for own in (shmin, shmin_sand))

        holes = self._holes(shmin, shale, self.ucs, self.friction_angle)
        collapse = np.max([collapse_pressure(*hole) for hole in holes], axis=0)
        if (unstable := np.isnan(collapse) & profile.known & ~self.salt).any():
            breakout = np.max([breakout_pressure(*hole) for hole in holes], axis=0)
            collapse = np.where(unstable, breakout, collapse)
        return RockLimits(
            shale,
            np.where(named, sand, np.nan),
            np.where(named, np.minimum(shmin, shmin_sand), shmin),
            shmin_sand,
            self._breakdown(shmin, shale),
            self._breakdown(shmin_sand, sand),
            np.where(self.salt, np.nan, collapse),  # salt creeps, which this does not model
            unstable,
        )

    def _breakdown(self, shmin: np.ndarray, pore: np.ndarray) -> np.ndarray:
        holes = self._holes(shmin, pore, self.strength.tensile)
        return np.min([breakdown_pressure(*hole) for hole in holes], axis=0)

    def _holes(self, shmin: np.ndarray, pore: np.ndarray, *rock: np.ndarray | float) -> list[tuple]:
        """The arguments of the wall's equations, for each direction of SHmax that may hold."""
        shmax = np.where(self.salt, shmin, pore + self.stress.anisotropy * (shmin - pore))
        if self.stress.azimuth is not None:
            turns: Sequence[np.ndarray | float] = [self.azimuth - self.stress.azimuth]
        else:
            turns = _ANY_DIRECTION if self.inclination.max() > 1 else _ANY_DIRECTION[:1]
        state = (shmax, shmin, self.profile.overburden, pore)
        return [(*state, *rock, self.inclination, turn, self.strength.poisson) for turn in turns]


def rock_strength(velocity: np.ndarray, options: StrengthOptions) -> tuple[np.ndarray, np.ndarray]:
    """Unconfined compressive strength in MPa and friction angle in degrees, from m/s."""
    correlation = horsrud_strength if options.correlation == "horsrud" else lal_strength
    ucs = options.factor * correlation(velocity) if options.ucs is None else options.ucs
    angle = options.friction_angle or lal_friction_angle(velocity)
    return np.full(len(velocity), ucs), np.full(len(velocity), angle)


def loss_limit(mud: Pressures, md: np.ndarray, tvd: np.ndarray) -> np.ndarray:
    """The pressure in MPa at which the well lost mud, about each such depth; elsewhere infinite.

    `tvd` is below the rig floor. A loss counts as cured once the well has drilled on with a mud as
    heavy, and lost none.
    """
    limit, lost = np.full(len(md), np.inf), np.array([flag == "loss" for flag in mud.flags], bool)
    weights = mud.pressure / np.interp(mud.md, md, tvd)
    for depth, weight in zip(mud.md[lost], weights[lost], strict=True):
        if not (weights[~lost & (mud.md > depth + _LOSS_ZONE)] >= weight * (1 - 1e-3)).any():
            zone = (md >= depth - _LOSS_ZONE) & (md <= depth + _LOSS_ZONE)
            limit[zone] = np.minimum(limit, weight * tvd)[zone]
    return limit


def fracture_band(profile: Profile) -> tuple[np.ndarray, np.ndarray]:
    """P10 and P90 of the shale's fracture pressure, in MPa.

    The errors of the stress ratio and of the pore pressure are taken as independent.
    """
    best, pore = profile.fracture_pressure, profile.pore_pressure
    of_ratio = P90 * profile.stress_ratio_sd * (profile.overburden - pore)
    below, above = (
        np.hypot(of_ratio, (1 - profile.stress_ratio) * (side - pore))
        for side in (profile.pore_pressure_p10, profile.pore_pressure_p90)
    )
    return np.maximum(best - below, profile.pore_pressure_p10), best + above
