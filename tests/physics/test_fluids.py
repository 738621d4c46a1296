import numpy as np
import pytest

from ppred.physics.fluid_columns import fit_fluid_columns

G = 9.80665e-6
DEPTH = np.arange(2905, 3200, 10.0)


def column(seed=0):
    """Gas down to 3000 m, oil down to 3100 m, then brine; read to 0.005 MPa."""
    knots = [2900, 3000, 3100, 3200]
    pressure = 35 + G * 100 * np.cumsum([0, 220, 750, 1050])
    noise = np.random.default_rng(seed).normal(0, 0.005, len(DEPTH))
    return np.interp(DEPTH, knots, pressure) + noise


@pytest.mark.parametrize("seed", range(3))
def test_three_fluids_and_their_contacts_are_found(seed):
    found = fit_fluid_columns(DEPTH, column(seed))
    assert [leg.fluid for leg in found.legs] == ["gas", "oil", "water"]
    np.testing.assert_allclose([leg.density for leg in found.legs], [220, 750, 1050], atol=20)
    for contact, depth in zip(found.contacts, (3000, 3100), strict=True):
        assert abs(contact.tvdss - depth) < 3 * contact.error < 8


def test_a_supercharged_test_and_a_blank_one_are_left_out_in_any_order():
    pressure = column()
    pressure[14] += 0.5
    pressure[25] = np.nan
    found = fit_fluid_columns(DEPTH[::-1], pressure[::-1])
    assert found.unassigned == (29 - 25, 29 - 14)
    assert len(found.contacts) == 2


def test_a_step_in_pressure_is_a_seal_and_no_contact():
    found = fit_fluid_columns(DEPTH, 1030 * G * DEPTH + 2 * (DEPTH > 3050))
    assert [leg.fluid for leg in found.legs] == ["water", "water"]
    assert not found.contacts


@pytest.mark.parametrize("depth", [[], [3000], [3000, 3000], [2000, 3000]])
def test_too_few_tests_give_no_gradient(depth):
    assert not fit_fluid_columns(depth, 1030 * G * np.array(depth)).legs
