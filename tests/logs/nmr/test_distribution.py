import numpy as np
import pytest

from ppred.logs.nmr import distribution as spectra
from ppred.logs.nmr.distribution import Distribution

DECADES = Distribution(np.array([1e-3, 1e-2, 1e-1, 1.0]), np.array([[0.04, 0.06, 0.1]]))


def test_a_cutoff_splits_the_bin_that_holds_it_in_log_t2():
    parts = spectra.cutoff_partition(DECADES, bound_cutoff=10**-1.5, clay_cutoff=10**-2.75)
    assert np.ravel([parts.cbw, parts.bvi, parts.ffi]) == pytest.approx([0.01, 0.06, 0.13])


def test_the_log_mean_weighs_log_t2_and_is_nan_without_signal():
    two = Distribution.from_centres(np.array([0.01, 1.0]), np.array([[3.0, 1.0], [0, 0]]))
    assert two.log_mean == pytest.approx([10**-1.5, np.nan], nan_ok=True)


def test_spectral_bvi_is_half_of_a_pore_whose_t2_is_one_over_the_slope():
    one = Distribution.from_centres(np.array([0.05, 0.1]), np.array([[0.0, 0.2]]))
    parts = spectra.spectral_partition(one, slope=10.0)
    assert np.ravel([parts.cbw, parts.bvi, parts.ffi]) == pytest.approx([0, 0.1, 0.1])


def test_a_wait_of_one_t1_is_restored_by_one_over_0_632():
    one = Distribution.from_centres(np.array([0.001, 0.5]), np.array([[0.1, 0.0632]]))
    restored = spectra.correct_polarisation(one, wait_time=1.0, t1_t2_ratio=2.0)
    assert restored.amplitude[0] == pytest.approx([0.1, 0.1], rel=1e-3)


def test_hydrogen_indices_apply_on_their_own_side_of_the_cutoff():
    corrected = spectra.correct_hydrogen_index(DECADES, 0.8, 0.5, cutoff=0.1)
    assert corrected.amplitude[0] == pytest.approx([0.05, 0.075, 0.2])


def test_the_longest_volume_is_counted_from_the_slow_end():
    assert DECADES.longest(np.array([0.12])).amplitude[0] == pytest.approx([0, 0.02, 0.1])


def test_a_sphere_of_three_micrometres_relaxes_at_ten_per_second_plus_the_bulk():
    radius = spectra.pore_radius(np.array([1 / 10.5, 3.0]), relaxivity=10e-6, bulk_t2=2.0)
    assert radius == pytest.approx([3e-6, np.nan], nan_ok=True)
