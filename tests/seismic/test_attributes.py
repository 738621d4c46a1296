import numpy as np
import pytest
from scipy import signal

from ppred.seismic.attributes import ATTRIBUTE_UNITS, Attributes
from ppred.seismic.similarity import HALO, NEIGHBOURS, similarity, similarity_to_neighbours
from ppred.seismic.wavelets import ricker

STEP = 0.004
TIME = np.arange(750) * STEP
MIDDLE = slice(150, -150)
OMEGA = 2 * np.pi * 30
ANGLE = OMEGA * TIME + 0.3
PHASE = np.degrees(np.angle(np.exp(1j * ANGLE)))
# What differences and the trapezium rule make of a 30 Hz tone's frequency, at this step.
TURN = OMEGA * STEP
TONE = {
    "amplitude": 2 * np.cos(ANGLE),
    "quadrature": 2 * np.sin(ANGLE),
    "envelope": 2,
    "instantaneous_phase": PHASE,
    "cosine_phase": np.cos(ANGLE),
    "instantaneous_frequency": 30,
    "weighted_frequency": 60,
    "weighted_phase": 2 * PHASE,
    "mean_frequency": 30,
    "dominant_frequency": 30,
    "derivative": -2 * np.sin(TURN) / STEP * np.sin(ANGLE),
    "second_derivative": -2 * (2 * np.sin(TURN / 2) / STEP) ** 2 * np.cos(ANGLE),
    "integrated_trace": STEP / np.tan(TURN / 2) * np.sin(ANGLE),
    "band_30_35": 2 * np.cos(ANGLE),
}


def stack(traces, seed=0):
    series = np.random.default_rng(seed).normal(size=(traces, len(TIME)))
    return signal.fftconvolve(series, ricker(30, STEP, 0.16)[None], "same")


def absorbed(q, noise=0.0):
    """Traces whose 35 Hz Ricker has lost exp(−π f t / Q), then evenly gained."""
    random = np.random.default_rng(0)
    f = np.fft.rfftfreq(1024, STEP)
    spectra = f**2 * np.exp(-((f / 35) ** 2) - np.outer(TIME, f) * (np.pi / q + 2j * np.pi))
    pulses = np.fft.irfft(spectra)
    traces = random.normal(size=(60, 750)) @ (pulses / pulses.std(1, keepdims=True))[:, :750]
    return traces + noise * traces.std() * random.normal(size=traces.shape)


@pytest.mark.parametrize("name", TONE)
def test_a_tone_has_its_known_attributes(name):
    expected = np.broadcast_to(TONE[name], TIME.shape)[MIDDLE]
    found = Attributes(2 * np.cos(ANGLE), STEP)[name][MIDDLE]
    np.testing.assert_allclose(found, expected, atol=0.025 * np.abs(expected).max())


def test_a_chirp_has_a_rising_frequency():
    attributes = Attributes(np.cos(2 * np.pi * (15 * TIME + 5 * TIME**2)), STEP)
    for name in ("instantaneous_frequency", "mean_frequency", "dominant_frequency"):
        np.testing.assert_allclose(attributes[name][MIDDLE], 15 + 10 * TIME[MIDDLE], atol=0.5)


def test_a_modulated_tone_gives_its_envelope_and_that_envelopes_slope():
    swell = 2 * np.pi * 5 * TIME
    attributes = Attributes((2 + np.sin(swell)) * np.cos(ANGLE), STEP)
    for name, expected, tolerance in (
        ("envelope", 2 + np.sin(swell), 0.02),
        ("envelope_derivative", 10 * np.pi * np.cos(swell), 1.5),
        ("integrated_envelope", -np.cos(swell) / (10 * np.pi), 0.001),
    ):
        np.testing.assert_allclose(attributes[name][MIDDLE], expected[MIDDLE], atol=tolerance)


def test_the_mean_frequency_is_the_centroid_of_amplitude_and_not_of_power():
    low, high = np.cos(2 * np.pi * 20 * TIME), np.cos(2 * np.pi * 50 * TIME)
    attributes = Attributes(2 * low + high, STEP)
    np.testing.assert_allclose(attributes["mean_frequency"][MIDDLE], 30, atol=0.5)  # power: 26
    np.testing.assert_allclose(attributes["dominant_frequency"][MIDDLE], 20, atol=0.2)
    np.testing.assert_allclose(attributes["band_50_60"][MIDDLE], high[MIDDLE], atol=0.03)


@pytest.mark.parametrize(("q", "noise"), [(50, 0), (100, 0), (200, 0), (100, 0.25)])
def test_a_known_absorption_is_measured(q, noise):
    inverse = Attributes(absorbed(q, noise), STEP)["inverse_q"][:, MIDDLE]
    assert 1 / inverse.mean() == pytest.approx(q, rel=0.15)


def test_without_absorption_none_is_found():
    attributes = Attributes(stack(60), STEP)
    assert abs(attributes["inverse_q"][:, MIDDLE].mean()) < 1 / 1000
    assert attributes["q"].min() >= 5 and attributes["q"].max() == pytest.approx(500)


@pytest.mark.parametrize("name", ATTRIBUTE_UNITS)
def test_gaps_stay_gaps_and_touch_no_other_trace(name):
    whole = stack(4).astype(np.float32)
    holed = whole.copy()
    holed[0], holed[1, :100], holed[1, 300:310] = np.nan, np.nan, np.nan
    found, expected = Attributes(holed, STEP)[name], Attributes(whole[2:], STEP)[name]
    assert found.dtype == np.float32
    np.testing.assert_array_equal(np.isnan(found), np.isnan(holed))
    np.testing.assert_allclose(found[2:], expected, atol=1e-3 * np.abs(expected).max())


def test_a_mute_does_not_pass_for_a_change_of_frequency():
    tone = np.where(TIME < 1, 0, np.cos(ANGLE))
    np.testing.assert_allclose(Attributes(tone, STEP)["mean_frequency"][250:], 30, atol=1.5)


@pytest.mark.parametrize("samples", [3, 10, 70])
def test_a_short_trace_has_every_attribute(samples):
    for name, values in Attributes(stack(2)[:, :samples], STEP).items():
        assert np.isfinite(values).all(), name


def test_similarity_is_one_for_twins_and_follows_its_formula_for_a_louder_one():
    trace = stack(1)[0]
    np.testing.assert_allclose(similarity(np.array([[trace, trace]]), STEP), 1)
    tone = np.cos(ANGLE)  # 1 − |a − 3a| / (|a| + |3a|)
    np.testing.assert_allclose(similarity(np.array([[tone, 3 * tone]]), STEP), 0.5, atol=0.02)


@pytest.mark.parametrize("lost", [np.s_[:0], np.s_[0, 1], np.s_[1, 2, 30:40]])
def test_a_lone_trace_has_the_similarity_that_it_has_in_its_block(lost):
    block = np.random.default_rng(5).normal(size=(3, 3, 100))
    block[lost] = np.nan
    groups = np.array([block[1, 1], *block[tuple((1 + NEIGHBOURS).T)]])[:, None]
    np.testing.assert_allclose(
        similarity_to_neighbours(groups, STEP)[0], similarity(block, STEP)[1, 1]
    )


def test_similarity_shows_a_fault_and_not_a_gentle_dip():
    trace = stack(1)[0]
    line = np.array([[np.roll(trace, k + 6 * (k >= 5)) for k in range(10)]])
    found = similarity(line, STEP)[0, :, MIDDLE].mean(1)
    assert found[4:6].max() < 0.75 and np.delete(found, [4, 5]).min() > 0.99


def test_similarity_ignores_dead_neighbours_and_needs_only_its_halo():
    block = stack(36).reshape(6, 6, -1)
    inner = np.s_[2 - HALO : 4 + HALO, 2 - HALO : 4 + HALO]
    part = similarity(block[inner], STEP)[HALO:-HALO, HALO:-HALO]
    np.testing.assert_allclose(part, similarity(block, STEP)[2:4, 2:4])
    block[:] = block[0, 0]
    block[2, 2], block[4, 4, 300:320] = np.nan, np.nan
    np.testing.assert_allclose(similarity(block, STEP), 1 + 0 * block, atol=1e-6)
