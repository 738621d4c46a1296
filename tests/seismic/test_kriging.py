import numpy as np
import pytest
from scipy import ndimage

from ppred.seismic.kriging import WellCurves, smooth
from ppred.seismic.strata import Strata

X = np.array([0.0, 2000.0, 4000.0])


def curves(values, **options):
    x = np.tile(X[:, None], values.shape[1])
    return WellCurves(
        ("a", "b", "c"), values, x, 0 * x, np.ones(3), correlation_range=1500.0, **options
    )


def test_the_field_meets_each_well_and_far_away_is_their_mean():
    field = curves(np.tile([[1.0], [2.0], [3.0]], 40)).field
    found = field.at(np.append(X, 1e6), np.zeros(4))[:, 20]
    np.testing.assert_allclose(found, [1, 2, 3, 2], atol=0.1)


def test_far_below_every_log_the_field_returns_to_its_usual_value():
    values = np.full((3, 600), np.nan)
    values[:, :50] = 1.0
    found = curves(values, elsewhere=0.25).field.at(X, 0 * X)
    np.testing.assert_allclose(found[:, [10, -1]], [[1, 0.25]] * 3, atol=0.01)


def test_a_well_that_is_left_out_has_no_say():
    first, second = (curves(np.tile([[1.0], [own], [3.0]], 40)) for own in (2.0, 99.0))
    found = [own.without("b").field.at(X, 0 * X) for own in (first, second)]
    np.testing.assert_array_equal(*found)


def test_a_horizon_has_one_level_however_it_dips():
    knots = np.array([[0.1, 0.8, 1.6], [0.2, 1.2, 1.8]])
    strata, twt = Strata.typical_of(("a", "b"), knots, 2.0), np.arange(0, 2.001, 0.004)
    for trace, times in zip(strata.levels(twt, knots), knots, strict=True):
        expected = [0, strata.level_of("a"), strata.level_of("b")]
        np.testing.assert_allclose(np.interp(times, twt, trace), expected, atol=1e-3)


@pytest.mark.parametrize("width", [0.1, 3.0, 80.0])
def test_smoothing_is_a_gaussian_mean_of_the_known_samples(width):
    values = np.random.default_rng(6).normal(size=(2, 3, 70))
    values[0, 1, 20:35] = values[1, 2] = np.nan
    total, weight = (
        ndimage.gaussian_filter1d(part, width, mode="constant")
        for part in (np.nan_to_num(values), 1.0 * np.isfinite(values))
    )
    expected = total / np.where(np.isfinite(values), weight, np.nan)
    np.testing.assert_allclose(smooth(values, width), expected, atol=1e-12)
