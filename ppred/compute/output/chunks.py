"""Writes the chunks of a Zarr array as plain files.

zarr writes the metadata and reads the result. Tasks write the chunks themselves: it is faster (see
benchmarks/store.py), spares workers the import of zarr, and lets a run decide how files appear.
"""

import os
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numba import njit
from numcodecs import Blosc

CODEC = Blosc(cname="lz4", clevel=1, shuffle=Blosc.SHUFFLE, blocksize=2**18)
ROUNDING_ERROR = 2.0**-16
"""The largest relative error of `round_samples`."""
_LARGEST_ROUNDED = np.float32(1e38).view(np.uint32)


def round_samples(values: np.ndarray) -> np.ndarray:
    """Round float32 to 16 significant bits. The last byte becomes zero, and compresses away."""
    bits = np.require(values, requirements=["C", "W"]).view(np.uint32)
    return _rounded(bits.ravel()).view(np.float32).reshape(values.shape)


@njit(nogil=True, cache=True)
def _rounded(bits: np.ndarray) -> np.ndarray:
    rounded = np.empty_like(bits)
    for index in range(bits.size):
        own = bits[index]
        # The bits of an unusual NaN, or of the very largest numbers, would carry into other values.
        is_kept = np.uint32(own & 0x7FFFFFFF) >= _LARGEST_ROUNDED
        rounded[index] = own if is_kept else np.uint32((own + 0x80) & 0xFFFFFF00)
    return rounded


def chunk_path(array: Path, place: Sequence[int]) -> Path:
    """The file of the chunk at this place among the array's chunks."""
    return array / ".".join(map(str, place))


def encode_chunk(values: np.ndarray, shape: tuple[int, ...], rounded: bool) -> bytes:
    """The bytes of a chunk of `shape`. At the survey's edge it is filled out with NaN."""
    values = np.asarray(values, dtype=np.float32)
    if rounded:
        values = round_samples(values)
    if values.shape != shape:
        whole = np.full(shape, np.nan, dtype=np.float32)
        whole[tuple(map(slice, values.shape))] = values
        values = whole
    return CODEC.encode(np.ascontiguousarray(values, dtype="<f4"))


def write_whole(path: Path, content: bytes, scratch: Path) -> None:
    """Write a file that appears whole or not at all, and only while `scratch` exists."""
    draft = scratch / uuid.uuid4().hex
    draft.write_bytes(content)
    draft.replace(path)


def release_from_cache(path: Path) -> None:
    """Ask the system to write a file out, and to free the memory of what it has written already."""
    if hasattr(os, "posix_fadvise"):
        with suppress(OSError), path.open("rb", buffering=0) as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
