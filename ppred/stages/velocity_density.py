"""Velocity and density from seismic attributes, by stepwise regression.

The regression predicts a log's departure from the background, so the background remains where the
attributes predict nothing. It is trained on attributes made without each well's own logs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

from ppred.io.config import Time
from ppred.logs.minerals import MINERALS
from ppred.logs.porosity import density_porosity
from ppred.seismic.attributes import ATTRIBUTE_UNITS
from ppred.seismic.regression import Regression, WellSamples, fit_stepwise
from ppred.stages.data.external_cube import Replaceable
from ppred.stages.data.survey_well import WellInTime
from ppred.stages.data.traces import Traces

MODEL_ATTRIBUTES = ("relative_impedance", "impedance", "background", "time")
ATTRIBUTES = (*MODEL_ATTRIBUTES, *ATTRIBUTE_UNITS, "similarity")
_LARGEST_ERROR_RATIO = 0.95  # the regression's over the inversion's, for it to be chosen
_FEWEST_SAMPLES = 40  # of a log within the seismic, for a well to be used


class PropertyOptions(Replaceable):
    """How velocity, or density, is predicted. A `cube` takes the place of the prediction."""

    source: Literal["auto", "inversion", "multiattribute"] = "auto"
    """What the cube is made from. auto: the regression, if it is 5% better at unseen wells."""
    attributes: list[str] | None = None
    """The attributes that the regression may choose from. Default: all."""
    max_attributes: Annotated[int, Field(ge=1, le=20)] | None = None
    """The most that it may choose. Default: the number of training wells."""
    operator: Annotated[Time, Field(ge=0, le=0.1)] = 0.008
    """The length of the convolutional operator on each attribute."""
    nonlinear: bool = False
    """Try a small neural network on the chosen attributes; kept if it wins at unseen wells."""

    @field_validator("attributes")
    @classmethod
    def _known(cls, names: list[str] | None) -> list[str] | None:
        unknown = [name for name in names or () if name not in ATTRIBUTES]
        if unknown or names == []:
            named = f'"{unknown[0]}" is no attribute' if names else "the list is empty"
            raise ValueError(f"{named}. Choose from {', '.join(ATTRIBUTES)}.")
        return names


@dataclass(frozen=True, eq=False)
class AttributeVolumes:
    """What a property is predicted from: traces, with ln impedance as background and remainder.

    Either part may be None for a fit that does not need it.
    """

    traces: Traces
    log_impedance_background: np.ndarray | None
    relative_impedance: np.ndarray | None

    def __getitem__(self, name: str) -> np.ndarray:
        """One of `ATTRIBUTES`, over the samples that the seismic has."""
        if name in ATTRIBUTE_UNITS and not self.traces.has(name):
            return self.traces.attributes[name]
        if name == "impedance":
            return np.exp(self["background"] + self["relative_impedance"])
        modelled = {
            "relative_impedance": self.relative_impedance,
            "background": self.log_impedance_background,
            "time": self.traces.burial_time,
        }
        values = modelled[name] if name in modelled else self.traces[name]
        assert values is not None
        return values[:, self.traces.vertical_axis.start :]


@dataclass(frozen=True)
class PropertyFit:
    """How a property's logarithm departs from the background.

    `source` names the estimate: "inversion", which is `share` of the relative impedance, or
    "multiattribute", which is the `regression`.
    """

    share: float
    regression: Regression | None = None
    source: str = "inversion"

    @property
    def needs(self) -> set[str]:
        """The attributes that `apply` reads."""
        if self.source == "inversion" or self.regression is None:
            return {"relative_impedance"}
        return set(self.regression.needs)

    def apply(self, log_background: np.ndarray, attributes: AttributeVolumes) -> np.ndarray:
        """Velocity in m/s or density in kg/m3, from the logarithm of its background model."""
        if self.source == "inversion":
            assert attributes.relative_impedance is not None
            values = self.share * attributes.relative_impedance
            values += log_background
            return np.exp(values, out=values)
        assert self.regression is not None
        predicted = self.regression.predict({n: attributes[n] for n in self.regression.needs})
        departure, start = np.zeros_like(log_background), attributes.traces.vertical_axis.start
        np.copyto(departure[:, start:], predicted, where=np.isfinite(predicted))
        return np.exp(log_background + departure)


def limestone_porosity(density: np.ndarray, brine_density: float) -> np.ndarray:
    """The porosity of a limestone of this density: the method that reads it is for carbonates."""
    return density_porosity(density, MINERALS["calcite"].density, brine_density)


def fit(
    wells: Sequence[WellInTime],
    departures: Sequence[np.ndarray],
    attributes: Sequence[AttributeVolumes],
    share: float,
    options: PropertyOptions,
) -> PropertyFit:
    """Regress each well's departure, ln log minus ln background, on the attributes along it."""
    samples = []
    for well, departure, volumes in zip(wells, departures, attributes, strict=True):
        start = well.traces.vertical_axis.start
        target = np.where(np.isfinite(well.amplitude), departure, np.nan)[start:]
        if np.isfinite(target).sum() >= _FEWEST_SAMPLES:
            names = {"relative_impedance", *(options.attributes or ATTRIBUTES)}
            curves = {name: well.along(volumes[name]) for name in sorted(names)}
            samples.append((curves, target, well.group))
    if not samples:
        return PropertyFit(share)
    step = wells[0].traces.vertical_axis.step
    regression = fit_stepwise(
        [WellSamples(_only(curves, options.attributes), t, group) for curves, t, group in samples],
        max_attributes=options.max_attributes or len(samples),
        operator=2 * round(options.operator / step / 2) + 1,
        nonlinear=options.nonlinear,
    )
    errors = np.concatenate([t - share * curves["relative_impedance"] for curves, t, _ in samples])
    # One well cannot show that a regression holds away from it.
    wins = len({group for *_, group in samples}) > 1
    wins &= regression.validation_error < _LARGEST_ERROR_RATIO * np.sqrt(np.nanmean(errors**2))
    source = (
        options.source if options.source != "auto" else "multiattribute" if wins else "inversion"
    )
    return PropertyFit(share, regression, source)


def _only(curves: Mapping[str, np.ndarray], names: Sequence[str] | None) -> dict[str, np.ndarray]:
    return {name: curves[name] for name in names or curves}
