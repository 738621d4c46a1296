import numpy as np
import pytest
from pylops.avo.poststack import PoststackInversion, PoststackLinearModelling
from scipy import ndimage
from scipy.sparse.linalg import LinearOperator, cg

from ppred.errors import InputError
from ppred.seismic.inversion import ModelBased, forward_matrix
from ppred.seismic.wavelets import ricker, rotate_phase, synthetic

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")

SAMPLES = 100
WAVELET = rotate_phase(ricker(25, 0.004, 0.16), 40)  # lopsided, so a reversed one would show
FORWARD = forward_matrix(WAVELET, [0], SAMPLES)
SCALE = np.linalg.norm(FORWARD, 2) ** 2
LAPLACIAN = np.array([[0, 1, 0], [1, -4, 1], [0, 1, 0]])


def field(rows, columns):
    random = np.random.default_rng(0)
    truth = ndimage.gaussian_filter(random.normal(size=(rows, columns, SAMPLES)), (5, 5, 1.5))
    truth = 15.5 + 0.08 * truth / truth.std()
    data = synthetic(truth, WAVELET)
    data += random.normal(size=data.shape) * data.std() / 3
    return truth, ndimage.gaussian_filter1d(truth, 12), data


def rms(values):
    return np.sqrt(np.mean(values**2))


def with_pylops(data, background, **options):
    data, background = (np.moveaxis(cube, -1, 0).copy() for cube in (data, background))
    return np.moveaxis(PoststackInversion(data, WAVELET / 2, m0=background, **options)[0], 0, -1)


def test_the_forward_matrix_is_that_of_pylops_and_gives_the_synthetic():
    theirs = PoststackLinearModelling(WAVELET / 2, SAMPLES, explicit=True).todense()
    np.testing.assert_allclose(FORWARD, theirs, atol=1e-12)
    log = field(1, 1)[0].ravel()
    np.testing.assert_allclose(FORWARD @ log, synthetic(log, WAVELET), atol=1e-12)


def test_each_reflector_gets_the_wavelet_of_its_own_time():
    high, low = ricker(40, 0.004, 0.16), ricker(15, 0.004, 0.16)
    forward = forward_matrix(np.array([high, low]), [50, 150], 200)
    for time, wavelet in ((30, high), (100, (high + low) / 2), (170, low)):
        log = (np.arange(200) > time) + 0.5 * (np.arange(200) == time)
        np.testing.assert_allclose(forward @ log, synthetic(log, wavelet), atol=0.002)


@pytest.mark.parametrize("damping", [1e-4, 1e-2])
def test_trace_by_trace_it_matches_pylops(damping):
    _, background, data = field(4, 5)
    inversion = ModelBased.build(FORWARD, damping)
    assert inversion.scale == pytest.approx(SCALE, rel=2e-3)
    theirs = with_pylops(data, background, explicit=True, epsI=damping * inversion.scale)
    np.testing.assert_allclose(inversion(data, background), theirs, atol=2e-4)


def iterated(data, background, damping, smoothing):
    """The departure from the background, by conjugate gradients on PyLops' operator."""
    modelling = PoststackLinearModelling(WAVELET / 2, SAMPLES, explicit=True).todense()
    gram, live = modelling.T @ modelling, np.isfinite(data)

    def normal(values):
        model = rough = values.reshape(data.shape)
        for _ in range(2):
            rough = ndimage.correlate(rough, LAPLACIAN[..., None], mode="reflect")
        return live * (model @ gram) + SCALE * (damping * model + smoothing * rough)

    right = np.nan_to_num(data - background @ modelling.T) @ modelling
    solved = cg(LinearOperator((data.size,) * 2, normal), right.ravel(), rtol=1e-5)[0]
    return solved.reshape(data.shape)


@pytest.mark.parametrize("shape", [(20, 18), (1, 60)])
def test_with_smoothing_it_matches_an_iterative_solve_of_the_same_problem(shape):
    _, background, data = field(*shape)
    exact = iterated(data, background, 0.003, 0.05)
    found = ModelBased.build(FORWARD, 0.003, 0.05)(data, background) - background
    assert rms(found - exact) < 0.02 * rms(exact)


def test_with_smoothing_it_agrees_with_pylops_and_is_no_farther_from_the_truth():
    truth, background, data = field(14, 14)
    ours = ModelBased.build(FORWARD, 0.001, 0.1)(data, background)
    theirs = with_pylops(data, background, epsR=np.sqrt(0.1 * SCALE), damp=np.sqrt(0.001 * SCALE))
    inner = np.s_[3:-3, 3:-3]  # PyLops leaves the edges free, and smooths the background too
    assert rms((ours - theirs)[inner]) < 0.1 * rms((theirs - background)[inner])
    assert rms(ours - truth) <= rms(theirs - truth)
    assert rms(ours - truth) < 0.7 * rms(ModelBased.build(FORWARD, 0.01)(data, background) - truth)


@pytest.mark.parametrize("smoothing", [0, 0.02, 1])
def test_a_block_with_its_halo_gives_what_the_whole_survey_does(smoothing):
    _, background, data = field(44, 40)
    data[20:23, 18], data[:4, :30] = np.nan, np.nan
    inversion = ModelBased.build(FORWARD, 0.01, smoothing)
    whole, halo = inversion(data, background), inversion.halo
    assert (halo > 0) == (smoothing > 0)
    for row, column in ((0, 0), (19, 17), (38, 5)):
        top, left = max(row - halo, 0), max(column - halo, 0)
        block = np.s_[top : row + 6 + halo, left : column + 6 + halo]
        part = inversion(data[block], background[block])[row - top :, column - left :]
        np.testing.assert_allclose(
            part[:6, :6], whole[row : row + 6, column : column + 6], atol=2e-5
        )


def test_dead_traces_do_not_dim_their_neighbours():
    _, background, data = field(12, 16)
    data[:, :6], data[8, 10] = np.nan, np.nan
    exact = iterated(data, background, 0.003, 0.05)[:, 6]
    found = ModelBased.build(FORWARD, 0.003, 0.05)(data, background) - background
    np.testing.assert_array_equal(np.isfinite(found), np.isfinite(data))
    assert rms(found[:, 6]) == pytest.approx(rms(exact), rel=0.05)
    assert rms(found[:, 6] - exact) < 0.1 * rms(exact)


def test_new_weights_give_what_a_new_build_does():
    _, background, data = field(5, 5)
    np.testing.assert_array_equal(
        ModelBased.build(FORWARD, 0.1).with_weights(0.01, 0.1)(data, background),
        ModelBased.build(FORWARD, 0.01, 0.1)(data, background),
    )


@pytest.mark.parametrize("weights", [(0, 0), (0.01, -1), (np.nan, 0)])
def test_unusable_weights_are_refused(weights):
    with pytest.raises(InputError, match="Give a damping"):
        ModelBased.build(FORWARD, *weights)
