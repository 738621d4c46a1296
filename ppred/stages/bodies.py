"""Salt and carbonate bodies: found in the logs and in the velocity, and given their own density.

They are fast at any pressure, and a processing velocity smears them into the shale on both sides.
Gardner's relation gives salt 2,540 kg/m3 for a true 2,170: 3.6 MPa of false overburden a km.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import ndimage

from ppred.seismic.gaps import bridge_gaps
from ppred.seismic.kriging import smooth
from ppred.seismic.resample import look_up, positions_of
from ppred.seismic.strata import LEVEL_STEP
from ppred.stages.data.survey_well import WellInTime
from ppred.stages.data.traces import Traces

SALT, CARBONATE = "salt", "carbonate"
Lithology = Literal["auto", "salt", "carbonate"]

DENSITY = {SALT: 2170.0, CARBONATE: 2650.0}  # kg/m3
_VELOCITY = {SALT: 4500.0, CARBONATE: 5200.0}  # m/s
_SALT_VELOCITIES = (4200.0, 4800.0)  # m/s
_DENSEST_SALT, _LIGHTEST_CARBONATE = 2300.0, 2450.0  # kg/m3
_SLOWEST_CARBONATE = 4500.0  # m/s
_STEADY = 0.015  # of the velocity: salt's sonic is flat, and no other rock's is
_THINNEST = 50.0  # m
_BED = 0.012  # s over which the logs are averaged
_SAME_SALT = 0.3  # s above and below drilled salt, within which a body is salt too
# A body stands out from the rock above and below by this much of ln velocity, within this many s.
# Picking errors reach about 0.06, and pressure changes velocity over longer intervals.
_CONTRASTS = ((0.1, 0.6), (0.35, 2.0))
_SMEAR, _FLANK = 0.15, 0.02  # a body's smear reaches so many s, where it adds so much ln velocity
_DIP = 0.04  # s by which a layer strays from its level, between horizons
_STRIDE = 0.016  # s between the samples that are searched


@dataclass(frozen=True)
class DrilledBody:
    """Salt or carbonate in a well, between two measured depths in m."""

    well: str
    lithology: str
    top: float
    base: float


def logged_lithology(logs: dict[str, np.ndarray], step: float) -> dict[str, np.ndarray]:
    """True for the salt, and for the tight carbonate, of logs sampled every `step` s."""
    velocity, density = (smooth(logs[name], _BED / step) for name in ("velocity", "density"))
    rough = np.sqrt(smooth((logs["velocity"] / velocity - 1) ** 2, _BED / step))
    light = np.where(np.isfinite(density), density < _DENSEST_SALT, rough < _STEADY)
    salt = light & (velocity > _SALT_VELOCITIES[0]) & (velocity < _SALT_VELOCITIES[1])
    carbonate = ~salt & (velocity > _SLOWEST_CARBONATE) & ~(density < _LIGHTEST_CARBONATE)
    found = {SALT: salt, CARBONATE: carbonate}
    for inside in found.values():
        for (run,) in ndimage.find_objects(ndimage.label(inside)[0]):
            inside[run] = np.ptp(logs["tvdss"][run]) >= _THINNEST
    return found


def drilled_bodies(well: WellInTime) -> list[DrilledBody]:
    """The salt and carbonate, 50 m thick or more, that a well's logs show."""
    md, step = well.logs["md"], well.traces.vertical_axis.step
    return [
        DrilledBody(well.name, lithology, float(md[run][0]), float(md[run][-1]))
        for lithology, inside in logged_lithology(well.logs, step).items()
        for (run,) in ndimage.find_objects(ndimage.label(inside)[0])
    ]


@dataclass(frozen=True)
class Bodies:
    """By stratigraphic level: ln velocity away from any body, and whether a body there is salt."""

    host: np.ndarray
    salt: np.ndarray

    def apply(self, traces: Traces, log_velocity: np.ndarray) -> np.ndarray | None:
        """What a body, with its smear, adds to ln velocity at each sample; None with no body."""
        stride = max(round(_STRIDE / traces.vertical_axis.step), 1)
        step = stride * traces.vertical_axis.step
        level = np.ascontiguousarray(traces.level[:, ::stride])
        anomaly = (log_velocity[:, ::stride] - look_up(self.host, level)) * (level > 0)
        height, excess = anomaly.max(axis=1) - anomaly.min(axis=1).clip(0), None
        for contrast, length in _CONTRASTS:
            rows = np.flatnonzero(height > contrast)
            if not rows.size:
                continue
            own = ndimage.white_tophat(anomaly[rows], (1, 2 * round(length / step / 2) + 1))
            core = (own > contrast) & (anomaly[rows] > contrast)
            near = ndimage.maximum_filter1d(core, 2 * round(_SMEAR / step) + 1)
            own *= near & ndimage.maximum_filter1d(own > _FLANK, 3)
            if (hit := core.any(axis=1)).any():
                excess = np.zeros_like(log_velocity) if excess is None else excess
                fine = look_up(own[hit], np.arange(excess.shape[1]) / stride)
                excess[rows[hit]] = np.maximum(excess[rows[hit]], fine)
        return excess

    def density_change(
        self,
        traces: Traces,
        log_velocity: np.ndarray,
        excess: np.ndarray,
        gardner: tuple[float, float],
    ) -> np.ndarray:
        """What turns Gardner's ln density into that of the bodies, mixed with their host rock."""
        change, inside = np.zeros_like(excess), excess > 0
        salt = look_up(self.salt, traces.level[inside])[0] > 0.5 if inside.any() else False
        velocity, density = (
            np.log(np.where(salt, of[SALT], of[CARBONATE])) for of in (_VELOCITY, DENSITY)
        )
        added, host = excess[inside], (log_velocity - excess)[inside]
        share = added / np.maximum(velocity - host, added)
        host_density = np.log(gardner[0]) + gardner[1] * host
        change[inside] = share * (density - host_density) - gardner[1] * added
        return change


def fit(
    wells: Sequence[WellInTime],
    sample_traces: Traces,
    log_velocity: np.ndarray,
    lithology: Lithology,
) -> Bodies:
    """From `log_velocity` on traces across the survey, and from the salt that the wells met."""
    axis = sample_traces.vertical_axis
    levels = axis.strata.count
    table = look_up(log_velocity, positions_of(sample_traces.level, np.arange(levels)))
    reached = np.isfinite(table).any(axis=0)
    host = np.full(levels, np.nan)
    # The lower quartile is the host's even where bodies lie under most of the survey.
    table = np.sort(table[:, reached], axis=0)
    host[reached] = table[np.isfinite(table).sum(axis=0) // 4, np.arange(table.shape[1])]
    salt = np.full(levels, lithology == SALT)
    for well in wells if lithology == "auto" else ():
        salt |= well.on_levels(1.0 * logged_lithology(well.logs, axis.step)[SALT]) > 0.5
    salt = ndimage.maximum_filter1d(salt, 2 * round(_SAME_SALT / LEVEL_STEP) + 1)
    # Ordinary rock must not stand out, either in a trough of the host or where a layer dips.
    host, longest = np.nan_to_num(bridge_gaps(host)), round(_CONTRASTS[0][1] / LEVEL_STEP)
    host = ndimage.grey_closing(host, longest, mode="nearest")
    host = ndimage.maximum_filter1d(host, 2 * round(_DIP / LEVEL_STEP) + 1)
    return Bodies(host, salt.astype(float))
