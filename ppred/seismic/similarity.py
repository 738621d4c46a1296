"""Similarity of neighbouring traces, which shows faults and the edges of channels."""

import numpy as np
from scipy import ndimage

from ppred.seismic.gaps import as_float

HALO = 1


def similarity(block: np.ndarray, step: float, window: float = 0.044) -> np.ndarray:
    """One for a trace that matches its neighbours, zero for one that is their opposite.

    For two pieces of trace `window` seconds long it is 1 − |a − b| / (|a| + |b|). Each pair is
    also tried one sample up and down, so that a gentle dip does not read as a break. The result
    is the mean over the live ones of the four neighbours in `block` (rows, columns, samples),
    and NaN where the trace is NaN or has no live neighbour.
    """
    block = as_float(block)
    known = np.isfinite(block)
    traces = np.where(known, block, 0)
    width = 2 * max(round(window / step / 2), 1) + 1

    def norm(values: np.ndarray) -> np.ndarray:
        # Summed directly: a running sum would carry a loud event's rounding into quiet samples.
        return np.sqrt(ndimage.correlate1d(values * values, np.ones(width), mode="constant"))

    size = norm(traces)
    holed = (known.any(-1) != known.all(-1)).any()
    total, count = np.zeros_like(traces), np.zeros(traces.shape, np.uint8)
    tiny = np.finfo(traces.dtype).tiny
    for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        unlike = np.ones_like(traces[one])
        for here, there in (
            (np.s_[..., :], np.s_[..., :]),
            (np.s_[..., 1:], np.s_[..., :-1]),
            (np.s_[..., :-1], np.s_[..., 1:]),
        ):
            a, b = traces[one][here], traces[other][there]
            if holed:  # a gap in one trace is no difference from the other
                a, b = a * known[other][there], b * known[one][here]
            distance = norm(a - b)
            sizes = norm(a) + norm(b) if holed else size[one][here] + size[other][there]
            distance /= sizes + tiny
            np.minimum(unlike[here], distance, out=unlike[here])
        both = known[one] & known[other]
        unlike *= both
        for side in (one, other):
            total[side] += unlike
            count[side] += both
    with np.errstate(invalid="ignore"):
        return 1 - total / count
