import numpy as np
import pytest

from ppred.seismic.decimation import decimate, interpolate_linear, interpolate_nearest

STRIDES = pytest.mark.parametrize("stride", [3, 4])
COUNTS = (1, 2, 5, 49, 50, 51, 52)


def kept(stride, count):
    return np.arange(count)[(count - 1) % stride :: stride]


@STRIDES
def test_decimation_averages_the_used_samples_within_half_a_stride(stride):
    random = np.random.default_rng(1)
    for count in COUNTS:
        values = random.normal(size=(6, count))
        values[random.random(values.shape) < 0.15] = np.nan
        use = np.arange(count) >= np.arange(6)[:, None] * 3
        apart = np.abs(np.arange(count)[:, None] - kept(stride, count))
        weights = np.clip(stride / 2 + 0.5 - apart, 0, 1)
        counted = use & np.isfinite(values)
        with np.errstate(invalid="ignore"):
            expected = (np.where(counted, values, 0) @ weights) / (counted @ weights)
        np.testing.assert_allclose(decimate(values, use, stride), expected, atol=1e-6)


@STRIDES
def test_interpolation_draws_straight_lines_between_the_kept_samples(stride):
    for count in COUNTS:
        values = np.random.default_rng(2).normal(size=len(kept(stride, count)))
        expected = np.interp(np.arange(count), kept(stride, count), values)
        np.testing.assert_allclose(
            interpolate_linear(values, stride, count)[0], expected, atol=1e-6
        )


def test_whole_numbers_take_the_nearest_kept_sample_and_the_lower_of_two():
    assert interpolate_nearest(np.array([[1, 2, 3]]), 4, 10).tolist() == [
        [1, 1, 1, 2, 2, 2, 2, 3, 3, 3]
    ]
    assert interpolate_nearest(np.array([[1, 2, 3]]), 3, 7).tolist() == [[1, 1, 2, 2, 2, 3, 3]]


def test_samples_of_another_stride_are_a_bug():
    with pytest.raises(ValueError, match="not one in 4 of 50"):
        interpolate_linear(np.ones(20), 4, 50)
