"""Gardner's relation, compaction curves and the mechanism, fitted to planted rock."""

import numpy as np
import pytest

from ppred.errors import InputError
from ppred.physics.mechanism import diagnose, loss_scatter, velocity_loss
from ppred.physics.trends import Compaction
from ppred.physics.velocity import fit_gardner

USUAL, DOUBT = Compaction(1800, 2600, 2000), Compaction(0.1, 0.1, 0.5)


def test_gardner_is_recovered_through_washouts_and_gaps():
    random = np.random.default_rng(0)
    velocity = random.uniform(2000, 4500, 2000)
    density = 450 * velocity**0.2 * random.normal(1, 0.01, 2000)
    density[:300] *= 0.75
    density[300:350] = np.nan
    a, b = fit_gardner(velocity, density)
    assert b == pytest.approx(0.2, abs=0.005)
    assert a * 3000**b == pytest.approx(450 * 3000**0.2, rel=0.002)


def test_one_velocity_cannot_move_gardners_exponent():
    random = np.random.default_rng(0)
    a, b = fit_gardner(random.normal(3000, 3, 500), random.normal(2400, 20, 500))
    assert b == pytest.approx(0.25, abs=0.01)
    assert a * 3000**b == pytest.approx(2400, rel=0.002)


def test_gardner_without_a_shared_depth_is_refused():
    with pytest.raises(InputError, match="both sonic and density"):
        fit_gardner([2000, np.nan], [np.nan, 2200])


def test_compaction_closes_its_gap_by_one_e_fold_a_scale():
    np.testing.assert_allclose(USUAL(np.array([0, 2000, 1e6])), [1800, 2305.696, 2600], rtol=1e-6)


def test_a_power_under_one_compacts_fastest_at_the_top():
    # The root of a quarter of a scale is half an e-fold: 2600 − 800 × 0.60653.
    assert Compaction(1800, 2600, 2000, 0.5)(np.array(500.0)) == pytest.approx(2114.776)


def test_a_long_log_gives_its_own_compaction_curve():
    burial = np.arange(50, 4000, 10.0)
    truth = Compaction(1650, 2500, 1200)(burial)
    np.testing.assert_allclose(USUAL.fitted(burial, truth, DOUBT)(burial), truth, rtol=0.015)


def test_a_short_deep_log_leaves_the_top_of_the_curve_as_usual():
    burial = np.arange(3500, 3700, 10.0)
    fitted = USUAL.fitted(burial, np.linspace(2300, 2400, 20), DOUBT)
    assert fitted.surface == pytest.approx(1800, rel=0.03)
    assert fitted(burial).mean() == pytest.approx(2350, rel=0.01)
    assert USUAL.fitted(burial, burial * np.nan, DOUBT) == USUAL


def shale(density, random):
    """Velocity and density as logged, on Gardner's curve."""
    scatter = random.normal(1, [[0.01], [0.003]], (2, len(density)))
    return (density / 310) ** 4 * scatter[0], density * scatter[1]


@pytest.mark.parametrize(
    ("density", "unloaded", "expected"),
    [(2400, 1, "normal"), (2300, 1, "loading"), (2400, 0.85, "unloading")],
)
def test_the_mechanism_is_read_from_velocity_against_density(density, unloaded, expected):
    random = np.random.default_rng(1)
    normal = shale(np.linspace(2000, 2350, 200), random)
    velocity, density = shale(np.full(50, float(density)), random)
    velocity *= unloaded
    loss = velocity_loss(velocity, density, *normal)
    assert np.median(loss) == pytest.approx(-np.log(unloaded), abs=0.015)
    assert diagnose(np.log((2400 / 310) ** 4 / velocity), loss) == expected


def test_without_a_density_trend_the_mechanism_is_unknown():
    velocity, density = np.linspace(2000, 3000, 50), np.full(50, 2300.0)
    loss = velocity_loss(velocity, density, velocity, density)
    assert diagnose(np.full(50, 0.2), loss) == "unknown"
    assert diagnose(np.zeros(3), np.zeros(3)) == "unknown"


def test_a_loss_within_the_scatter_of_normal_shale_is_not_called_unloading():
    random = np.random.default_rng(2)
    velocity, density = shale(np.linspace(2000, 2350, 400), random)
    scatter = loss_scatter(velocity * random.normal(1, 0.03, 400), density)
    assert scatter == pytest.approx(np.sqrt(0.03**2 + 0.01**2 + 0.012**2), rel=0.25)
    departure = np.full(50, 0.15)
    assert diagnose(departure, np.full(50, 0.05), scatter) == "unknown"
    assert diagnose(departure, np.full(50, 0.14), scatter) == "unloading"
