"""Updating a profile with what its well has measured."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from ppred.physics.stress import mud_pressure
from ppred.stages.planning.offset_well import CorrelatedWell, mean_overpressure
from ppred.stages.planning.profile import Profile
from ppred.stages.planning.residual_prior import PressureReadings, ResidualPrior, prior_sd
from ppred.stages.planning.shale_logs import interval_centres
from ppred.statistics import P90
from ppred.wells.well import Pressures

_TEST_SD = 0.15  # MPa between a sand's pressure and the shale's beside it
_KICK_EXCESS = 25.0  # kg/m3 by which a formation that kicks usually exceeds the mud
_HELD_SD = 100.0  # kg/m3: shale can be drilled well underbalanced without a kick
_HELD_STEP = 200.0  # m of hole that count as one piece of such evidence
_SEAL_SPACING = 200.0  # m between tops that each count as a possible seal
_OF_HYDROSTATIC = 0.005  # by which P10 may lie under it: brine density and depth are never exact
_LEAK_OFF_LENGTH = 1500.0  # m over which the stress ratio's error is correlated


def condition(
    profile: Profile,
    kb: float,
    logs: Sequence[PressureReadings],
    tests: Pressures,
    mud: Pressures,
    tops: np.ndarray,
    offsets: Sequence[CorrelatedWell] = (),
) -> Profile:
    """The profile given the evidence. `tops` are measured depths; `kb` is the rig floor's height.

    A mud weight flagged "kick" is a lower bound on the pressure. One that held is a loose upper
    bound, which counts only where the estimate exceeds it: a heavy mud says nothing of pressure.
    The `offsets` show what shape the overpressure may have below the bit.
    """
    known, kicks, held = profile.md[profile.known], mud.flagged("kick"), _held(mud)
    depths = [interval_centres(known[0], known[-1]), known[[0, -1]], tests.md, kicks.md, held.md]
    nodes = profile.at(np.unique(np.concatenate([*depths, *(own.md for own in logs)])))
    prior = ResidualPrior(nodes, _spaced(tops), mean_overpressure(offsets, nodes.tvdss))
    best, per_weight = nodes.pore_pressure, mud_pressure(1.0, nodes.tvdss + kb)

    points = [
        PressureReadings("tests", tests.md, tests.pressure, _TEST_SD**2 * np.eye(len(tests.md)))
    ]
    mean, covariance = prior.given(logs, points)
    # A kick that the other evidence does not explain is a reading, and may reveal a compartment.
    kicked = prior.index(kicks.md)
    excess = _KICK_EXCESS * per_weight[kicked]
    if (new := (best + mean)[kicked] < kicks.pressure + excess).any():
        pressure = (kicks.pressure + excess)[new]
        points.append(PressureReadings("kicks", kicks.md[new], pressure, np.diag(excess[new] ** 2)))
        mean, covariance = prior.given(logs, points)
    for node, limit in zip(prior.index(held.md), held.pressure, strict=True):
        if best[node] + mean[node] > limit:
            blur = (_HELD_SD * per_weight[node]) ** 2
            mean, covariance = _bounded(mean, covariance, node, limit - best[node], blur, -1)
    for node, limit, sd in zip(kicked, kicks.pressure, excess / 5, strict=True):
        mean, covariance = _bounded(mean, covariance, node, limit - best[node], sd**2, 1)

    shift, shrink = (
        np.interp(profile.md, nodes.md, values)
        for values in (mean, np.sqrt(np.diag(covariance).clip(min=0)) / prior.sd)
    )
    return _updated(profile, shift, shrink, tests)


def _held(mud: Pressures) -> Pressures:
    """The last weight of each stretch that was drilled without a kick.

    The newest mud is left out: whether it is enough is the question.
    """
    quiet = mud.flagged("", "loss")
    kicks = mud.flagged("kick").md
    keep = np.abs(quiet.md[:, None] - kicks).min(axis=1, initial=np.inf) > _HELD_STEP
    keep &= quiet.md < mud.md.max(initial=0) - _HELD_STEP / 2
    keep &= np.diff(quiet.md // _HELD_STEP, append=np.inf) > 0
    return Pressures(quiet.md[keep], quiet.pressure[keep], ("",) * int(keep.sum()))


def _spaced(tops: np.ndarray) -> np.ndarray:
    """The tops that lie well below the last one kept. Not each of a dozen members is a seal."""
    kept: list[float] = []
    for top in np.sort(tops):
        if not kept or top - kept[-1] > _SEAL_SPACING:
            kept.append(top)
    return np.array(kept)


def _bounded(
    mean: np.ndarray, covariance: np.ndarray, node: int, limit: float, blur: float, side: int
) -> tuple[np.ndarray, np.ndarray]:
    """The moments given that a node lies above (`side` 1) or below a limit of variance `blur`."""
    sd = np.sqrt(covariance[node, node] + blur)
    z = side * (mean[node] - limit) / sd
    hazard = np.exp(-z * z / 2 - special.log_ndtr(z)) / np.sqrt(2 * np.pi)
    gain = covariance[node] / sd
    return mean + side * hazard * gain, covariance - hazard * (hazard + z) * np.outer(gain, gain)


def _updated(profile: Profile, shift: np.ndarray, shrink: np.ndarray, tests: Pressures) -> Profile:
    """The band stays as lopsided as it was where nothing was learnt, and evens out elsewhere."""
    before, even = profile.pore_pressure, P90 * prior_sd(profile)
    kept = np.minimum(shrink, 1) ** 2 * np.exp(-((P90 * shift / even) ** 2))
    down, up = (
        shrink * (even + kept * (np.abs(side - before) - even))
        for side in (profile.pore_pressure_p10, profile.pore_pressure_p90)
    )
    # Pressure falls under hydrostatic only as far as the run allowed, or a test has shown.
    deficit = (profile.at(tests.md).hydrostatic - tests.pressure).max(initial=0.0)
    floor = np.minimum(before, profile.hydrostatic - deficit).clip(min=0)
    least = np.minimum(profile.pore_pressure_p10, (1 - _OF_HYDROSTATIC) * floor)
    free = before + shift
    best = np.clip(free, floor, profile.overburden)
    return replace(
        profile,
        pore_pressure=best,
        pore_pressure_p10=np.clip(np.minimum(free, best) - down, least, best),
        pore_pressure_p90=np.minimum(np.maximum(free + up, best + up / 2), profile.overburden),
    )


def with_leak_offs(profile: Profile, leak_offs: Pressures) -> Profile:
    """The stress ratio given the well's own leak-off tests. An integrity test only raises it."""
    at = profile.at(leak_offs.md)
    stress = np.maximum(at.overburden - at.pore_pressure, 0.1)
    misses = (leak_offs.pressure - at.pore_pressure) / stress - at.stress_ratio
    use = (np.array(leak_offs.flags) != "fit") | (misses > 0) if len(misses) else misses > 0
    if not use.any():
        return profile
    md, scale = leak_offs.md[use], at.stress_ratio_sd[use]
    among, towards = (
        np.exp(-np.abs(own[:, None] - md) / _LEAK_OFF_LENGTH) for own in (md, profile.md)
    )
    # A test is read to about 0.2 MPa, and to a third of the scatter between wells.
    noise = np.diag((0.2 / (stress[use] * scale)) ** 2 + 0.1)
    weights = np.linalg.solve(among + noise, towards.T).T
    return replace(
        profile,
        stress_ratio=profile.stress_ratio + weights @ misses[use],
        stress_ratio_sd=profile.stress_ratio_sd * np.sqrt(1 - (weights * towards).sum(axis=1)),
    )
