"""Rock with V = 1800 + 0.5 × burial, whose two-way time is 4 ln(V / 1800)."""

import numpy as np
import pytest

from ppred.wells.path import WellPath
from ppred.wells.time_depth import TimeDepth, build_time_depth, logs_in_time, without_drift
from ppred.wells.well import Checkshot, Logs, Well

SEABED = (150.0, 0.2)
GROUND = (-400.0, -0.1)  # on land, above the seismic's datum
BURIAL = np.arange(0, 3000, 0.5)
VELOCITY = 1800 + 0.5 * BURIAL
TIME = 4 * np.log(VELOCITY / 1800)
TWT = np.arange(0, 3, 0.004)
sites = pytest.mark.parametrize("surface", [SEABED, GROUND], ids=["offshore", "land"])


def well(surface, top=800, sonic=VELOCITY, errors=None, **curves):
    """With a checkshot, every 100 m from 100 m down, if it is given `errors`."""
    kb = max(-surface[0], 0) + 25
    curves = {"velocity": np.where(top <= BURIAL, sonic, np.nan), **curves}
    levels = None
    if errors is not None:
        levels = Checkshot(surface[0] + BURIAL[200::200], surface[1] + TIME[200::200] + errors)
    path = WellPath.vertical(0, 0, kb)
    return Well("W", "W", kb, path, surface[0], Logs(BURIAL + surface[0] + kb, curves), levels)


def miss(relation, surface):
    """In ms, at every burial."""
    return 1e3 * (relation.time_at(surface[0] + BURIAL) - surface[1] - TIME)


@sites
def test_a_whole_sonic_integrates_to_the_true_time(surface):
    relation = build_time_depth(well(surface, top=0), surface)
    assert np.abs(miss(relation, surface)).max() < 0.1
    np.testing.assert_allclose(relation.depth_at(relation.time_at([-900, 9000])), [-900, 9000])


@sites
def test_without_a_checkshot_only_the_unlogged_top_is_a_guess(surface):
    relation = build_time_depth(well(surface), surface)
    error = miss(relation, surface)
    assert relation.source == "replacement" and error[0] == pytest.approx(0)
    assert np.ptp(error[BURIAL > 810]) < 0.1 and abs(error[-1]) < 60


@sites
def test_a_processing_velocity_fills_the_unlogged_top(surface):
    guide = TimeDepth(surface[0] + BURIAL, surface[1] + TIME)
    relation = build_time_depth(well(surface), surface, guide)
    assert relation.source == "velocity" and np.abs(miss(relation, surface)).max() < 0.2


@sites
def test_a_checkshot_takes_out_the_drift_and_not_its_own_noise(surface):
    noise = np.random.default_rng(0).normal(0, 0.002, 29)
    fast = well(surface, sonic=1.03 * VELOCITY, errors=noise)
    relation = build_time_depth(fast, surface)
    assert relation.source == "checkshot"
    assert np.sqrt(np.mean(miss(relation, surface)[BURIAL > 800] ** 2)) < 1.3
    logs = logs_in_time(fast, relation, TWT)
    truth = 1800 * np.exp((TWT - surface[1]) / 4)
    for name, tolerance in (("velocity", 0.01), ("checkshot_velocity", 0.02)):
        assert np.sqrt(np.nanmean((logs[name] / truth - 1) ** 2)) < tolerance


def test_a_mispicked_level_is_left_out_and_named(caplog):
    relation = build_time_depth(well(SEABED, errors=0.02 * (np.arange(29) == 14)), SEABED)
    assert np.abs(miss(relation, SEABED)[BURIAL > 800]).max() < 0.5
    assert "1650 m TVDSS" in caplog.text


def test_times_in_the_wrong_unit_are_not_used(caplog):
    relation = build_time_depth(well(SEABED, errors=999 * TIME[200::200]), SEABED)
    assert relation.source == "replacement" and "29 of 29 checkshot levels" in caplog.text


@sites
def test_tops_on_their_horizons_stand_in_for_a_checkshot(surface):
    picks = [(surface[0] + BURIAL[n], surface[1] + TIME[n]) for n in (2000, 3500, 5500)]
    relation = build_time_depth(well(surface, sonic=1.02 * VELOCITY), surface, picks=picks)
    assert relation.source == "tops" and np.abs(miss(relation, surface)[BURIAL > 800]).max() < 4


def test_without_its_drift_a_relation_has_the_sonics_intervals_and_its_old_mean():
    bent = well(SEABED, errors=np.interp(np.arange(29), [18, 24], [0, 0.012]))
    relation = build_time_depth(bent, SEABED)
    before, after = (miss(r, SEABED) for r in (relation, without_drift(bent, relation, 1950, 2750)))
    inside = (BURIAL > 1800) & (BURIAL < 2600)
    assert np.ptp(before[inside]) > 10 and np.ptp(after[inside]) < 0.1 and after[0] == 0
    assert after[inside].mean() == pytest.approx(before[inside].mean(), abs=0.1)


def test_thin_beds_are_averaged_and_do_not_alias():
    # A cycle takes 4.1 ms: read at each 4 ms sample, it would pass for a slow swell.
    beds = np.sign(np.sin(2 * np.pi * TIME / 0.0041))
    logged = well(SEABED, top=0, density=2300 + 200 * beds)
    logs = logs_in_time(logged, build_time_depth(logged, SEABED), TWT)
    assert np.nanstd(logs["density"]) < 20
    assert np.nanmean(logs["density"]) == pytest.approx(2300, abs=3)


def test_logs_are_nan_where_the_well_was_not_logged():
    sonic = np.where((BURIAL > 1500) & (BURIAL < 1700), np.nan, VELOCITY)
    logged = well(SEABED, sonic=sonic, errors=0)
    logs = logs_in_time(logged, build_time_depth(logged, SEABED), TWT)
    burial = logs["tvdss"] - SEABED[0]
    expected = ((burial > 800) & (burial < 1500)) | ((burial > 1700) & (burial < 3000))
    assert np.sum(np.isfinite(logs["velocity"]) != expected) <= 1
    assert np.isnan(logs["impedance"]).all()


def test_a_slanted_well_is_timed_by_its_vertical_depth():
    path = WellPath.from_survey([0, 6000], [60, 60], [0, 0], 0, 0, kb=0)
    slanted = Well("W", "W", 0, path, 0, Logs(2 * BURIAL, {"velocity": VELOCITY}))
    assert np.abs(miss(build_time_depth(slanted, (0, 0)), (0, 0))).max() < 0.1
