"""Cubes on their own grids (processing velocity, a user's cubes), brought onto a set of traces."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ppred.errors import InputError
from ppred.io.segy.spec import Domain
from ppred.io.volumes import VelocityPicks, Volume
from ppred.seismic.dix import interval_velocity
from ppred.seismic.gaps import bridge_gaps, bridge_in_place
from ppred.seismic.resample import integral, look_up, positions_of
from ppred.seismic.velocity_kinds import MEAN_POWERS, VelocityKind, mean_velocity_in_time
from ppred.stages.data.traces import Traces, pseudo_depth, time_to_surface
from ppred.stages.depth_conversion import integrated_depth
from ppred.units import FOOT, known_units, to_base
from ppred.warning import warn
from ppred.wells.travel_times import SlownessProfile

# The median of a whole cube, in the unit system.
_PLAUSIBLE = {"velocity": (1400, 6000), "density": (1400, 3000), "impedance": (2e6, 1.9e7)}
_FASTEST_TOP = 4500.0  # m/s at the top of a cube: sea water in ft/s is over 4,700
_FAR = 1000.0  # m beyond a cube's edge
_SEABED_SMEAR = 0.03  # s over which a velocity model mixes water and rock


@dataclass(frozen=True, eq=False)
class _OnOtherAxis:
    """A volume's traces on another vertical axis."""

    volume: Volume
    axis: np.ndarray
    domain: Domain

    def around(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, sparse.csr_array, np.ndarray]:
        return self.volume.around(x, y)


@dataclass(frozen=True, eq=False)
class ExternalCube:
    """A cube of one `quantity`, whose samples times `scale` are in the unit system.

    `key` is its place in the study. RMS and average velocities are converted to interval
    velocities, to a resolution of `smoothing` s. A `trusted` cube is not held against the wells.
    """

    volume: Volume
    label: str
    quantity: str
    key: str
    scale: float = 1.0
    kind: VelocityKind = "interval"
    smoothing: float = 0.2
    trusted: bool = False

    @property
    def axis(self) -> np.ndarray:
        """The cube's own axis, in s or m."""
        return self.volume.axis

    @property
    def domain(self) -> Domain:
        """The domain of that axis."""
        return self.volume.domain

    @property
    def is_picks(self) -> bool:
        """Whether the values come from a table or cards, which have other keys than a cube."""
        return isinstance(self.volume, VelocityPicks)

    @property
    def unit_key(self) -> str:
        """The study's key for the unit of the values."""
        return f"{self.key}.{'units.velocity' if self.is_picks else 'unit'}"

    def on_axis(self, domain: Domain, factor: float) -> "ExternalCube":
        """The same samples, with their axis multiplied by `factor` and taken to be in `domain`."""
        return replace(self, volume=_OnOtherAxis(self.volume, self.axis * factor, domain))

    def checked(self, unit: str | None, sample_traces: Traces) -> "ExternalCube":
        """In `unit`, after a look at whether its values and its place make sense."""
        cube = replace(self, scale=to_base(1.0, unit, self.quantity)) if unit else self
        values, _, distance = self.volume.around(sample_traces.x, sample_traces.y)
        if distance.min() > _FAR:
            raise InputError(
                f"{self.label}: it lies {distance.min():,.0f} m from the seismic. "
                "Check that both have the same coordinates, or set its x_byte and y_byte."
            )
        if distance.max() > 100:
            warn(
                "cube_cover",
                f"{self.label} covers only part of the survey; its edge is carried up to "
                f"{distance.max():,.0f} m outward.",
            )
        live = values[values > 0]
        typical = (
            float(np.median(live))
            if live.size > 0.6 * np.count_nonzero(np.nan_to_num(values))
            else 0.0
        )
        low, high = _PLAUSIBLE[self.quantity]
        if not low <= typical * cube.scale <= high:
            units = known_units(self.quantity)
            likely = [u for u in units if low <= to_base(typical, u, self.quantity) <= high]
            fix = (
                f"They look like {likely[0]}: set {self.unit_key}." if likely else "Check the path."
            )
            raise InputError(
                f"{self.label}: its values (about {typical:,.4g}) are no {self.quantity} "
                f"in {unit or units[0]}. {fix}"
            )
        if self.quantity == "velocity" and not self.trusted:
            cube._refuse_feet(sample_traces)
        if self.kind != "interval":
            cube._check_conversion(sample_traces)
        return cube

    def _refuse_feet(self, sample_traces: Traces) -> None:
        """Under deep water, ft/s have the size of m/s in rock. But then so has the water."""
        values = self.native(sample_traces)
        top = float(np.nanmedian(bridge_gaps(values)[:, 0]))
        start = self.axis[0] if self.domain == "depth" else pseudo_depth(self.axis[0])
        if top > _FASTEST_TOP and start < np.median(sample_traces.surface) + _FAR:
            where = "in the sea" if sample_traces.vertical_axis.offshore else "near the ground"
            raise InputError(
                f"{self.label}: it begins at {top:,.0f} m/s, which is too fast {where}. In ft/s "
                f"that would be {top * FOOT:,.0f} m/s: set {self.unit_key}: ft/s. If it is right "
                f"as it stands, set {self.key}.trusted: true."
            )

    def _check_conversion(self, sample_traces: Traces) -> None:
        twt, values, _ = self.before_conversion(sample_traces)
        share = self._converted(twt, values, sample_traces)[1] / values.size
        if share > 0.1:
            raise InputError(
                f"{self.label}: as {'RMS' if self.kind == 'rms' else self.kind} velocities, "
                f"{share:.0%} of its samples give an interval velocity that no rock has. If they "
                f"are interval velocities, set {self.key}.kind: interval."
            )
        if share > 0.001:
            warn(
                "dix_limit",
                f"{self.label}: {share:.1%} of the Dix velocities were held at a limit. If it "
                f"holds interval velocities, set {self.key}.kind: interval.",
            )

    def native(self, traces: Traces) -> np.ndarray:
        """The cube's samples at the traces, on its own axis."""
        samples, weights, _ = self.volume.around(traces.x, traces.y)
        if not (samples > 0).all():  # zero is how a cube says "no value"
            samples = np.where(samples > 0, samples, np.nan)
        return (weights @ samples) * np.float32(self.scale)

    def before_conversion(self, traces: Traces) -> tuple[np.ndarray, np.ndarray, bool]:
        """An axis, the samples on it, and whether it is in depth. Mean velocities are in time."""
        axis, values, in_depth = self.axis, self.native(traces), self.domain == "depth"
        if in_depth and self.kind != "interval":
            return *mean_velocity_in_time(axis, values, self.kind), False
        return axis, values, in_depth

    def _converted(
        self, twt: np.ndarray, values: np.ndarray, traces: Traces
    ) -> tuple[np.ndarray, int]:
        datum, upper = traces.vertical_axis.datum, traces.vertical_axis.upper_velocity
        top = np.maximum(time_to_surface(traces.surface, datum, upper), 0)
        return interval_velocity(twt, values, self.smoothing, top, upper, MEAN_POWERS[self.kind])

    def _on_own_axis(self, traces: Traces) -> tuple[np.ndarray, np.ndarray, bool]:
        axis, values, in_depth = self.before_conversion(traces)
        if self.kind != "interval":
            values = self._converted(axis, values, traces)[0]
        return axis, values, in_depth

    def profile(self, trace: Traces) -> SlownessProfile:
        """A velocity cube's interval slowness against depth, at a single trace."""
        axis, velocity, in_depth = self._on_own_axis(trace)
        if not np.isfinite(velocity).any():
            return SlownessProfile(np.array([0.0, 1.0]), np.array([np.nan]))
        depth = axis if in_depth else _other_domain(axis, velocity, False, trace)[0].astype(float)
        slowness = 2 / (velocity[0, 1:] + velocity[0, :-1])
        return SlownessProfile(depth - trace.vertical_axis.datum, slowness.astype(float))

    def on(self, traces: Traces) -> np.ndarray:
        """The values on the traces' own axis, NaN beyond the cube's ends."""
        vertical_axis = traces.vertical_axis
        axis, values, in_depth = self._on_own_axis(traces)
        depth = pseudo_depth(vertical_axis.twt) + vertical_axis.datum
        wanted = depth if vertical_axis.stretched else vertical_axis.twt
        if in_depth == vertical_axis.stretched:
            return look_up(values, positions_of(axis, wanted))
        if self.quantity == "velocity":
            return look_up(
                values, positions_of(_other_domain(axis, values, in_depth, traces), wanted)
            )
        # A depth cube on time traces; `open_survey` has made sure that there is a velocity.
        depth = (
            integrated_depth(traces, np.exp(traces["log_processing_velocity"]))
            + vertical_axis.datum
        )
        return look_up(values, positions_of(axis, depth))


def log_processing_velocity(traces: Traces) -> np.ndarray:
    """ln of the processing velocity in rock, held up to the surface and down past its end."""
    values, smeared = traces["processing_velocity"].copy(), traces.upper_burial_time(_SEABED_SMEAR)
    np.copyto(values[:, : smeared.shape[1]], np.nan, where=smeared < _SEABED_SMEAR)
    return np.log(bridge_in_place(values), out=values)


def _other_domain(
    axis: np.ndarray, velocity: np.ndarray, in_depth: bool, traces: Traces
) -> np.ndarray:
    """The time of each sample of a velocity cube in depth, or the depth of one in time."""
    vertical_axis = traces.vertical_axis
    filled, step = bridge_gaps(velocity), axis[1] - axis[0]
    surface_depth = traces.surface[:, None] + vertical_axis.datum
    surface_time = time_to_surface(
        traces.surface[:, None], vertical_axis.datum, vertical_axis.upper_velocity
    )
    rate = 2 / filled if in_depth else filled / 2
    own, other = (surface_depth, surface_time) if in_depth else (surface_time, surface_depth)
    converted = integral(rate, step)
    converted += other - look_up(converted, (own - axis[0]) / step)
    converted += np.maximum(axis[0] - own, 0) * rate[:, :1]  # the cube begins below the surface
    return converted
