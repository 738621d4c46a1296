import numpy as np
from scipy.integrate import cumulative_trapezoid

from ppred.seismic import resample

RANDOM = np.random.default_rng(0)


def test_look_up_is_linear_interpolation_held_at_the_ends():
    table, places = RANDOM.normal(size=(3, 20)), RANDOM.uniform(-3, 23, (3, 50))
    places[0, :3] = np.nan, 0, 19
    expected = [np.interp(at, np.arange(20), row) for at, row in zip(places, table, strict=True)]
    np.testing.assert_allclose(resample.look_up(table, places), expected, atol=1e-5)


def test_positions_invert_a_rising_coordinate_and_are_nan_beyond_it():
    found = resample.positions_of([10, 20, 40], [5, 10, 15, 30, 40, 41])
    np.testing.assert_allclose(found[0], [np.nan, 0, 0.5, 1.5, 2, np.nan])


def test_a_running_mean_is_a_triangle_that_skips_unused_samples():
    values, use = RANDOM.normal(size=60), RANDOM.random(60) > 0.3
    use[-1] = False
    triangle = np.bartlett(11)
    expected = np.convolve(values * use, triangle, "same") / np.convolve(use, triangle, "same")
    found = resample.running_mean(values, use[None], 5)[0]
    np.testing.assert_allclose(found[3:-3], expected[3:-3], atol=1e-5)


def test_a_running_mean_keeps_a_steady_rise_to_the_last_sample():
    rise = np.linspace(1, 2, 200)
    found = resample.running_mean(rise, np.ones((1, 200), bool), 41)[0]
    np.testing.assert_allclose(found[41:], rise[41:], rtol=1e-5)


def test_values_that_are_looked_up_can_be_added_in_place():
    values, position = np.ones((2, 4), np.float32), [-1.0, 0.5, 1.75, 9.0]
    resample.add_looked_up(values, [10.0, 20.0, 60.0], position)
    np.testing.assert_allclose(values, [[11, 16, 51, 61]] * 2)


def test_the_integral_at_some_places_is_the_trapezoidal_one():
    values = np.random.default_rng(4).normal(8, 1, 60).astype(np.float32)
    places = np.array([0, 0.5, 3.25, 3.75, np.nan, 40, 59])
    expected = np.interp(
        places, np.arange(60), cumulative_trapezoid(values.astype(float), initial=0)
    )
    np.testing.assert_allclose(resample.integral_at(values, places)[0], expected)
