"""Zones: intervals with their own coefficients, fluid, or treatment."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ppred.io.config import Density, Length, Model
from ppred.stages.property_volumes import PropertyVolumes

Bound = Annotated[Length | str | None, Field(union_mode="left_to_right")]


class Zone(Model):
    """An interval. Where zones overlap, the one listed last holds."""

    top: Bound = None
    """A horizon's name (a top's, with logs alone) or a depth below sea level. Default: surface."""
    base: Bound = None
    """The same for its base. Default: the end of the data."""
    treatment: Literal["fit", "shared", "bridge", "mask"] = "fit"
    """fit: its own coefficients; shared: those of the rest; bridge: overpressure is drawn
    straight across it, as for salt; mask: no pressure is given."""
    biot: Annotated[float, Field(gt=0, le=1)] | None = None
    """Biot's coefficient. Default: stages.pressure.biot."""
    mechanism: Literal["auto", "loading", "unloading"] = "auto"
    """Whether the unloading relations may leave the loading curve here."""
    centroid: bool = False
    """A connected reservoir: its water has one overpressure everywhere."""
    contact: Length | None = None
    """Depth below sea level of the hydrocarbon-water contact; buoyancy is added above it."""
    fluid_density: Annotated[Density, Field(gt=0, lt=1100)] | None = None
    """Density of the hydrocarbon in place."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.contact is None) != (self.fluid_density is None):
            raise ValueError("buoyancy needs both contact and fluid_density. Add the other.")
        if isinstance(self.top, float) and isinstance(self.base, float) and self.top >= self.base:
            raise ValueError("top must be above base. Depths are positive down.")
        return self


def inside(zone: Zone, rock: PropertyVolumes) -> np.ndarray:
    """True for the samples of a zone."""
    vertical_axis, mask = rock.traces.vertical_axis, rock.traces.in_rock.copy()
    for bound, side in ((zone.top, np.greater_equal), (zone.base, np.less)):
        if isinstance(bound, str):
            times = rock.traces.horizon_times[:, 1 + vertical_axis.strata.names.index(bound), None]
            mask &= side(vertical_axis.twt.astype(np.float32), times)
        elif bound is not None:
            mask &= side(rock.tvdss, bound)
    return mask


def zone_numbers(zones: Mapping[str, Zone], rock: PropertyVolumes) -> np.ndarray:
    """Each sample's zone, counted from one; zero outside them all."""
    numbers = np.zeros(rock.traces.level.shape, np.int16)
    for number, zone in enumerate(zones.values(), 1):
        np.copyto(numbers, number, where=inside(zone, rock))
    return numbers
