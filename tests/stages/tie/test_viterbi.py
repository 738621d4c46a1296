from itertools import pairwise, product

import numpy as np
import pytest

from ppred.stages.tie.viterbi import best_paths


def test_the_best_path_is_that_of_trying_every_one():
    random, lags = np.random.default_rng(3), 6
    real, imaginary = random.normal(size=(2, 3, 5, lags)).astype("f4")
    starts = np.arange(lags) - np.arange(-2, 3)[:, None]
    strain = np.where((starts >= 0) & (starts < lags), random.random((5, 1)), np.inf).astype("f4")
    shift = random.random(lags).astype("f4")
    rotations = np.exp(1j * np.array([0.0, 2.0, -1.0])).astype("c8")

    def score(path, rotation):
        total = -shift[list(path)].sum()
        for segment, (first, last) in enumerate(pairwise(path)):
            if abs(last - first) > 2:
                return -np.inf
            at = (segment, last - first + 2, last)
            total += (rotation * (real[at] + 1j * imaginary[at])).real - strain[at[1:]]
        return total

    paths, scores = best_paths(real, imaginary, rotations, strain, shift)
    for rotation, path, found in zip(rotations, paths, scores, strict=True):
        best = max(product(range(lags), repeat=4), key=lambda own: score(own, rotation))
        assert tuple(path) == best
        assert found == pytest.approx(score(best, rotation), abs=1e-5)
