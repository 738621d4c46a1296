"""The dynamic programming of a tie's lags (Viterbi, 1967)."""

import numpy as np
from numba import njit


@njit(nogil=True, cache=True)
def best_paths(
    real: np.ndarray,
    imaginary: np.ndarray,
    rotations: np.ndarray,
    strain_penalty: np.ndarray,
    shift_penalty: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """For each of the complex `rotations`, the best lag's number at each knot, and its score.

    `real` and `imaginary` are the match of each segment between two knots, as (segments, changes
    of lag along it, last lags). The changes run evenly about zero, in steps of one lag.
    `strain_penalty` is (changes, last lags), and `shift_penalty` is that of each lag at a knot.
    """
    segments, changes, lags = real.shape
    largest = changes // 2
    paths, scores = np.empty((len(rotations), segments + 1), np.int64), np.empty(len(rotations))
    chosen, best = np.empty((segments, lags), np.int32), np.empty(lags, np.float32)
    padded = np.zeros(lags + 2 * largest, np.float32)  # beyond the lags, the penalty is infinite
    score = padded[largest : largest + lags]
    # Plain loops throughout, since each operation on whole arrays takes a second to compile.
    for phase, rotation in enumerate(rotations):
        for lag in range(lags):
            score[lag] = -shift_penalty[lag]
        for segment in range(segments):
            for lag in range(lags):
                best[lag], chosen[segment, lag] = -np.inf, largest
            for change in range(changes):
                before = padded[2 * largest - change :]
                for lag in range(lags):
                    match = rotation.real * real[segment, change, lag]
                    match -= rotation.imag * imaginary[segment, change, lag]
                    total = match - strain_penalty[change, lag] + before[lag]
                    chosen[segment, lag] = change if total > best[lag] else chosen[segment, lag]
                    best[lag] = total if total > best[lag] else best[lag]
            for lag in range(lags):
                score[lag] = best[lag] - shift_penalty[lag]
        last = 0
        for lag in range(lags):
            last = lag if score[lag] > score[last] else last
        paths[phase, segments], scores[phase] = last, score[last]
        for segment in range(segments - 1, -1, -1):
            last -= chosen[segment, last] - largest
            paths[phase, segment] = last
    return paths, scores
