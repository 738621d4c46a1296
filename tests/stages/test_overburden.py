from dataclasses import replace

import numpy as np

from ppred.stages import overburden
from tests.stages.builders import Earth

G = 9.80665e-6
OFFSHORE = Earth().axis
TVDSS = np.tile(np.arange(-200.0, 3001, 10), (2, 1))


def weighed(axis, surface):
    """The stage's overburden for a density of 1800 + 0.2 kg/m3 for each m of burial; the rock's."""
    burial = np.maximum(TVDSS - surface[:, None], 0)
    density = np.where(burial > 0, 1800 + 0.2 * burial, np.nan)
    found = overburden.fit(axis).apply(TVDSS, density, surface, burial > 0)
    return found, G * (1800 * burial + 0.1 * burial**2)


def test_offshore_it_is_the_sea_and_the_rock_with_the_seabed_between_samples():
    seabed = np.array([123.0, 1507.0])
    found, rock = weighed(OFFSHORE, seabed)
    np.testing.assert_allclose(found, rock + G * 1030 * TVDSS.clip(0, seabed[:, None]), atol=1e-3)


def test_a_trace_that_ends_in_the_sea_bears_only_water():
    seabed, density = np.array([5000.0, 100.0]), np.full(TVDSS.shape, 2000.0)
    found = overburden.fit(OFFSHORE).apply(TVDSS, density, seabed, seabed[:, None] < TVDSS)
    np.testing.assert_allclose(found[:, -1], G * np.array([1030 * 3000, 1030 * 100 + 2000 * 2900]))


def test_on_land_it_starts_at_the_ground_and_the_brine_at_the_water_table():
    land, ground = replace(OFFSHORE, offshore=False, water_table=30.0), np.array([-155.0, 20.0])
    np.testing.assert_allclose(*weighed(land, ground), atol=1e-3)
    brine = overburden.fit(land).hydrostatic(TVDSS, ground)
    np.testing.assert_allclose(brine[:, -1], G * 1030 * np.array([3125, 2950]))


def test_a_log_of_overburden_is_kept_and_the_estimate_joins_it():
    found = overburden.scaled_to_log(np.array([[10.0, 20, 30]]), np.array([[np.nan, 22, np.nan]]))
    np.testing.assert_allclose(found, [[11, 22, 33]], rtol=1e-6)
