import numpy as np
import pytest

from ppred.errors import InputError
from ppred.io.nmr.read import read_nmr
from ppred.io.nmr.source import NmrSource
from tests.io.nmr.builders import TIMES, sand, write_table

DECAY = sand()[0]
MS, PU = 1e3 * TIMES, 100 * DECAY


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_two_channel_decay_is_read_in_seconds_and_fractions(tmp_path, suffix):
    columns = {"Time (ms)": MS, "Real (p.u.)": PU, "Imaginary (p.u.)": -PU / 2}
    found = read_nmr(write_table(tmp_path / f"a{suffix}", columns))
    assert (found.md, found.calibrated) == (None, True)
    assert found.data.times == pytest.approx(TIMES)
    assert found.data.real[0] == pytest.approx(DECAY, abs=1e-6)
    assert found.data.imaginary[0] == pytest.approx(-DECAY / 2, abs=1e-6)


@pytest.mark.parametrize("factor", [1, 1e3, 1e6])
def test_times_with_no_unit_take_the_only_credible_one_aloud(tmp_path, caplog, factor):
    found = read_nmr(write_table(tmp_path / "a.csv", {"time": factor * TIMES, "amplitude": PU}))
    assert found.data.times == pytest.approx(TIMES)
    assert not found.calibrated
    assert "input.units.time" in caplog.text


def test_a_bare_table_takes_its_wait_time_from_the_file_beside_it(tmp_path):
    np.savetxt(tmp_path / "a.dat", np.column_stack([TIMES, PU, 0 * PU, PU]))
    (tmp_path / "a.par").write_text("echoTime = 600\nrepTime = 1500\n")
    found = read_nmr(tmp_path / "a.dat")
    assert found.wait_time == pytest.approx(1.5)
    assert found.data.real[0] == pytest.approx(PU)


def test_amplitudes_with_no_times_need_the_echo_spacing(tmp_path):
    path = write_table(tmp_path / "a.csv", {"Amplitude (p.u.)": PU})
    with pytest.raises(InputError, match=r"input\.echo_spacing"):
        read_nmr(path)
    assert read_nmr(path, NmrSource(echo_spacing="0.6 ms")).data.times == pytest.approx(TIMES)


def test_a_table_of_t2_is_a_distribution(tmp_path):
    columns = {"T2 (ms)": [1, 10, 100], "Incremental porosity (%)": [2, 3, 5]}
    found = read_nmr(write_table(tmp_path / "a.csv", columns)).data
    assert found.t2 == pytest.approx([0.001, 0.01, 0.1])
    assert found.total == pytest.approx([0.1])


@pytest.mark.parametrize(
    ("columns", "source", "cause"),
    [
        ({"Time (ms)": MS[:5], "Real": PU[:5]}, {}, "too few"),
        ({"Time (ms)": np.tile(MS, 2), "Real": np.tile(PU, 2)}, {}, "several decays"),
        ({"Time (ms)": MS, "Real": PU, "Imaginary": np.nan}, {}, "Imaginary.*no numbers"),
        ({"Time (s)": MS, "Real": PU}, {}, "not credible"),
        ({"Time (ms)": MS, "Real": PU}, {"echo_spacing": "1 ms"}, "0.6 ms apart"),
        ({"Time (ms)": MS, "A": PU, "B": PU}, {}, r"input\.columns\.amplitude"),
        ({"Time (ms)": MS, "Real": PU}, {"channel": "ECHO"}, "are for logs"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(tmp_path, columns, source, cause):
    with pytest.raises(InputError, match=cause):
        read_nmr(write_table(tmp_path / "a.csv", columns), NmrSource(**source))
