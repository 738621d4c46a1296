import numpy as np
import pytest

from ppred.errors import InputError
from ppred.physics.velocity import dix_velocity
from ppred.seismic.dix import FASTEST, interval_velocity

TWT = np.arange(0.008, 4, 0.008)
TRUTH = 1600 + 600 * TWT
RMS = np.sqrt((TRUTH**3 - 1600**3) / (3 * 600 * TWT))  # the integral, in closed form


@pytest.mark.parametrize("keep", [np.s_[:], np.s_[120:], np.s_[::25], np.arange(23) ** 2])
def test_a_steady_gradient_is_recovered_on_any_time_axis(keep):
    found, limited = interval_velocity(TWT[keep], RMS[keep], 0.3)
    np.testing.assert_allclose(found, TRUTH[keep], rtol=0.01)
    assert limited == 0


def test_picking_noise_that_breaks_plain_dix_is_held_down():
    noisy = RMS * np.random.default_rng(0).normal(1, 0.005, (20, len(TWT)))
    assert np.isnan(dix_velocity(TWT, noisy)).any()
    found, _ = interval_velocity(TWT, noisy.astype(np.float32), 0.3)
    assert found.dtype == np.float32
    assert np.sqrt(np.mean((found / TRUTH - 1) ** 2)) < 0.015


def test_a_slow_zone_thicker_than_the_smoothing_is_seen():
    truth = TRUTH - 500 * np.exp(-(((TWT - 2.5) / 0.4) ** 2))
    rms = np.sqrt(np.cumsum(truth**2) * 0.008 / TWT)
    np.testing.assert_allclose(interval_velocity(TWT, rms, 0.2)[0], truth, rtol=0.015)


def test_the_seabed_stays_sharp_at_each_traces_own_time():
    seabed = np.array([0.404, 1.204])
    truth = np.where(seabed[:, None] > TWT, 1480, 2200.0)
    rms = np.sqrt(np.cumsum(truth**2, axis=1) * 0.008 / TWT)
    np.testing.assert_allclose(interval_velocity(TWT, rms, 0.4, seabed, 1480)[0], truth, rtol=0.005)


def test_impossible_velocities_are_held_at_a_limit_and_counted():
    rms = np.interp(TWT, [0, 2, 2.3, 3, 3.2], [2500, 2500, 1800, 1900, 4500])
    found, limited = interval_velocity(TWT, rms, 0.1)
    assert found.min() > 1200 and found.max() == FASTEST
    assert limited == np.sum((found == FASTEST) | (found <= np.minimum(0.7 * rms, 1400))) > 30


def test_gaps_stay_gaps_and_do_not_spread():
    rms = np.tile(RMS, (3, 1))
    rms[0], rms[1, 200:220], rms[2, -50:] = np.nan, np.nan, 0
    found, _ = interval_velocity(TWT, rms, 0.3)
    np.testing.assert_allclose(found, np.where(rms > 0, TRUTH, np.nan), rtol=0.02)


def test_times_out_of_order_are_refused():
    with pytest.raises(InputError, match="rising order"):
        interval_velocity(TWT[::-1], RMS, 0.3)
