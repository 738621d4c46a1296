import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from ppred.errors import InputError
from ppred.logs.multimineral import solve_minerals

# Density, neutron, slowness and U of calcite, dolomite, quartz and water.
RESPONSES = np.array(
    [[2.71, 2.87, 2.65, 1.0], [0, 0.03, -0.04, 1], [47.6, 43.5, 55.5, 189], [13.8, 9, 4.8, 0.4]]
)
ERRORS = np.array([0.015, 0.01, 2.0, 0.3])


def noisy(volumes, seed=0):
    return (
        volumes @ RESPONSES.T + np.random.default_rng(seed).normal(size=(len(volumes), 4)) * ERRORS
    )


def test_exact_logs_give_the_exact_mixture_and_are_rebuilt():
    truth = np.array([[0.5, 0.2, 0.1, 0.2], [1, 0, 0, 0], [0, 0, 0.7, 0.3]])
    found = solve_minerals(truth @ RESPONSES.T, RESPONSES, ERRORS)
    assert found.volumes == approx(truth, abs=1e-8)
    assert found.rebuilt == approx(truth @ RESPONSES.T, abs=1e-6)
    assert found.misfit == approx(0, abs=1e-6)


def test_under_noise_the_volumes_are_unbiased_and_scatter_as_stated():
    truth = np.tile([0.3, 0.3, 0.25, 0.15], (4000, 1))
    found = solve_minerals(noisy(truth), RESPONSES, ERRORS)
    assert found.volumes.mean(axis=0) == approx(truth[0], abs=0.004)
    assert found.volumes.std(axis=0) == approx(found.uncertainty[0], rel=0.1)
    assert np.mean(found.misfit**2) == approx(1 / 4, rel=0.1)  # one spare log in four


def test_the_answer_is_that_of_a_general_constrained_solver():
    logs = noisy(np.random.default_rng(1).dirichlet([0.3] * 4, 25))
    found = solve_minerals(logs, RESPONSES, ERRORS).volumes
    assert (found == 0).any()
    for row, ours in zip(logs, found, strict=True):
        theirs = minimize(
            lambda v, row=row: np.sum(((RESPONSES @ v - row) / ERRORS) ** 2) / 1000,
            np.full(4, 0.25),
            method="SLSQP",
            bounds=[(0, 1)] * 4,
            constraints={"type": "eq", "fun": lambda v: v.sum() - 1},
            options={"ftol": 1e-15},
        )
        assert ours == approx(theirs.x, abs=1e-4)


def test_a_gap_in_one_log_widens_the_uncertainty_and_in_two_leaves_no_answer():
    logs = np.tile(RESPONSES @ [0.4, 0.2, 0.2, 0.2], (3, 1))
    logs[1:, 3] = logs[2, 2] = np.nan
    found = solve_minerals(logs, RESPONSES, ERRORS)
    assert found.volumes[1] == approx(found.volumes[0])
    assert found.uncertainty[1, 0] > 2 * found.uncertainty[0, 0]
    assert np.isnan(found.volumes[2]).all() and np.isnan(found.misfit[2])


def test_responses_may_change_with_depth():
    responses = np.stack([RESPONSES, RESPONSES * [1, 1, 1, 0.8]])
    truth = np.array([0.5, 0.3, 0.0, 0.2])
    assert solve_minerals(responses @ truth, responses, ERRORS).volumes[1] == approx(
        truth, abs=1e-8
    )


def test_too_few_logs_and_twin_minerals_are_refused():
    with pytest.raises(InputError, match="need at least 3 logs"):
        solve_minerals(np.ones((1, 2)), RESPONSES[:2], ERRORS[:2])
    with pytest.raises(InputError, match="cannot tell"):
        solve_minerals(np.ones((1, 4)), RESPONSES[:, [0, 0, 3]], ERRORS)
