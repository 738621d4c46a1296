import numpy as np

from ppred.wells.path import WellPath


def test_a_quarter_circle_ends_one_radius_down_and_one_east():
    path = WellPath.from_survey([1000, 1000 + 250 * np.pi], [0, 90], [90, 90], 100, 200, kb=30)
    np.testing.assert_allclose(path.at(1000 + 250 * np.pi), [600, 200, 1470], atol=0.01)
    # Half way round: 500 (1 − cos 45°) across and 500 sin 45° down.
    np.testing.assert_allclose(path.at(1000 + 125 * np.pi), [246.45, 200, 1323.55], atol=0.02)
    np.testing.assert_allclose(path.at(500), [100, 200, 470], atol=0.01)


def test_past_its_last_station_a_well_keeps_its_direction():
    path = WellPath.from_survey([0, 100], [60, 60], [0, 0], 0, 0, kb=0)
    np.testing.assert_allclose(path.at(300), [0, 259.81, 150], atol=0.01)


def test_a_depth_that_is_reached_twice_has_its_first_measured_depth():
    path = WellPath.from_positions(np.array([0, 40, 80]), np.zeros(3), np.array([100, 130, 100]), 0)
    np.testing.assert_allclose(path.md_at([50, 115]), [50, 125])
