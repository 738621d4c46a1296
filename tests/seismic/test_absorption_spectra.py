import numpy as np
import pytest

from ppred.seismic import absorption
from ppred.seismic.spectra import WINDOW


@pytest.mark.parametrize("step", [0.004, 0.003, 0.00025], ids=["even", "odd", "site survey"])
def test_a_windows_power_is_that_of_its_tapered_fourier_transform(step):
    width = round(WINDOW / step)
    trace = 1e4 * np.random.default_rng(1).normal(1, 1, 3 * width)
    twt, piece = step * np.arange(len(trace)), trace[20 : 20 + width]
    taper = np.sin(np.pi * (np.arange(width) + 0.5) / width) ** 2
    expected = np.abs(np.fft.rfft((piece - piece.mean()) * taper)) ** 2
    expected = expected[1 : 1 + len(absorption.frequencies(step))]
    centres = np.array([[twt[20 : 20 + width].mean()]])
    for power in (
        absorption.window_power(trace[None], twt, centres),
        np.abs(absorption.window_spectra(trace[None], twt, centres)) ** 2,
    ):
        np.testing.assert_allclose(power[0, 0], expected / expected.sum(), atol=1e-6)


def test_a_window_that_is_cut_by_an_end_a_gap_or_a_mute_has_no_power():
    trace = np.random.default_rng(2).normal(size=500)
    trace[150], trace[250:270] = np.nan, 0
    centres = 0.004 * np.array([[10, 150, 250, 400, 490, np.nan]])
    power = absorption.window_power(trace[None], 0.004 * np.arange(500), centres)
    np.testing.assert_allclose(power[0].sum(axis=1), [0, 0, 0, 1, 0, 0], atol=1e-6)
