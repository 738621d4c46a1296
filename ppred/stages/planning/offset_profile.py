"""A planned well's tops and pressures from the offset wells alone."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from ppred.physics.stress import mud_pressure
from ppred.seismic.gaps import bridge_gaps
from ppred.stages.planning.correlation import top_key
from ppred.stages.planning.offset_well import CorrelatedWell, OffsetWell, common_tops, correlate
from ppred.stages.planning.profile import CARRIED, FROM_VELOCITY, Profile
from ppred.statistics import P90

_NEAR = 500.0  # m within which wells weigh about the same
_UNLOGGED = 0.05  # the weight of a stretch where an offset's own pressure is only carried along
_THINNEST = 75.0  # m: the window of a running median along the planned well
_TAPER = 100.0  # m over which an offset's weight fades at its end, so that the mean has no step
# What wells cannot show of one another: a standard deviation of ln effective stress, reached
# over a distance in m. A fifth of the effective stress is about 0.15 sg at 3 km.
_LATERAL_SD, _LATERAL_RANGE = 0.15, 3000.0
_CARRIED_SD = 0.3  # of ln effective stress, 1 km below every offset well
_SHALLOW = 1000.0  # m of burial over which the lateral term grows; shallow rock is seldom sealed
_DISTINCT = 10.0  # m below the surface: a top above that is the surface by another name
_TOP_SD = 0.05  # of the distance to the nearest known top, where too few wells show a spread


def distance_weights(distances: np.ndarray) -> np.ndarray:
    """Inverse-distance weights that sum to one."""
    weights = 1 / (np.square(distances) + _NEAR**2)
    return weights / weights.sum()


def interpolated_tops(
    wells: list[OffsetWell], distances: np.ndarray, surface: float
) -> dict[str, tuple[float, float]]:
    """Depth below sea level, and its standard deviation, of each common top, shallowest first.

    The tops that most wells have are placed first. Each of the others keeps its place among them,
    so that a unit does not vanish because its top and its base are known in different wells.
    """
    picks = [{top_key(name): depth for name, depth in well.tops.items()} for well in wells]
    found: dict[str, tuple[float, float]] = {}
    for name in sorted(common_tops(wells), key=lambda n: -sum(top_key(n) in own for own in picks)):
        tied = correlate(wells, surface, {top: own[0] for top, own in found.items()})
        apart, depths = np.transpose(
            [
                (distance, float(well.moved(np.array(own[top_key(name)]))))
                for well, own, distance in zip(tied, picks, distances, strict=True)
                if top_key(name) in own
            ]
        )
        depth = float(distance_weights(apart) @ depths)
        placed, errors = np.transpose(sorted([(surface, 0.0), *found.values()]))
        spread = max(np.mean((depths - depth) ** 2), (_TOP_SD * np.abs(placed - depth).min()) ** 2)
        away = -np.expm1(-max(apart.min(), _NEAR) / _LATERAL_RANGE)
        if depth > surface + _DISTINCT:
            found[name] = depth, float(np.sqrt(np.interp(depth, placed, errors**2) + spread * away))
    return dict(sorted(found.items(), key=lambda top: top[1][0]))


def profile_from_offsets(
    wells: Sequence[CorrelatedWell],
    distances: np.ndarray,
    md: np.ndarray,
    tvdss: np.ndarray,
    surface: float,
    hydrostatic: np.ndarray,
    surface_pressure: float,
    stress_ratio_sd: float,
) -> Profile:
    """The offsets' curves, moved along the tops and averaged by inverse distance.

    What is averaged is ln(effective stress / normal effective stress). The band holds each
    well's own, their disagreement, and what may change between wells. `distances` are in m.
    `surface` is the planned well's, below sea level; `surface_pressure` is the sea's weight there.
    """
    burial = tvdss - surface
    weights = distance_weights(distances)
    moved = [_moved_curves(own, tvdss) for own in wells]
    curves = {name: np.array([own[name] for own in moved]) for name in moved[0]}
    cover = curves["cover"] * weights[:, None]
    ends = np.array([own.moved(own.well.profile.tvdss.max()) for own in wells])
    cover[ends.argmax()] += 1e-9 * weights.min()  # below every well, the deepest is carried on
    cover /= cover.sum(axis=0)

    def mean(values: np.ndarray) -> np.ndarray:
        return (cover * values).sum(axis=0)

    best = mean(curves["best"])
    # The nearest well says little of the spread, so all that reach a depth count alike in that.
    equal = curves["cover"] / np.maximum(curves["cover"].sum(axis=0), 1.0)
    away = mean(-np.expm1(-distances / _LATERAL_RANGE)[:, None])
    between = (equal * (curves["best"] - best) ** 2).sum(axis=0)
    between = away * np.maximum(between, (_LATERAL_SD * np.clip(burial / _SHALLOW, 0, 1)) ** 2)
    between += _CARRIED_SD**2 * np.maximum(tvdss - ends.max(), 0) / 1000
    up, down = (np.sqrt(mean(curves[side] ** 2) + P90**2 * between) for side in ("up", "down"))
    floor = np.maximum(mean(curves["best"] + curves["down"]), 0.0)

    has_velocity = cover * np.isfinite(curves["velocity"])
    with np.errstate(invalid="ignore"):
        velocity = np.nansum(has_velocity * curves["velocity"], axis=0) / has_velocity.sum(axis=0)
    overburden = surface_pressure + _rock_load([own.well for own in wells], weights, burial)
    overburden = np.where(burial > 0, overburden, np.nan)

    def pressure(log_stress: np.ndarray) -> np.ndarray:
        return hydrostatic - (overburden - hydrostatic) * np.expm1(log_stress)

    return Profile(
        md,
        tvdss,
        burial,
        hydrostatic,
        overburden,
        pressure(best),
        np.maximum(pressure(np.minimum(best + down, floor)), 0),
        pressure(best - up),
        mean(curves["stress_ratio"]),
        np.full(len(md), stress_ratio_sd),
        velocity,
        np.where((curves["cover"] > _UNLOGGED).any(axis=0), FROM_VELOCITY, CARRIED),
    )


def _moved_curves(tied: CorrelatedWell, tvdss: np.ndarray) -> dict[str, np.ndarray]:
    """One offset's curves at the planned well's depths. `cover` is how far it speaks for each."""
    own = tied.well.profile
    deepest = np.maximum.accumulate(own.tvdss)
    own = own.rows(np.concatenate([[True], np.diff(deepest) > 0]))
    depth, best = tied.moved(own.tvdss), own.log_stress(own.pore_pressure)
    curves = {
        "best": best,
        "up": best - own.log_stress(own.pore_pressure_p90),
        "down": own.log_stress(own.pore_pressure_p10) - best,
        "stress_ratio": np.minimum(own.stress_ratio, 1.0),  # more is local, and does not travel
        "velocity": own.velocity,
        "cover": np.where(own.support > CARRIED, 1.0, _UNLOGGED / 2),
    }
    found = {name: np.interp(tvdss, depth, values) for name, values in curves.items()}
    # Where two tops nearly meet, a thick unit of the offset would be squeezed into a spike.
    rows = 2 * round(_THINNEST / 2 / np.diff(tvdss).max(initial=1.0)) + 1
    for name in ("best", "up", "down", "stress_ratio", "cover"):
        found[name] = median_filter(found[name], rows, mode="nearest")
    # The mean must not step where a log starts or has a gap.
    found["cover"] = uniform_filter1d(found["cover"], rows, mode="nearest")
    found["cover"] *= np.clip((depth[-1] - tvdss) / _TAPER + 0.25, 0, 1)
    return found


def _rock_load(wells: list[OffsetWell], weights: np.ndarray, burial: np.ndarray) -> np.ndarray:
    """The weight of the rock above each burial, from the wells' mean density at that burial."""
    edges = np.arange(0.0, max(burial.max(), 0) + 100, 50.0)
    total, weight = np.zeros((2, len(edges) - 1))
    for well, share in zip(wells, weights, strict=True):
        own = well.profile
        sea = own.hydrostatic[0] * max(well.surface, 0) / max(own.tvdss[0], 1.0)
        depth = np.maximum.accumulate(np.append(0, own.burial))
        load = np.interp(edges, depth, np.append(sea, own.overburden), right=np.nan)
        total += share * np.nan_to_num(np.diff(load))
        weight += share * np.isfinite(load[1:])
    layers = bridge_gaps(total / np.where(weight > 0, weight, np.nan))
    layers = np.nan_to_num(layers, nan=mud_pressure(1800.0, 50.0))  # no well is 50 m deep
    return np.interp(burial, edges, np.append(0, np.cumsum(layers)))
