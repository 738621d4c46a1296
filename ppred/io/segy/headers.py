"""Reading the trace headers: a sample of them to choose from, then the chosen fields of all."""

from dataclasses import dataclass

import numpy as np
from segyio import TraceField as Byte

from ppred.errors import InputError
from ppred.io.segy.file import HEADER_SIZE, SegyFile
from ppred.io.segy.samples import FORMATS, IBM, IEEE, float_format
from ppred.io.segy.spec import SegySpec
from ppred.units import to_base

Pair = tuple[int, int]

FIELD_RECORD, CDP, OFFSET = Byte.FieldRecord, Byte.CDP, Byte.offset
TRACE_KIND, COORDINATE_KIND = Byte.TraceIdentificationCode, Byte.CoordinateUnits
SCALAR, TIME_SCALAR = Byte.SourceGroupScalar, Byte.ScalarTraceHeader
LAG, DELAY = Byte.LagTimeA, Byte.DelayRecordingTime
SAMPLES, INTERVAL = Byte.TRACE_SAMPLE_COUNT, Byte.TRACE_SAMPLE_INTERVAL
STANDARD_NUMBERS, CDP_XY = (Byte.INLINE_3D, Byte.CROSSLINE_3D), (Byte.CDP_X, Byte.CDP_Y)
SOURCE_XY, GROUP_XY = (Byte.SourceX, Byte.SourceY), (Byte.GroupX, Byte.GroupY)
DEAD, DUMMY = 2, 3

_RUNS, _RUN_LENGTH = 64, 128


def scaled(values: np.ndarray | float, scalar: np.ndarray | float) -> np.ndarray:
    """Apply a SEG-Y scalar: it multiplies if positive, divides if negative, and 0 means 1."""
    size = np.where(scalar == 0, 1.0, np.abs(np.asarray(scalar, float)))
    return np.where(np.less(scalar, 0), values / size, values * size)


@dataclass(frozen=True)
class Headers:
    """The headers of some traces."""

    file: SegyFile
    spec: SegySpec
    raw: np.ndarray

    def __len__(self) -> int:
        return len(self.raw)

    def field(self, byte: int, kind: str = "i4") -> np.ndarray:
        return self.file.field(self.raw, byte, kind)

    def pair(self, pair: Pair, kind: str = "i4") -> np.ndarray:
        """(traces, 2)."""
        return np.column_stack([self.field(byte, kind) for byte in pair])

    def varies(self, byte: int) -> bool:
        values = self.field(byte)
        return bool((values != values[0]).any())

    @property
    def xy_unit(self) -> str:
        return self.spec.xy_unit or ("ft" if self.file.in_feet else "m")

    def points(self, pair: Pair) -> np.ndarray:
        """(traces, 2): x and y in metres."""
        values = self.pair(pair)
        # Some systems store floats here. As integers these would lie off the Earth, in x and y.
        as_floats = self.pair(pair, "f4")
        with np.errstate(invalid="ignore"):
            floats = ((as_floats > 1e4) & (as_floats < 1e8)).all(axis=1, keepdims=True)
            values = np.where(floats, as_floats, values)
        scalar = self.spec.coordinate_scalar or self.field(SCALAR, "i2")[:, None]
        return to_base(scaled(values, scalar), self.xy_unit, "length")

    def delays(self) -> np.ndarray:
        """The first sample's time in ms, or its depth."""
        scalar = self.field(TIME_SCALAR, "i2")
        # Revision 0 left these bytes free, so only a power of ten is taken for a scalar.
        valid = np.isin(np.abs(scalar), (10, 100, 1000, 10000))
        return scaled(self.field(DELAY, "i2"), np.where(valid, scalar, 1))


def live_traces(file: SegyFile, spec: SegySpec, traces: np.ndarray) -> np.ndarray:
    """Which of (traces, trace size) bytes are neither flagged dead nor empty."""
    kind = file.field(traces, TRACE_KIND, "i2")
    live = (kind != DEAD) & (kind != DUMMY)
    size = file.sample_size
    middle = file.header_size + file.samples // 2 * size

    def empty(raw: np.ndarray) -> np.ndarray:
        values = file.values(raw)
        return (np.isnan(values) | ((values == 0) & (not spec.keep_zero_traces))).all(axis=1)

    # A few samples clear nearly every trace, so the scan need not decode the file.
    doubtful = np.flatnonzero(live & empty(traces[:, middle : middle + 2 * size].copy()))
    for group in np.array_split(doubtful, 1 + len(doubtful) * file.trace_size // 2**20):
        live[group] = ~empty(traces[group, file.header_size :])
    return live


def sample_headers(file: SegyFile, spec: SegySpec, key: str) -> Headers:
    """The headers of the live traces in runs spread through the file; of all, if they are few."""
    numbers = np.arange(min(file.count, _RUNS * _RUN_LENGTH))
    if file.count > len(numbers):
        # Uneven gaps, lest every run fall on the same crosslines.
        places = (np.arange(_RUNS) / (_RUNS - 1)) ** 1.1 * (file.count - _RUN_LENGTH)
        numbers = np.unique(places.astype(np.int64)[:, None] + np.arange(_RUN_LENGTH))
    headers, words = [], []
    for _, traces in file.fetch(numbers):
        live = np.flatnonzero(live_traces(file, spec, traces))
        headers.append(traces[live, :HEADER_SIZE])
        words.append(traces[live[:: max(1, len(numbers) // 32)][:32], file.header_size :])
    if not sum(map(len, headers)):
        headers = [
            t[live_traces(file, spec, t), :HEADER_SIZE][:_RUN_LENGTH] for _, t in file.sweep()
        ]
    if not sum(map(len, headers)):
        raise InputError(
            f"{file.path}: every trace is flagged dead or holds only zeros. If zeros are its "
            f"data, set {key}.keep_zero_traces: true."
        )
    if file.code in (IBM, IEEE) and not spec.sample_format:
        found = float_format(np.concatenate(words).view(file.order + "u4"))
        if found not in (None, file.code):
            raise InputError(
                f"{file.path}: the header says {FORMATS[file.code].name}s, but the samples look "
                f"like {FORMATS[IBM + IEEE - file.code].name}s. Set {key}.sample_format to ibm "
                "or ieee."
            )
    return Headers(file, spec, np.concatenate(headers))
