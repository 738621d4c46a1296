"""The layout of a SEG-Y file, and access to its traces by number.

segyio is not used here: its handles do not pickle, it holds the GIL, it scans one header field a
pass, and it fills in a missing sample interval in silence.
"""

import mmap
import string
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import FileIO
from pathlib import Path

import numpy as np

from ppred.errors import InputError
from ppred.io.segy.samples import FORMATS, IBM, IEEE, decode
from ppred.io.segy.spec import SegySpec

TEXT_SIZE, FILE_HEADER_SIZE, HEADER_SIZE = 3200, 3600, 240
MAX_SAMPLES = 1_000_000
MAX_TRACES = 500_000_000
_MAX_TEXT_HEADERS = 1000
_READ_SIZE = 2**19  # stays in the processor's cache until it is decoded
_MAP_SIZE = 2**26  # bounds the resident memory of a scan
_PLAIN = set(string.ascii_letters + string.digits + " ")


@dataclass(frozen=True)
class SegyFile:
    """What the file headers say. Holds no open handle."""

    path: Path
    size: int
    text: str
    order: str
    """">" for big-endian, "<" for little-endian."""
    revision: int
    code: int
    samples: int
    interval: float
    """As stored: microseconds, or thousandths of the depth unit."""
    in_feet: bool
    start: int
    """Where the first trace begins."""
    header_size: int
    count: int
    null: float | None

    @property
    def sample_size(self) -> int:
        return FORMATS[self.code].size

    @property
    def trace_size(self) -> int:
        return self.header_size + self.samples * self.sample_size

    def field(self, headers: np.ndarray, byte: int, kind: str = "i4") -> np.ndarray:
        """The numbers that start at `byte`, counted from 1, in (traces, 240) header bytes."""
        stored = np.dtype(self.order + kind)
        return headers[:, byte - 1 : byte - 1 + stored.itemsize].view(stored)[:, 0].astype(kind)

    def values(self, raw: np.ndarray) -> np.ndarray:
        """Sample bytes (traces, n * size) as float32."""
        out = np.empty((len(raw), raw.shape[1] // self.sample_size), np.float32)
        decode(raw, self.code, self.order, self.null, out)
        return out

    def sweep(self) -> Iterator[tuple[int, np.ndarray]]:
        """Every trace as bytes, in groups: the first one's number, and (traces, trace size).

        The groups are mapped rather than read, so only the bytes that are looked at cost time.
        A group's memory is given back when the last reference to it goes.
        """
        step = max(1, _MAP_SIZE // self.trace_size)
        with self._open() as file:
            for first in range(0, self.count, step):
                count = min(step, self.count - first)
                start = self.start + first * self.trace_size
                lead = start % mmap.ALLOCATIONGRANULARITY
                size = lead + count * self.trace_size
                view = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ, offset=start - lead)
                yield first, np.frombuffer(view, np.uint8, offset=lead).reshape(count, -1)

    def fetch(self, traces: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """These traces as bytes, in groups: their places in `traces`, and (traces, trace size).

        Negative numbers are passed over. Each group overwrites the one before.
        """
        places = np.argsort(traces, kind="stable")[np.count_nonzero(traces < 0) :]
        step = max(1, _READ_SIZE // self.trace_size)
        buffer = np.empty((min(step, len(places)), self.trace_size), np.uint8)
        with self._open() as file:
            for group in (places[i : i + step] for i in range(0, len(places), step)):
                numbers = traces[group]
                breaks = (np.flatnonzero(np.diff(numbers) != 1) + 1).tolist()
                for begin, end in zip([0, *breaks], [*breaks, len(group)], strict=True):
                    file.seek(self.start + int(numbers[begin]) * self.trace_size)
                    self._fill(file, buffer[begin:end].data.cast("B"))
                yield group, buffer[: len(group)]

    def read(self, traces: np.ndarray, samples: range) -> np.ndarray:
        """Float32 (traces, samples). A negative trace number gives NaN."""
        out = np.empty((len(traces), len(samples)), np.float32)
        out[traces < 0] = np.nan
        if not samples:
            return out
        begin = self.header_size + samples[0] * self.sample_size
        end = self.header_size + (samples[-1] + 1) * self.sample_size
        for places, raw in self.fetch(traces):
            if samples.step == 1 and (np.diff(places) == 1).all():
                target = out[places[0] : places[-1] + 1]
                decode(raw[:, begin:end], self.code, self.order, self.null, target)
            else:
                out[places] = self.values(raw[:, begin:end])[:, :: samples.step]
        return out

    @contextmanager
    def _open(self) -> Iterator[FileIO]:
        with _opened(self.path) as file:
            if file.seek(0, 2) != self.size:
                raise InputError(f"{self.path} changed while it was being read. Run again.")
            yield file

    def _fill(self, file: FileIO, target: memoryview) -> None:
        while len(target):  # a network disk may give fewer bytes than were asked for
            if not (got := file.readinto(target)):
                raise InputError(f"{self.path} changed while it was being read. Run again.")
            target = target[got:]


@contextmanager
def _opened(path: Path) -> Iterator[FileIO]:
    try:
        file = FileIO(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    with file:
        yield file


def _text(block: bytes) -> str:
    """A text header, whether EBCDIC or ASCII, as lines."""
    text = max((block.decode(c) for c in ("latin-1", "cp037")), key=_plain_characters)
    text = "".join(character if character.isprintable() else " " for character in text)
    return "\n".join(text[i : i + 80].rstrip() for i in range(0, len(text), 80)).rstrip()


def _plain_characters(text: str) -> int:
    return sum(character in _PLAIN for character in text)


def _byte_order(head: bytes, path: Path) -> str:
    if head[3296:3300] == b"\2\1\4\3":  # its two-byte fields would pass for little-endian
        raise InputError(f"{path}: its bytes are swapped in pairs. Export it again as big-endian.")
    for order in "><":
        (code,) = struct.unpack_from(order + "H", head, 3224)
        if code in FORMATS:
            return order
        if code == 4:
            raise InputError(
                f"{path}: its samples are fixed-point with gain (format 4), which is obsolete. "
                "Export it again with IEEE floats."
            )
    raise InputError(
        f"{path} is not SEG-Y: bytes 3225-3226 name no sample format. If it is compressed, unpack "
        "it; if it is ZGY, VDS or Seismic Unix, export it as SEG-Y."
    )


def _end_of_text(file: FileIO, declared: int, revision: int, path: Path) -> int:
    """Where the extended text headers end."""
    file.seek(FILE_HEADER_SIZE)
    if declared == -1:
        for _ in range(_MAX_TEXT_HEADERS):
            if "endtext" in "".join(_text(file.read(TEXT_SIZE)).lower().split()):
                return file.tell()
        raise InputError(f"{path}: its extended text headers have no EndText. Export it again.")
    # Before revision 1 the count's bytes were free for any use, so look for the text itself.
    if declared > 0 and (revision or _plain_characters(_text(file.read(240))) > 0):
        return FILE_HEADER_SIZE + declared * TEXT_SIZE
    return FILE_HEADER_SIZE


def read_layout(spec: SegySpec) -> SegyFile:
    """Read the file headers, and check that whole traces fill the rest of the file."""
    path = spec.path
    with _opened(path) as file:
        head = file.read(FILE_HEADER_SIZE)
        size = file.seek(0, 2)
        if size < FILE_HEADER_SIZE:
            raise InputError(
                f"{path} is truncated or not SEG-Y: it has {size:,} bytes, and the headers alone "
                "take 3,600. Copy or export it again."
            )
        order = _byte_order(head, path)

        def number(byte: int, kind: str = "H") -> int:
            return struct.unpack_from(order + kind, head, byte - 1)[0]

        # Little-endian writers differ on whether the revision is two bytes or one swapped word.
        revision = max(head[3500:3502]) if max(head[3500:3502]) <= 2 else 0
        start = _end_of_text(file, number(3505, "h"), revision, path)
        samples, interval, header_size, end = number(3221), number(3217), HEADER_SIZE, size
        if revision == 2:
            samples, interval = number(3269, "I") or samples, number(3273, "d") or interval
            extra = number(3507, "I") if number(3507, "I") < 2**16 else 0
            header_size *= 1 + (extra or number(3507))
            start = number(3521, "Q") or start
            end -= max(0, number(3529, "i")) * TEXT_SIZE
        elif (end - start) % (header_size + samples * FORMATS[number(3225)].size) and (
            (end - FILE_HEADER_SIZE) % (header_size + samples * FORMATS[number(3225)].size) == 0
        ):
            start = FILE_HEADER_SIZE
        if start + header_size > end:
            raise InputError(f"{path} holds headers but no traces. Copy or export it again.")
        file.seek(start + 114)
        (in_trace,) = struct.unpack(order + "H", file.read(2))
    code = {"ibm": IBM, "ieee": IEEE, None: number(3225)}[spec.sample_format]
    samples, count = _fit_traces(path, end - start, header_size, code, (samples, in_trace))
    if revision == 2 and number(3513, "Q") > count:
        raise InputError(
            f"{path} is truncated: it holds {count:,} of the {number(3513, 'Q'):,} traces that its "
            "header lists. Copy or export it again."
        )
    text, feet = _text(head[:TEXT_SIZE]), number(3255) == 2
    return SegyFile(
        path, size, text, order, revision, code, samples, interval, feet, start, header_size,
        count, spec.null,
    )  # fmt: skip


def _fit_traces(
    path: Path, room: int, header_size: int, code: int, stated: tuple[int, int]
) -> tuple[int, int]:
    """Samples a trace and the trace count. Cropping tools often update only one of the headers."""
    counts = [samples for samples in stated if samples]
    if not counts:
        raise InputError(f"{path}: no header gives the number of samples. Export it again.")
    if counts[0] > MAX_SAMPLES:
        raise InputError(f"{path}: {counts[0]:,} samples a trace; the limit is {MAX_SAMPLES:,}.")
    sizes = [header_size + samples * FORMATS[code].size for samples in counts]
    for samples, size in zip(counts, sizes, strict=True):
        if room % size == 0:
            if room // size > MAX_TRACES:
                raise InputError(f"{path}: {room // size:,} traces; the limit is {MAX_TRACES:,}.")
            return samples, room // size
    raise InputError(
        f"{path} is truncated, or its traces differ in length: after {room // sizes[0]:,} traces "
        f"of {counts[0]:,} samples, {room % sizes[0]:,} bytes are left. Copy it again, or export "
        "it with a fixed trace length."
    )
