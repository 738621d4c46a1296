"""What caused the overpressure in each well and zone, from its sonic and density logs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ppred.physics.mechanism import diagnose, loss_scatter, velocity_loss
from ppred.seismic.resample import running_mean
from ppred.stages.conditions import compacting
from ppred.stages.normal import NormalTrend, is_shale
from ppred.stages.readings import Control
from ppred.stages.zones import Zone, inside

WHOLE_WELL = "all"
_WINDOW = 0.04  # s


@dataclass(frozen=True)
class Crossplot:
    """A well's averaged shale points; `normal` marks those in its normal section."""

    sample: np.ndarray
    burial: np.ndarray
    velocity: np.ndarray
    density: np.ndarray
    normal: np.ndarray


@dataclass(frozen=True)
class Mechanism:
    """The diagnosis of the field, and by well and zone. Unloading may begin at level `onset`."""

    overall: str
    wells: dict[str, dict[str, str]]
    onset: float


def crossplot(
    control: Control, trend: NormalTrend, zones: Mapping[str, Zone], shale_cutoff: float
) -> Crossplot:
    """The measured logs, never the predicted density, which owes its shape to velocity."""
    well = control.well
    logs, step = well.logs, well.traces.frame.step
    shale = np.isfinite(logs["velocity"] * logs["density"])
    shale &= well.along(compacting(control.rock, zones, shale_cutoff)) > 0
    if "shale_volume" in logs:
        shale = is_shale(logs["shale_volume"], shale, shale_cutoff)
    velocity, density = (
        running_mean(logs[name], shale[None], _WINDOW / step)[0] for name in ("velocity", "density")
    )
    sample = np.flatnonzero(shale & np.isfinite(velocity))[:: max(round(_WINDOW / 2 / step), 1)]
    burial = well.along(control.rock["burial"])[sample]
    normal = burial <= trend.normal_to[well.name]
    return Crossplot(sample, burial, velocity[sample], density[sample], normal)


def fit_mechanism(
    controls: Sequence[Control], trend: NormalTrend, zones: Mapping[str, Zone], shale_cutoff: float
) -> Mechanism:
    """Compare each well's slow shale with the normal shale of all the wells."""
    plots = [crossplot(control, trend, zones, shale_cutoff) for control in controls]
    normal_velocity = np.concatenate([np.empty(0), *(p.velocity[p.normal] for p in plots)])
    normal_density = np.concatenate([np.empty(0), *(p.density[p.normal] for p in plots)])
    scatter = loss_scatter(normal_velocity, normal_density)
    wells, onsets = {}, []
    for control, plot in zip(controls, plots, strict=True):
        loss = velocity_loss(plot.velocity, plot.density, normal_velocity, normal_density)
        departure = np.where(plot.normal, 0.0, np.log(trend.velocity(plot.burial) / plot.velocity))
        found = {WHOLE_WELL: diagnose(departure, loss, scatter)}
        for name, zone in zones.items():
            within = control.well.along(inside(zone, control.rock))[plot.sample] > 0
            found[name] = diagnose(departure[within], loss[within], scatter)
        wells[control.well.name] = found
        burial = control.well.along(control.rock["burial"])
        onsets.append(np.interp(trend.normal_to[control.well.name], burial, control.well.level))
    votes = [found[WHOLE_WELL] for found in wells.values()]
    # A tie goes to unloading, which gives the higher pressure.
    caused = max(("unloading", "loading"), key=votes.count)
    overall = caused if caused in votes else "normal" if "normal" in votes else "unknown"
    return Mechanism(overall, wells, float(np.median(onsets)) if onsets else 0.0)
