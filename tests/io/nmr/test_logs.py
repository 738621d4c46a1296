import numpy as np
import pytest

from ppred.errors import InputError
from ppred.io.nmr.read import read_nmr
from ppred.io.nmr.source import NmrSource
from tests.io.nmr.builders import (
    MD,
    TIMES,
    numbered,
    sand,
    sand_las,
    write_dlis,
    write_las,
    write_table,
)

PU = 100 * sand()
TIMING = ("TE.MS 0.6", "TW.S 10")
COLUMNS = {"Depth (m)": MD, "TE (ms)": 0.6, "TW (s)": 10}
FORMS = {
    "array.las": lambda path: sand_las(path),
    "from_zero.las": lambda path: write_las(path, numbered("ECHO[{}].V/V", sand(), 0), TIMING),
    "version_3.las": lambda path: write_las(
        path, numbered("NMR[{}].PU", PU), TIMING, version="3.0"
    ),
    "upwards_in_feet.las": lambda path: write_las(
        path,
        numbered("ECHO{:03}.PU", PU[::-1]),
        ("TE.US 600", "WT.MS 10000"),
        MD[::-1] / 0.3048,
        depth_unit="FT",
    ),
    "array.dlis": lambda path: write_dlis(
        path,
        {"TDEP": (MD / 0.00254, "0.1 in"), "ECHO": (PU, "pu")},
        {"TE": (600, "us"), "WT": (10, "s")},
    ),
    "wide.csv": lambda path: write_table(path, COLUMNS | numbered("Echo {} (p.u.)", PU)),
    "wide.xlsx": lambda path: write_table(path, COLUMNS | numbered("ECHO_{}", PU)),
    "timed.csv": lambda path: write_table(
        path,
        {"Depth (m)": MD} | {f"{1e3 * t:.1f} ms": e for t, e in zip(TIMES, PU.T, strict=True)},
        above="# TW = 10 s\n",
    ),
    "microseconds.csv": lambda path: write_table(
        path, COLUMNS | {f"{1e6 * t:.0f}": e for t, e in zip(TIMES, PU.T, strict=True)}
    ),
    "long.csv": lambda path: write_table(
        path,
        {
            "Depth (m)": MD.repeat(len(TIMES)),
            "Time (ms)": np.tile(1e3 * TIMES, len(MD)),
            "Amplitude (p.u.)": PU.ravel(),
            "Wait time (s)": 10,
        },
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_an_echo_log_gives_the_same_echoes_and_timing(tmp_path, name):
    found = read_nmr(FORMS[name](tmp_path / name))
    assert found.md == pytest.approx(MD)
    assert found.data.times == pytest.approx(TIMES)
    np.testing.assert_allclose(found.data.real, sand(), atol=1e-6)
    assert (found.wait_time, found.calibrated) == (pytest.approx(10), True)


def test_a_missing_echo_spacing_is_asked_for_by_name_and_then_used(tmp_path):
    path = sand_las(tmp_path / "a.las", parameters=())
    with pytest.raises(InputError, match=r"input\.echo_spacing"):
        read_nmr(path)
    found = read_nmr(path, NmrSource(echo_spacing="1.2 ms"))
    assert found.data.times == pytest.approx(2 * TIMES)
    assert found.wait_time is None


def test_an_echo_spacing_that_changes_with_depth_is_refused(tmp_path):
    path = sand_las(tmp_path / "a.las", (), **{"TE.MS": np.repeat([0.6, 1.2], 6)})
    with pytest.raises(InputError, match="changes from row to row"):
        read_nmr(path)
    assert read_nmr(path, NmrSource(top="2003 m")).data.spacing == pytest.approx(1.2e-3)


def test_the_imaginary_channel_is_found_by_its_name(tmp_path):
    channels = {"TDEP": (MD, "m"), "ECHO_X": (0.6 * PU, "pu"), "ECHO_R": (0.8 * PU, "pu")}
    found = read_nmr(write_dlis(tmp_path / "a.dlis", channels, {"TE": (0.6, "ms")})).data
    np.testing.assert_allclose([found.real, found.imaginary], [0.8 * sand(), 0.6 * sand()])


def test_each_of_two_channels_takes_its_own_timing(tmp_path, caplog):
    curves = numbered("ECHOA[{}].PU", PU) | numbered("ECHOB[{}].PU", PU[:, :50])
    path = write_las(tmp_path / "a.las", curves, ("TEA.MS 0.6", "TEB.MS 3.6", "TWB.S 1"))
    first, second = read_nmr(path), read_nmr(path, NmrSource(channel="echob"))
    assert (first.data.spacing, second.data.spacing) == pytest.approx((0.6e-3, 3.6e-3))
    assert (first.wait_time, second.wait_time) == (None, 1)
    assert "ECHOA is used" in caplog.text
    with pytest.raises(InputError, match=r"ECHOA.*ECHOB"):
        read_nmr(path, NmrSource(channel="ECHOC"))


def test_a_few_null_echoes_are_bridged_aloud_and_a_null_level_stays_null(tmp_path, caplog):
    holed = 100 * sand(noise=0)
    holed[2, 40], holed[5] = np.nan, np.nan
    found = read_nmr(write_las(tmp_path / "a.las", numbered("ECHO[{}].PU", holed), TIMING)).data
    assert found.real[2] == pytest.approx(sand(noise=0)[2], abs=1e-4)
    assert np.isnan(found.real[5]).all()
    assert "1 null echoes at 1 levels" in caplog.text


def test_porosity_units_labelled_as_fractions_are_refused(tmp_path):
    path = write_las(tmp_path / "a.las", numbered("ECHO[{}].V/V", PU), TIMING)
    with pytest.raises(InputError, match=r"input\.units\.amplitude"):
        read_nmr(path)
    found = read_nmr(path, NmrSource(units={"amplitude": "p.u."}))
    np.testing.assert_allclose(found.data.real, sand(), atol=1e-6)


BINS = np.outer(np.linspace(1, 2, 12), [1.0, 2, 4, 3, 2])


@pytest.mark.parametrize(
    ("names", "parameters", "source"),
    [
        ([f"T2_{t2}ms" for t2 in (1, 4, 16, 64, 256)], (), {}),
        ([f"T2DIST[{n}]" for n in range(5)], ("T2MIN.MS 1", "T2MAX.MS 256"), {}),
        ([f"BIN{n}" for n in range(1, 6)], (), {"bin_range": ["1 ms", "256 ms"]}),
        ([f"C{n}" for n in range(5)], (), {"bin_edges": [f"{4**n / 2} ms" for n in range(6)]}),
    ],
)
def test_bins_take_their_t2_from_names_header_or_user(tmp_path, names, parameters, source):
    curves = {f"{name}.PU": column for name, column in zip(names, BINS.T, strict=True)}
    found = read_nmr(write_las(tmp_path / "a.las", curves, parameters), NmrSource(**source)).data
    assert found.t2 == pytest.approx([0.001, 0.004, 0.016, 0.064, 0.256])
    assert found.amplitude == pytest.approx(BINS / 100)


def test_bins_with_no_t2_are_asked_for_it(tmp_path):
    with pytest.raises(InputError, match=r"input\.bin_range"):
        read_nmr(write_las(tmp_path / "a.las", numbered("BIN{}.PU", BINS)))


@pytest.mark.parametrize(("stem", "values"), [("P", np.ones((12, 8))), ("ECHO", PU)])
def test_a_log_with_no_whole_level_is_refused(tmp_path, stem, values):
    holed, half = values.copy(), values.shape[1] // 2
    holed[:6, half:] = holed[6:, :half] = np.nan
    with pytest.raises(InputError, match=r"no level|every level"):
        read_nmr(write_las(tmp_path / "a.las", numbered(stem + "{}.PU", holed), TIMING))


def test_a_log_with_no_nmr_is_refused_with_what_it_holds(tmp_path):
    with pytest.raises(InputError, match=r"no echoes or T2 bins.*GR"):
        read_nmr(write_las(tmp_path / "a.las", {"GR.API": MD / 30}))
