"""IBM hexadecimal floats."""

import sys

import numba
import numpy as np


def decode_ibm(raw: np.ndarray, order: str, out: np.ndarray) -> None:
    """Fill float32 `out` (traces, n) from `raw` (traces, 4 n) bytes."""
    swap = (order == ">") != (sys.byteorder == "big")
    _decode(np.ascontiguousarray(raw).view(np.uint32), swap, out)


@numba.njit(nogil=True, cache=True)
def _decode(words: np.ndarray, swap: bool, out: np.ndarray) -> None:
    for trace in range(words.shape[0]):
        for sample in range(words.shape[1]):
            word = words[trace, sample]
            if swap:
                word = np.uint32(
                    word >> 24 | (word >> 8) & 0xFF00 | (word & 0xFF00) << 8 | (word & 0xFF) << 24
                )
            # The value is fraction * 2**(4 * exponent - 280): build that power of two as a double.
            sign, exponent = np.int64(word >> 31), np.int64(word >> 24 & 0x7F)
            scale = np.int64(sign << 63 | (4 * exponent - 280 + 1023) << 52).view(np.float64)
            out[trace, sample] = np.int32(word & 0xFFFFFF) * scale
