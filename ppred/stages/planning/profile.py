"""The prediction along one well."""

from dataclasses import dataclass, fields, replace

import numpy as np

from ppred.physics.fracture import fracture_pressure

CARRIED, FROM_VELOCITY, TESTED = 0, 1, 2  # the values of `Profile.support`
USUAL_SHALE = (1500.0, 150.0, 0.75)  # Bowers' mudline velocity, a and b, in m/s and MPa
_LEAST_STRESS = 0.02  # of the normal effective stress; keeps its logarithm finite
_LEAST_NORMAL_STRESS = 0.01  # MPa


@dataclass(frozen=True)
class Profile:
    """Curves at ascending `md`, in m, MPa and m/s; NaN where there is no prediction.

    `stress_ratio` is the shale's horizontal over vertical effective stress. `support` says what
    the pore pressure rests on: `CARRIED` along from other depths, `FROM_VELOCITY`, or `TESTED`.
    """

    md: np.ndarray
    tvdss: np.ndarray
    burial: np.ndarray
    hydrostatic: np.ndarray
    overburden: np.ndarray
    pore_pressure: np.ndarray
    pore_pressure_p10: np.ndarray
    pore_pressure_p90: np.ndarray
    stress_ratio: np.ndarray
    stress_ratio_sd: np.ndarray
    velocity: np.ndarray
    support: np.ndarray

    @property
    def known(self) -> np.ndarray:
        """True where there is a prediction."""
        return np.isfinite(self.pore_pressure)

    @property
    def fracture_pressure(self) -> np.ndarray:
        """The shale's least horizontal stress."""
        return fracture_pressure(self.overburden, self.pore_pressure, self.stress_ratio)

    @property
    def normal_stress(self) -> np.ndarray:
        """Effective stress at hydrostatic pressure."""
        return np.maximum(self.overburden - self.hydrostatic, _LEAST_NORMAL_STRESS)

    def log_stress(self, pressure: np.ndarray) -> np.ndarray:
        """ln(effective stress / normal effective stress) at this pore pressure: zero if normal."""
        share = (pressure - self.hydrostatic) / self.normal_stress
        return np.log(np.maximum(1 - share, _LEAST_STRESS))

    def pressure(self, log_stress: np.ndarray) -> np.ndarray:
        """The inverse of `log_stress`."""
        return self.hydrostatic - self.normal_stress * np.expm1(log_stress)

    def rows(self, keep: np.ndarray | slice) -> "Profile":
        """Some of the depths."""
        return Profile(*(getattr(self, part.name)[keep] for part in fields(self)))

    def at(self, md: np.ndarray) -> "Profile":
        """The curves at other depths, drawn across gaps and held level beyond the ends."""
        known = self.rows(self.known)
        curves = (np.interp(md, known.md, getattr(known, part.name)) for part in fields(self))
        return replace(Profile(*curves), md=np.asarray(md, float))

    def with_rock_of(self, md: np.ndarray) -> "Profile":
        """The profile if each depth held the rock that was expected at `md`.

        The rock brings its velocity, its stress ratio, and its share of the normal effective
        stress. The overburden and the hydrostatic pressure belong to the depth, and stay.
        """
        source, known = self.at(md), self.md[self.known]
        pressures = {
            name: self.pressure(source.log_stress(getattr(source, name)))
            for name in ("pore_pressure", "pore_pressure_p10", "pore_pressure_p90")
        }
        return replace(
            self,
            **pressures,
            stress_ratio=source.stress_ratio,
            velocity=source.velocity,
            support=np.where(md > known[-1], CARRIED, source.support.round()),
        )
