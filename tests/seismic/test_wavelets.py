import numpy as np
import pytest
from scipy import signal

from ppred.errors import InputError
from ppred.seismic import wavelets

STEP = 0.004
RICKER = wavelets.ricker(25, STEP, 0.16)
FREQUENCY = np.fft.rfftfreq(1000, STEP)


def spectrum(wavelet):
    amplitude = np.abs(np.fft.rfft(wavelet, 1000))
    return amplitude / amplitude.max()


def turned(wavelet, degrees):
    analytic = signal.hilbert(np.pad(wavelet, 200))[200:-200]
    return (analytic * np.exp(1j * np.radians(degrees))).real


def likeness(one, other):
    return np.corrcoef(one, other)[0, 1]


def test_a_ricker_has_its_textbook_shape():
    fine = wavelets.ricker(25, 1e-4, 0.16)
    assert fine[800] == 1 and len(fine) == 1601
    assert fine.min() == pytest.approx(-2 * np.exp(-1.5), abs=1e-4)
    assert abs(fine.argmin() - 800) * 1e-4 == pytest.approx(np.sqrt(1.5) / np.pi / 25, abs=1e-4)
    assert FREQUENCY[spectrum(RICKER).argmax()] == 25


def test_an_ormsby_has_a_trapezium_for_a_spectrum():
    found = spectrum(wavelets.ormsby((5, 15, 40, 60), STEP, 0.8))
    np.testing.assert_allclose(
        found, np.interp(FREQUENCY, [5, 15, 40, 60], [0, 1, 1, 0]), atol=0.04
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wavelets.ricker(130, STEP, 0.16), "125 Hz"),
        (lambda: wavelets.ricker(25, STEP, 0.004), "too short"),
        (lambda: wavelets.ormsby((10, 5, 40, 60), STEP, 0.16), "four rising"),
        (lambda: wavelets.statistical_wavelet(np.zeros((3, 200)), STEP, 0.16), "dead"),
        (lambda: wavelets.least_squares_wavelet([], [], STEP, 0.16), "No well"),
    ],
)
def test_an_impossible_wavelet_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_statistical_wavelet_has_the_spectrum_of_the_traces_and_no_phase():
    series = np.random.default_rng(0).normal(size=(40, 500))
    traces = signal.fftconvolve(series, turned(RICKER, 70)[None], "same")
    traces[3], traces[5, :100] = np.nan, np.nan
    traces[7] *= 1e6
    np.testing.assert_allclose(wavelets.statistical_wavelet(traces, STEP, 0.16), RICKER, atol=0.04)


@pytest.mark.parametrize("phase", [0, 60, -120, 180])
def test_least_squares_recovers_shape_phase_and_polarity(phase):
    random = np.random.default_rng(1)
    series = random.normal(size=(3, 300))
    traces = signal.fftconvolve(series, turned(RICKER, phase)[None], "same")
    traces += random.normal(size=traces.shape) * traces.std() / 4
    traces *= [[1], [1e4], [1e-3]]
    series[0, 100:130] = np.nan
    found = wavelets.least_squares_wavelet(series, traces, STEP, 0.16)
    assert likeness(found, turned(RICKER, phase)) > 0.99


def test_a_well_without_weight_does_not_touch_the_wavelet():
    series, traces = np.random.default_rng(2).normal(size=(2, 2, 200))
    np.testing.assert_allclose(
        wavelets.least_squares_wavelet(series, traces, STEP, 0.16, [1, 0]),
        wavelets.least_squares_wavelet(series[:1], traces[:1], STEP, 0.16),
    )


@pytest.mark.parametrize("phase", [-150, -45, 0, 30, 90])
def test_a_rotation_is_read_back_whatever_the_delay(phase):
    rotated = wavelets.rotate_phase(RICKER, phase)
    np.testing.assert_allclose(rotated, turned(RICKER, phase), atol=1e-3)
    assert wavelets.wavelet_phase(np.roll(rotated, 3)) == pytest.approx(phase, abs=1)


def test_varying_wavelets_follow_a_known_absorption():
    random = np.random.default_rng(3)
    times = np.arange(750) * STEP

    def absorbed(time):
        return spectrum(RICKER) * np.exp(-np.pi * FREQUENCY * (time[:, None] - 1.5) / 100)

    pulses = np.fft.irfft(absorbed(times) * np.exp(-2j * np.pi * np.outer(times, FREQUENCY)))
    traces = random.normal(size=(60, 750)) @ (pulses / pulses.std(1, keepdims=True))[:, :750]
    found, centres = wavelets.varying_wavelets(RICKER, traces, STEP, slice(275, 475))
    assert len(found) > 4
    for wavelet, truth in zip(found, absorbed(centres * STEP), strict=True):
        centroids = [np.average(FREQUENCY, weights=one) for one in (spectrum(wavelet), truth)]
        assert centroids[0] == pytest.approx(centroids[1], abs=1.2)
        assert wavelets.wavelet_phase(wavelet) == pytest.approx(0, abs=1)


def test_a_rise_in_impedance_is_a_peak_of_the_textbook_size():
    log = np.log(np.where(np.arange(101) < 50, 5e6, 6e6))
    assert wavelets.reflectivity(log).sum() == pytest.approx(1 / 11, rel=0.005)
    trace = wavelets.synthetic(log, RICKER)
    assert trace[49] == pytest.approx(trace[50]) == pytest.approx(trace.max())


def test_a_gap_in_the_log_reflects_nothing_and_stays_a_gap():
    log = np.repeat([15.0, np.nan, 16.0], 30)
    np.testing.assert_array_equal(wavelets.synthetic(log, RICKER), log * 0)
