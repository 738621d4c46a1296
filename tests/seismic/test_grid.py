import pickle

import numpy as np
import pytest

from ppred.errors import InputError
from ppred.seismic.grid import Grid


def rotated(live=None):
    """Bins of 25 m by 10 m, on the sides of a 3-4-5 triangle."""
    return Grid.regular(range(10, 30, 2), range(100, 112), (1000, 2000), (-15, 20), (8, 6), live)


def test_line_numbers_give_positions_and_spacing():
    assert rotated().position(14, 103) == pytest.approx((1000 - 30 + 24, 2000 + 40 + 18))
    assert rotated().spacing == pytest.approx((25, 10))
    assert rotated().window(slice(0, None, 2), slice(0, None, 3)).spacing == pytest.approx((50, 30))


def test_nearest_agrees_with_a_search_of_every_live_trace():
    rng = np.random.default_rng(0)
    grid = pickle.loads(pickle.dumps(rotated(rng.random((10, 12)) > 0.3)))
    x, y = rng.uniform(700, 1300, 300), rng.uniform(1900, 2400, 300)
    rows, columns, distance = grid.nearest(x, y)
    every = np.hypot(x[:, None] - grid.x[grid.live], y[:, None] - grid.y[grid.live])
    np.testing.assert_allclose(distance, every.min(axis=1))
    assert grid.live[rows, columns].all()


def test_interpolation_skips_dead_traces_and_measures_how_far_outside_a_point_is():
    live = np.ones((10, 12), bool)
    live[0, 1] = False
    grid = rotated(live)
    x, y = grid.position(np.array([10, 6, 10]), np.array([100.5, 105, 101]))
    rows, columns, weights, distance = grid.interpolation(x, y)
    assert live[rows, columns].all()
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    np.testing.assert_allclose((weights @ columns)[:2], [0, 5])
    np.testing.assert_allclose(distance, [0, 50, 10], atol=1e-6)


def test_a_line_is_interpolated_along_its_bends():
    line = Grid.line([0, 100, 100], [0, 0, 100])
    rows, _, weights, distance = line.interpolation([25, 130, 100], [0, 50, 140])
    np.testing.assert_allclose(weights @ rows, [0.25, 1.5, 2])
    np.testing.assert_allclose(distance, [0, 30, 40])
    with pytest.raises(InputError, match="x and y"):
        line.position(1, 1)
