"""A vertical well from a rig floor at sea level, in rock whose pressures are worked by hand."""

import numpy as np

from ppred.stages.planning.offset_well import OffsetWell
from ppred.stages.planning.profile import Profile
from ppred.statistics import P90

SG = 9.80665e-3  # MPa under a metre of 1 sg
SEABED = 100.0


def profile(log_stress=0.0, sd=0.1, step=5.0, end=3500.0):
    """`log_stress` is ln(effective stress / normal effective stress): a number, or a function."""
    md = np.arange(SEABED + step / 2, end, step)
    hydrostatic, normal = 1.03 * SG * md, 1.17 * SG * (md - SEABED)
    best = log_stress(md) if callable(log_stress) else np.full(len(md), log_stress)
    pressures = [hydrostatic - normal * np.expm1(best + n * P90 * sd) for n in (0, 1, -1)]
    velocity = 1500 + 170 * (normal * np.exp(best)) ** 0.7
    level = [np.full(len(md), value) for value in (0.75, 0.07)]
    overburden, support = hydrostatic + normal, np.ones(len(md))
    return Profile(
        md, md, md - SEABED, hydrostatic, overburden, *pressures, *level, velocity, support
    )


def ramp(top, base, change):
    return lambda md: change * np.clip((md - top) / (base - top), 0, 1)


def offset(name="A", log_stress=0.0, tops=None, events=(), end=3500.0, x=0.0):
    own = profile(log_stress, 0.02, 25.0, end)
    place, blank = np.full(len(own.md), x), np.full(len(own.md), np.nan)
    return OffsetWell(
        name, SEABED, tops or {}, list(events), own, place, 0 * place, own.velocity, blank
    )
