"""The pressure stage alone, on true velocities and densities that follow Bowers' curve."""

from dataclasses import replace

import numpy as np
import pytest

from ppred.stages.data.pressure_points import LOWER, UPPER
from ppred.stages.pressure.mechanism import Mechanism
from ppred.stages.pressure.methods import METHODS
from ppred.stages.pressure.model import Support
from ppred.study.calibration.sensitivity import sensitivities
from tests.cubes.builders import TWT
from tests.stages.builders import X
from tests.stages.pressure.planted import DEEP, DRILLED, OVERPRESSURE, TESTED, UNDRILLED, Field

FIELD = Field()
SHALLOW, BOTTOM = TESTED[:4], 370


@pytest.fixture(scope="module")
def model():
    return FIELD.fit()


@pytest.mark.parametrize("method", ["bowers_velocity", "combined"])
def test_the_planted_pressure_is_recovered_between_the_wells(model, method):
    assert np.abs(FIELD.error(model, method)[UNDRILLED, DEEP]).max() < 0.3


def test_p10_and_p90_bracket_the_truth_and_are_closest_at_a_test(model):
    low, high = model.apply(FIELD.rock).band("combined")
    inside = (low <= FIELD.pressure + 0.01) & (high >= FIELD.pressure - 0.01)
    assert inside[UNDRILLED, DEEP].mean() > 0.8
    width = (high - low)[:, TESTED[-1]]
    assert width[[3, 5]].max() < width[4]


def test_an_undrilled_compartment_is_read_from_its_velocity_and_has_a_lopsided_band():
    extra = 3.0 * (X[:, None] == X[4]) * np.clip((TWT - 0.7) / 0.6, 0, 1)
    field = Field(OVERPRESSURE + extra)
    pressures = field.fit().apply(field.rock)
    best, (low, high) = pressures.pressure("combined"), pressures.band("combined")
    assert best[4, 340] == pytest.approx(field.pressure[4, 340], abs=0.6)
    assert (high - best)[4, 340] > 1.3 * (best - low)[4, 340]


def test_the_band_counts_overpressure_from_the_nearby_wells_not_from_the_highest(model):
    at = model.apply(FIELD.rock).at
    nearby = model.uncertainty["combined"].coverage.nearby_overpressure(at)
    deepest = TESTED[-1]
    np.testing.assert_allclose(nearby[[0, 8], deepest], OVERPRESSURE[[0, 8], deepest], atol=0.05)


def test_a_ramp_below_the_wells_is_not_pulled_towards_their_overpressure():
    field = Field(np.tile(np.interp(TWT, [0.6, 0.9, 1.1, 1.6], [0, 2, 2, 7]), (len(X), 1)))
    model = field.fit([field.well(trace, np.arange(120, 270, 24)) for trace in DRILLED])
    assert np.abs(field.error(model)[:, BOTTOM]).max() < 1.0  # of the 3.8 MPa that no well met


def test_a_test_that_velocity_cannot_explain_is_honoured_at_its_well_and_fades_away():
    wells = [FIELD.well(trace, error=1.0 * (trace == 0) * (TESTED > 280)) for trace in DRILLED]
    error = FIELD.error(FIELD.fit(wells))[:, TESTED[-2]]
    assert error[0] == pytest.approx(1.0, abs=0.25) and np.abs(error[5:]).max() < 0.25


def test_a_unit_that_is_slow_at_any_pressure_is_not_read_as_overpressure():
    field = Field(faster=np.where((TWT > 0.8) & (TWT < 1.2), 0.92, 1.0), top=0.8, base=1.2)
    pooled, alone = (
        field.error(field.fit(rock_units=units), "bowers_velocity")[UNDRILLED, 250]
        for units in (True, False)
    )
    assert np.abs(pooled).max() < 0.3 < 0.6 < alone.min()


@pytest.mark.parametrize(("error", "reason"), [(-3.0, "depleted"), (2.0, "supercharged")])
def test_a_bad_test_is_set_aside_and_moves_neither_the_cube_nor_the_band(model, error, reason):
    bad = TESTED[-2] == TESTED
    found = FIELD.fit([FIELD.well(trace, error=error * bad * (trace == 5)) for trace in DRILLED])
    (test,) = found.set_aside
    assert (test.well, test.reason) == ("W-5", f"looks {reason}")
    assert np.abs(FIELD.error(found)[:, DEEP]).max() < 0.3
    width, clean = (np.ptp(own.apply(FIELD.rock).band("combined"), 0) for own in (found, model))
    assert width.mean() < 1.2 * clean.mean()


def test_a_high_deepest_test_may_be_real_and_is_kept():
    deepest = TESTED[-1] == TESTED
    wells = [FIELD.well(trace, error=2.0 * deepest * (trace == 5)) for trace in DRILLED]
    assert not FIELD.fit(wells).set_aside


@pytest.mark.parametrize(("kind", "offset", "sign"), [(UPPER, -2.5, -1), (LOWER, 2.0, 1)])
def test_below_the_tests_light_mud_lowers_the_pressure_and_a_kick_raises_it(kind, offset, sign):
    wells = [FIELD.well(trace, SHALLOW) for trace in (0, 5)]
    drilled = FIELD.well(8, np.array([320, 370]), offset, kind)
    before, after = (FIELD.error(FIELD.fit(own))[8, BOTTOM] for own in (wells, [*wells, drilled]))
    assert sign * (after - before) > 0.2


@pytest.mark.parametrize(("margin", "exponent"), [(3.0, 5.0), (-2.5, 3.0)])
def test_with_no_test_light_mud_refutes_a_diagnosis_of_unloading(monkeypatch, margin, exponent):
    unloading = Mechanism("unloading", {}, 0.0)
    monkeypatch.setattr("ppred.stages.pressure.fit.fit_mechanism", lambda *_: unloading)
    wells = [FIELD.well(trace, np.array([330, 370]), margin, UPPER) for trace in DRILLED]
    assert (
        FIELD.fit(wells, ["eaton"]).relations["eaton"].coefficients["all"]["exponent"] == exponent
    )


def test_support_is_by_tests_only_near_one():
    model = FIELD.fit([FIELD.well(trace, SHALLOW) for trace in (0, 3)])
    support = model.apply(FIELD.rock).support("combined")
    assert (support[0, SHALLOW] == Support.TESTS).all()
    assert support[0, BOTTOM] == support[8, SHALLOW[-1]] == Support.VELOCITY
    assert (support[:, :30] == Support.NOTHING).all()  # the sea


def test_a_method_that_reduces_to_a_simpler_one_is_not_counted_twice():
    model = FIELD.fit(methods=("bowers_velocity", "bowers_unloading"))
    assert model.same_as == {"bowers_unloading": "bowers_velocity"}
    assert model.ensemble.weights == {"bowers_velocity": 1.0}


def test_the_method_that_tries_the_windows_is_fitted_as_its_twin_is(monkeypatch):
    monkeypatch.setitem(METHODS, "twin", replace(METHODS["bowers_velocity"], name="twin"))
    field = Field(faster=1 + 0.02 * np.sin(40 * TWT))
    bad = -3.0 * (TESTED[-2] == TESTED)
    wells = [field.well(trace, error=bad * (trace == 5)) for trace in DRILLED]
    model = field.fit(wells, ("bowers_velocity", "twin"))
    assert model.set_aside
    one, other = (own.coefficients["all"] for own in model.relations.values())
    assert one == pytest.approx(other, rel=1e-9)


def test_eatons_sensitivity_to_velocity_and_to_its_trend_are_opposite(model):
    moves = {own.quantity: own.mean for own in sensitivities(model, [FIELD.rock])["eaton"]}
    exponent = model.relations["eaton"].coefficients["all"]["exponent"]
    assert moves["velocity"] < 0 < moves["density"]
    # Stress is multiplied by 1.02**x in one case, and divided by it in the other.
    assert moves["velocity"] / moves["normal trend"] == pytest.approx(-(1.02**exponent), rel=1e-3)
