import numpy as np
import pytest

from ppred.synthetic.truth import sample_truth
from ppred.synthetic.velocities import ProcessingVelocity
from tests.synthetic.builders import tiny_earth

PERFECT = ("velocity.bias=0", "velocity.error=0")


def delivered_and_truth(*overrides):
    earth = tiny_earth("sand_shale", *overrides)
    velocity = ProcessingVelocity(earth)
    truth = sample_truth(earth, earth.columns(*velocity.survey.points()))
    return velocity, velocity.traces(slice(None)), truth


@pytest.mark.parametrize("seed", range(1, 7))
def test_rms_velocities_are_3_per_cent_fast_with_a_smooth_error_of_1_5(seed):
    _, delivered, truth = delivered_and_truth(f"seed={seed}")
    true_rms = np.sqrt(np.cumsum(truth["velocity"] ** 2, axis=1) / np.arange(1, 751))[:, ::5]
    error = (delivered[:, :150] / true_rms - 1)[:, 25:]
    assert error.mean() == pytest.approx(0.03, abs=0.004)
    assert error.std() == pytest.approx(0.015, abs=0.003)
    assert np.diff(error).std() < 0.1 * error.std()
    np.testing.assert_allclose(delivered[:, :7], 1500, rtol=1e-5)


def test_the_grid_is_coarser_than_the_seismic_and_covers_it():
    earth = tiny_earth()
    coarse, fine = ProcessingVelocity(earth).survey, earth.survey
    assert coarse.inlines.tolist() == list(range(1001, 1014, 2))
    assert coarse.u[-1] >= fine.u[-1] and coarse.v[-1] >= fine.v[-1]
    assert coarse.twt[-1] >= fine.twt[-1]


def test_flawless_interval_velocities_in_depth_give_the_true_times():
    velocity, delivered, truth = delivered_and_truth(
        *PERFECT, "velocity.kind=interval", "velocity.domain=depth"
    )
    above = velocity.axis <= 3000
    twt = np.trapezoid(2 / delivered[:, above], velocity.axis[above])
    expected = [np.interp(3000, depth, np.arange(750) * 0.004) for depth in truth["tvdss"]]
    np.testing.assert_allclose(twt, expected, rtol=0.003)


def test_rms_velocities_in_depth_are_those_in_time_at_the_same_place():
    _, in_time, truth = delivered_and_truth(*PERFECT)
    velocity, in_depth, _ = delivered_and_truth(*PERFECT, "velocity.domain=depth")
    found = np.interp(truth["tvdss"][0, 500], velocity.axis, in_depth[0])
    assert found == pytest.approx(in_time[0, 100], rel=0.003)
