"""What all four inversions must do."""

import numpy as np
import pytest
from scipy import ndimage
from sklearn.linear_model import Lasso

from ppred.errors import InputError
from ppred.seismic import inversion
from ppred.seismic.wavelets import ricker, rotate_phase, synthetic

STEP, SAMPLES, LOW_CUT = 0.004, 400, 8.0
KINDS = ["model_based", "band_limited", "coloured", "sparse_spike"]
RICKER = ricker(25, STEP, 0.16)
RANDOM = np.random.default_rng(0)
# Blocky beds about 30 ms thick.
TRUTH = 15.5 + np.take_along_axis(
    RANDOM.normal(0, 0.08, (24, SAMPLES)), np.cumsum(RANDOM.random((24, SAMPLES)) < 0.13, 1), 1
)
BACKGROUND = ndimage.gaussian_filter1d(TRUTH, 0.187 / LOW_CUT / STEP)  # halved at the low cut
NOISE = RANDOM.normal(size=TRUTH.shape) * synthetic(TRUTH, RICKER).std() / 8
INNER = np.s_[4:, 30:-30]  # the first four traces stand for wells


def made(kind, phase=0):
    wavelet = rotate_phase(RICKER, phase)
    data = synthetic(TRUTH, wavelet) + NOISE
    forward = inversion.forward_matrix(wavelet, [0], SAMPLES)
    if kind == "model_based":
        return inversion.ModelBased.build(forward, 0.005), data
    if kind == "band_limited":
        return inversion.BandLimited.build(wavelet, STEP, LOW_CUT), data
    if kind == "sparse_spike":
        return inversion.SparseSpike.build(forward, STEP, LOW_CUT), data
    operator = inversion.coloured_operator(data, TRUTH[:4], STEP, LOW_CUT)
    return inversion.Coloured.build(operator, phase), data


@pytest.mark.parametrize("phase", [0, 60, 180])
@pytest.mark.parametrize("kind", KINDS)
def test_known_beds_are_recovered_at_their_true_size(kind, phase):
    operator, data = made(kind, phase)
    found = (operator(data, BACKGROUND) - BACKGROUND)[INNER].ravel()
    detail = (TRUTH - BACKGROUND)[INNER].ravel()
    assert np.corrcoef(found, detail)[0, 1] > (0.75 if kind == "band_limited" else 0.85)
    assert found @ detail / (found @ found) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("kind", KINDS)
def test_dead_traces_stay_dead_and_a_mute_gives_the_background(kind):
    operator, data = made(kind)
    whole = operator(data, BACKGROUND)
    data[0], data[1, :200] = np.nan, np.nan
    given = data.astype(np.float32)
    found = operator(given, BACKGROUND)
    np.testing.assert_array_equal(given, data.astype(np.float32))
    assert found.dtype == np.float32 and np.isnan(found[0]).all()
    np.testing.assert_allclose(found[2:], whole[2:], atol=1e-5)
    np.testing.assert_allclose(found[1, :140], BACKGROUND[1, :140], atol=0.01)
    np.testing.assert_allclose(found[1, 270:], whole[1, 270:], atol=0.02)


@pytest.mark.parametrize("kind", KINDS)
def test_a_trace_gives_the_same_alone_as_in_a_block(kind):
    operator, data = made(kind)
    block = operator(data.reshape(4, 6, -1), BACKGROUND.reshape(4, 6, -1))
    np.testing.assert_allclose(operator(data[7], BACKGROUND[7]), block[1, 1], atol=1e-4)


def test_sparse_spike_reaches_the_minimum_that_a_lasso_does():
    forward = inversion.forward_matrix(RICKER, [0], 150)
    design = forward @ np.tri(150)
    trace = forward @ TRUTH[0, :150] + NOISE[0, :150]
    penalty = 0.1 * np.sqrt(np.mean((trace @ design) ** 2))
    lasso = Lasso(penalty / 150, fit_intercept=False, max_iter=50_000).fit(design, trace)
    ours = inversion.SparseSpike.build(forward, STEP, LOW_CUT, 0.1).steps(np.float32([trace]))[0]

    def cost(steps):
        return np.sum((trace - design @ steps) ** 2) / 2 + penalty * np.abs(steps).sum()

    assert cost(ours) == pytest.approx(cost(lasso.coef_), rel=0.02)
    assert np.mean(ours == 0) > 0.6


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: inversion.BandLimited.build(RICKER, STEP, 0), "low cut"),
        (lambda: inversion.SparseSpike.build(np.eye(9), STEP, 8, 0), "sparsity"),
        (lambda: inversion.coloured_operator(NOISE, [], STEP, 8), "needs a well"),
        (lambda: inversion.ModelBased.build(np.zeros((9, 9)), 0.01), "wavelet is zero"),
    ],
)
def test_what_cannot_be_inverted_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
