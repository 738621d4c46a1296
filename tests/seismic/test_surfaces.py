import numpy as np
import pytest

from ppred.seismic.surfaces import fill_holes, interpolate_picks


@pytest.mark.parametrize(("size", "tolerance"), [(40, 1e-8), (400, 0.5)])
def test_a_hole_in_a_dipping_plane_is_filled_with_the_plane(size, tolerance):
    rows, columns = np.indices((size, size))
    plane = 0.8 * rows - 0.6 * columns
    holed = np.where(np.hypot(rows - size / 2, columns - size / 2) < 0.4 * size, np.nan, plane)
    np.testing.assert_allclose(fill_holes(holed), plane, atol=tolerance)


def test_filling_beyond_the_picks_makes_no_new_extremes():
    values = np.full((30, 30), np.nan)
    values[:5, :5] = np.arange(25).reshape(5, 5)
    filled = fill_holes(values)
    assert filled.min() == 0 and filled.max() == 24


@pytest.mark.parametrize(("layout", "tolerance"), [("lattice", 0.1), ("few", 0.5), ("many", 0.5)])
def test_coarse_picks_of_a_smooth_surface_give_that_surface(layout, tolerance):
    def surface(points):
        return 50 * np.sin(points[:, 0] / 400) * np.cos(points[:, 1] / 500)

    rng = np.random.default_rng(0)
    picks = {
        "lattice": 200.0 * np.indices((16, 16)).reshape(2, -1).T,
        "few": rng.uniform(0, 3000, (500, 2)),
        "many": rng.uniform(0, 3000, (20_000, 2)),
    }[layout]
    targets = 700 + 25.0 * np.indices((60, 60)).reshape(2, -1).T
    values, _ = interpolate_picks(picks, surface(picks), targets, 25.0)
    # Straight lines between the lattice's nodes would be off by more than 2.
    np.testing.assert_allclose(values, surface(targets), atol=tolerance)
