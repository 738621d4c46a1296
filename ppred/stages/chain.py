"""The whole chain: its options, its fit to a set of wells, and what that fit holds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from ppred.io.config import Model
from ppred.stages.background import Background, BackgroundOptions, fit_background
from ppred.stages.fracture import FractureOptions
from ppred.stages.inversion import Inversion, InversionOptions, Inverter, fit_inversion
from ppred.stages.multiattribute import PropertyFit, PropertyOptions, fit_property
from ppred.stages.normal import NormalOptions
from ppred.stages.pressure import PressureOptions
from ppred.stages.rock import Rock, RockModel
from ppred.stages.station import PlacedWell, Station
from ppred.stages.tie import TieFit, fit_ties
from ppred.stages.tie_search import TieOptions
from ppred.stages.traces import Frame, Traces
from ppred.stages.wavelet import WaveletOptions


class Stages(Model):
    """Each stage's options."""

    tie: TieOptions = Field(default_factory=TieOptions)
    wavelet: WaveletOptions = Field(default_factory=WaveletOptions)
    background: BackgroundOptions = Field(default_factory=BackgroundOptions)
    inversion: InversionOptions = Field(default_factory=InversionOptions)
    velocity: PropertyOptions = Field(default_factory=PropertyOptions)
    density: PropertyOptions = Field(default_factory=PropertyOptions)
    normal_trend: NormalOptions = Field(default_factory=NormalOptions)
    pressure: PressureOptions = Field(default_factory=PressureOptions)
    fracture: FractureOptions = Field(default_factory=FractureOptions)


@dataclass(frozen=True)
class RockFit:
    """The fitted stages up to overburden, as they are saved."""

    ties: TieFit | None
    background: Background | None
    inversion: Inversion | None
    velocity: PropertyFit
    density: PropertyFit

    def on(self, frame: Frame) -> RockModel:
        """The stages made ready for a survey."""
        inverter = self.inversion.on(frame) if self.inversion else None
        return RockModel(self.background, inverter, self.velocity, self.density)

    def place(self, station: Station) -> PlacedWell:
        """A well's logs in time, after its tie if it has one."""
        tie = self.ties.wells.get(station.well.name) if self.ties else None
        return station.placed(tie.time_depth if tie else None)


@dataclass(frozen=True, eq=False)
class FittedRock:
    """A fit with what was made on the way: each well, and its rock without its group's logs."""

    fit: RockFit
    model: RockModel
    wells: list[PlacedWell]
    unseen: list[Rock]

    def invert(
        self, probes: Traces, options: InversionOptions, time_varying: bool | None
    ) -> Inverter:
        """An inversion fitted to these wells."""
        ties = self.fit.ties
        assert ties is not None
        return fit_inversion(
            self.wells,
            [
                ties.wells[well.name].weight if well.name in ties.wells else 1.0
                for well in self.wells
            ],
            [
                w.along(r["log_impedance_background"])
                for w, r in zip(self.wells, self.unseen, strict=True)
            ],
            ties.wavelet,
            time_varying,
            probes,
            options,
        )


def fit_rock(stations: Sequence[Station], probes: Traces | None, stages: Stages) -> FittedRock:
    """Fit ties, background, inversion and regressions to these wells and to no other.

    `probes` are traces from across the survey; with logs alone there are none, and nothing to fit.
    """
    blank = RockModel()
    fit = RockFit(None, None, None, blank.velocity, blank.density)
    if probes is None:
        wells = [station.placed() for station in stations]
        return FittedRock(fit, blank, wells, [Rock(well.traces, blank) for well in wells])

    frame, weights = probes.frame, {}
    if probes.has("amplitude"):
        prepared = [station.tie for station in stations if station.tie is not None]
        ties = fit_ties(prepared, probes["amplitude"], frame.twt, stages.wavelet)
        fit, weights = replace(fit, ties=ties), {n: tie.weight for n, tie in ties.wells.items()}
    wells = [fit.place(station) for station in stations]
    background = fit_background(wells, weights, probes, stages.background)
    share = 1 / (1 + background.gardner[1])
    fit = replace(
        fit, background=background, velocity=PropertyFit(share), density=PropertyFit(1 - share)
    )
    model = fit.on(frame)
    fitted = FittedRock(fit, model, wells, [Rock(w.traces, model.without(w.group)) for w in wells])
    if not probes.has("amplitude"):
        return fitted

    if not probes.has("impedance"):
        inverter = fitted.invert(probes, stages.inversion, stages.wavelet.time_varying)
        fitted = _with(fitted, inverter=inverter)
    attributes = [rock.attribute for rock in fitted.unseen]

    def regress(name: str, share: float) -> PropertyFit:
        departures = [
            np.log(well.logs[name]) - well.along(rock[f"log_{name}_background"])
            for well, rock in zip(wells, fitted.unseen, strict=True)
        ]
        return fit_property(wells, departures, attributes, share, getattr(stages, name))

    return _with(fitted, velocity=regress("velocity", share), density=regress("density", 1 - share))


def _with(fitted: FittedRock, **stages: Inverter | PropertyFit) -> FittedRock:
    """With later stages added. What the wells' rock holds so far does not depend on them."""
    model = replace(fitted.model, **stages)  # type: ignore[arg-type]
    inversion = model.inverter.fit if model.inverter else None
    fit = replace(fitted.fit, inversion=inversion, velocity=model.velocity, density=model.density)
    unseen = [
        replace(r, model=replace(model, background=r.model.background)) for r in fitted.unseen
    ]
    return FittedRock(fit, model, fitted.wells, unseen)
