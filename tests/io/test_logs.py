import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppred.errors import InputError
from ppred.io.config import TableSpec
from ppred.io.curves import standard_curves
from ppred.io.logs import read_logs
from ppred.io.tables import read_raw_table
from ppred.io.well_header import header_elevation, log_header


def las(path, curves, rows, wrap=0, version="2.0", delimiter=" ", start="", more=""):
    """A LAS file of `curves` ("DEPT.M DT.US/F"); `wrap` values to a line if it is wrapped."""
    lines = []
    for row in rows:
        cells = [str(cell) for cell in row]
        size = wrap or len(cells)
        lines += [delimiter.join(cells[i : i + size]) for i in range(0, len(cells), size)]
    well = "WELL. WELL : 15_9" if version == "1.2" else "WELL. 15_9 : WELL"
    path.write_text(
        f"~Version\nVERS. {version} :\nWRAP. {'YES' if wrap else 'NO'} :\n"
        + ("DLM. COMMA :\n" if delimiter == "," else "")
        + f"~Well\nSTRT.{start} 0 :\nNULL. -999.25 :\n{well}\n{more}\n"
        + ("~Log_Definition\n" if version == "3.0" else "~Curve\n")
        + "".join(f"{curve} :\n" for curve in curves.split())
        + ("~Log_Data | Log_Definition\n" if version == "3.0" else "~A\n")
        + "\n".join(lines)
    )
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "w.las"


@given(
    seed=st.integers(0, 1000),
    wrap=st.sampled_from([0, 1, 2, 3]),
    form=st.sampled_from([("1.2", " "), ("2.0", "\t"), ("3.0", ",")]),
    unit=st.sampled_from([("M", 1.0), ("FT", 0.3048), (".1IN", 0.00254)]),
    null=st.sampled_from([-999.25, -999, -9999, "NaN", "-1.#IND"]),
    order=st.sampled_from([1, -1]),
)
def test_a_las_file_gives_back_what_was_put_in(
    tmp_path_factory, seed, wrap, form, unit, null, order
):
    random = np.random.default_rng(seed)
    depth = 1000 + np.cumsum(random.uniform(0.1, 1, 7))
    values = np.where(random.random((7, 3)) < 0.2, np.nan, random.normal(0, 100, (7, 3)))
    rows = [
        [z, *(null if v != v else v for v in row)] for z, row in zip(depth, values, strict=True)
    ]
    path = tmp_path_factory.getbasetemp() / "any.las"
    logs = read_logs(las(path, f"DEPT.{unit[0]} A.V/V B. A.%", rows[::order], wrap, *form))
    np.testing.assert_allclose(logs["md"], depth * unit[1])
    np.testing.assert_allclose(logs[["A:1", "B", "A:2"]].to_dataarray().T, values)
    assert (logs.attrs["well"], logs["A:2"].attrs["units"]) == ("15_9", "%")


@pytest.mark.parametrize(
    ("curves", "rows", "options", "cause"),
    [
        ("TIME.S DEPT.M", [[1, 5], [2, 6]], {}, "indexed by time"),
        ("ETIM.M GR.", [[1, 5], [2, 6]], {}, "indexed by time"),
        ("TVDSS.M GR.", [[1, 5], [2, 6]], {}, "no measured depth"),
        ("DEPT. GR.", [[1, 5], [2, 6]], {}, r"logs\.units\.md"),
        ("DEPT.FT GR.", [[1, 5], [2, 6]], {"start": "M"}, "STRT is in M"),
        ("DEPT.M GR. DT.", [[1, 5, 6], [2, 6, 7], [3, 7]], {}, "cut short"),
        ("DEPT.M GR. DT.", [[1, 5, 6], [2, 6], [3, 7, 8]], {"wrap": 2}, "values for 3 curves"),
        ("DEPT.M GR.", [], {}, "no log rows"),
    ],
)
def test_a_log_that_could_be_misread_is_refused(path, curves, rows, options, cause):
    with pytest.raises(InputError, match=cause):
        read_logs(las(path, curves, rows, **options))


def test_the_user_may_correct_units_and_keep_a_range_of_one_curve(path):
    las(path, "DEPT.FT DT.US/M RHOB.G/CC", [[z, 100, 2.2] for z in (1, 2, 3, 4)], start="M")
    spec = {
        "units": {"md": "m", "sonic": "us/ft"},
        "ranges": {"rhob": {"top": "3 m"}},
        "top": "2 m",
    }
    logs = standard_curves(read_logs(TableSpec.model_validate({"path": path, **spec})))
    np.testing.assert_allclose(logs.md, [2, 3, 4])
    np.testing.assert_allclose(logs.curves["velocity"], 3048)
    np.testing.assert_allclose(logs.curves["density"], [np.nan, 2200, 2200])


def test_csv_and_json_logs_match_the_las(tmp_path, path):
    rows = [[100.0, 90.0], [101.0, 95.5]]
    (tmp_path / "a.csv").write_text("Depth;DT\nft;us/ft\n100;90\n101;95,5\n")
    curves = [{"name": "MD", "unit": "ft"}, {"name": "DT", "unit": "us/ft"}]
    (tmp_path / "a.json").write_text(json.dumps([{"curves": curves, "data": rows}]))
    for source in (las(path, "DEPT.F DT.us/ft", rows), tmp_path / "a.csv", tmp_path / "a.json"):
        logs = read_logs(source)
        np.testing.assert_allclose([logs["md"], logs["DT"]], [[30.48, 30.7848], [90, 95.5]])
        assert logs["DT"].attrs["units"] == "us/ft"


def test_spliced_runs_share_a_unit_and_a_role_and_leave_their_gap(tmp_path):
    runs = [
        las(tmp_path / "1.las", "DEPT.M DT.US/F", [[z, 100] for z in (1, 2, 3)]),
        las(tmp_path / "2.las", "DEPT.M DT.US/M", [[z, 250] for z in (3, 4, 5)]),
        las(tmp_path / "3.las", "DEPT.M AC.US/M", [[z, 200] for z in (50, 51)]),
    ]
    logs = read_logs(runs)
    np.testing.assert_allclose(logs["DT"], [100, 100, 100, 76.2, 76.2, np.nan, np.nan])
    velocity = standard_curves(logs).curves["velocity"]
    np.testing.assert_allclose(velocity, [3048, 3048, 3048, 4000, 4000, 5000, 5000])


def test_a_coarser_file_is_interpolated_but_not_across_its_nulls(tmp_path):
    fine = las(tmp_path / "1.las", "DEPT.M GR.", [[z, 1] for z in range(7)])
    coarse = las(tmp_path / "2.las", "DEPT.M A.", [[0, 0.5], [2, 1.5], [4, -999.25], [6, 3.5]])
    expected = [0.5, 1, 1.5, np.nan, np.nan, np.nan, 3.5]
    np.testing.assert_allclose(read_logs([coarse, fine])["A"], expected)


@pytest.mark.parametrize(
    ("curve", "value", "role", "expected"),
    [
        ("DTCO.US/F", 100, "velocity", 3048),
        ("AC.us/m", 400, "velocity", 2500),
        ("DT.", 80, "velocity", 3810),
        ("VP.km/s", 2.5, "velocity", 2500),
        ("RHOZ.G/C3", 2.3, "density", 2300),
        ("DEN.", 2300, "density", 2300),
        ("NPHI.PU", 25, "neutron", 0.25),
        ("CALI.IN", 10, "caliper", 0.254),
        ("TEMP.DEGF", 212, "temperature", 100),
    ],
)
def test_a_known_mnemonic_comes_out_in_the_unit_system(path, curve, value, role, expected):
    logs = read_logs(las(path, f"DEPT.M {curve}", [[1, value], [2, value]]))
    assert standard_curves(logs).curves[role] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("curve", "value", "cause"),
    [
        ("DT.US/M", 90, "contradict.*look like us/ft"),
        ("DT.US/F", 400, "contradict.*look like us/m"),
        ("RHOB.KG/M3", 2.3, "contradict.*look like g/cm3"),
        ("NPHI.V/V", 25, "contradict.*look like %"),
        ("NPHI.%", 0.25, "contradict.*look like v/v"),
        ("DT.", 170, "do not settle it"),
    ],
)
def test_a_unit_that_the_values_contradict_or_leave_open_is_refused(path, curve, value, cause):
    logs = read_logs(las(path, f"DEPT.M {curve}", [[1, value], [2, value]]))
    with pytest.raises(InputError, match=cause):
        standard_curves(logs)


def test_an_override_chooses_or_drops_a_curve_and_impossible_values_are_counted(path, caplog):
    rows = [[z, 100, 80 if z else 0.1, 2.2] for z in range(5)]
    logs = read_logs(las(path, "DEPT.M DT.US/F BATC.US/F RHOB.G/CC", rows))
    curves = standard_curves(logs, {"sonic": "batc", "density": "none"}).curves
    assert list(curves) == ["velocity"]
    np.testing.assert_allclose(curves["velocity"], [np.nan, 3810, 3810, 3810, 3810])
    assert "impossible values: 1," in caplog.text
    with pytest.raises(InputError, match=r'no curve "DTX" \(curves\.sonic\)'):
        standard_curves(logs, {"sonic": "DTX"})


def test_a_header_elevation_with_no_unit_is_in_the_depth_unit(path):
    logs = read_logs(las(path, "DEPT.F GR.", [[1, 5]], more="KB. 100 :"))
    assert header_elevation(logs) == pytest.approx(30.48)


def test_every_public_las_file_does_what_its_manifest_expects(data):
    folder = data / "formats" / "las"
    for row in pd.read_csv(folder / "manifest.csv").itertuples():
        try:
            logs = read_logs(folder / row.file)
        except InputError:
            assert row.expect != "read", row.file
            continue
        assert row.expect != "refuse" and "indexed by time" not in str(row.note), row.file
        size = {"F": 0.3048, ".": 0.00254}.get(row.index_unit[0].upper(), 1.0)
        ends = sorted(float(end) * size for end in (row.first, row.last))
        assert logs["md"].values[[0, -1]] == pytest.approx(ends), row.file
        assert (logs.sizes["md"], len(logs) + 1) == (row.rows, row.n_curves), row.file
        values = np.array([curve for curve in logs.values() if curve.dtype.kind == "f"])
        # The manifest counts -999.25 as a value where the file declares no NULL.
        undeclared = np.isnan(values).sum() - row.nulls if np.isnan(row.null) else 0
        assert np.isnan(values).sum() == row.nulls + undeclared, row.file
        total = np.nansum(np.abs(values)) + 999.25 * undeclared
        assert total == pytest.approx(row.sum_abs), row.file
        if row.expect == "read":
            assert list(logs) == row.curves.split("|")[1:], row.file
            assert logs.attrs["well"] == row.well, row.file


def test_every_public_dlis_file_does_what_its_manifest_expects(data, tmp_path):
    folder = data / "formats" / "dlis"
    for row in pd.read_csv(folder / "manifest.csv").itertuples():
        if row.index_type == "TIME":
            with pytest.raises(InputError, match="indexed by time"):
                read_logs(folder / row.file)
            frame = read_raw_table(TableSpec(path=folder / row.file, sheet=row.frame))
            assert "|".join(frame.headers) == row.channels
            assert frame.cells[[0, -1], 0].tolist() == [row.first, row.last]
            assert np.abs(frame.cells[:, 1:]).sum() == pytest.approx(row.sum_abs)
            continue
        logs = read_logs(folder / row.file)
        values = logs.to_dataarray().values
        assert logs["md"].values[[0, -1]] == pytest.approx([row.first, row.last])
        assert (values.shape, np.isnan(values).sum()) == ((row.n_channels - 1, row.rows), row.nulls)
        assert np.nansum(np.abs(values)) == pytest.approx(row.sum_abs)
        (cut := tmp_path / "cut.dlis").write_bytes((folder / row.file).read_bytes()[:30_001])
        with pytest.raises(InputError, match="damaged"):
            read_logs(cut)


def test_an_index_described_as_vertical_depth_is_not_taken_for_md(path):
    text = las(path, "DEPT.M DT.US/F", [[1000, 100], [1001, 101]]).read_text()
    path.write_text(text.replace("DEPT.M :", "DEPT.M : True vertical depth"))
    with pytest.raises(InputError, match="no measured depth"):
        read_logs(path)
    assert read_logs(TableSpec(path=path, columns={"md": "DEPT"})).sizes["md"] == 2


def test_columns_in_another_order_than_the_curves_are_refused(path):
    text = las(path, "DEPT.M DT.US/F GR.API", [[1000, 80, 100], [1001, 81, 101]]).read_text()
    path.write_text(text.replace("~A", "~A DEPT GR DT"))
    with pytest.raises(InputError, match="order of the columns"):
        read_logs(path)


@pytest.mark.parametrize("null", [999.25, -999.2, -9999.9, -32767, 0])
def test_padding_in_a_gamma_ray_is_null(path, null):
    logs = read_logs(las(path, "DEPT.M GR.API", [[1, null], [2, 60], [3, 70]]))
    np.testing.assert_array_equal(standard_curves(logs).curves["gamma_ray"], [np.nan, 60, 70])


@pytest.mark.parametrize(("unit", "slowness", "density"), [("US/F", 200, 2.6), ("US/M", 160, 2.05)])
def test_a_sonic_in_the_wrong_length_is_caught_by_the_density(path, unit, slowness, density):
    logs = read_logs(las(path, f"DEPT.M DT.{unit} RHOB.G/CC", [[1, slowness, density]]))
    with pytest.raises(InputError, match="no rock has both"):
        standard_curves(logs)


def test_a_mislabelled_run_cannot_hide_in_a_splice(tmp_path):
    upper = las(tmp_path / "a.las", "DEPT.M DT.US/F", [[md, 100] for md in range(100)])
    lower = las(tmp_path / "b.las", "DEPT.M DT.US/F", [[md, 250] for md in range(100, 110)])
    with pytest.raises(InputError, match=r"b\.las.*look like us/m"):
        standard_curves(read_logs([upper, lower]))


@pytest.mark.parametrize(
    ("origin", "height"), [("", 330), ("KB", 330), ("DF", 329), ("GL", 320), ("MSL", 0)]
)
def test_the_header_s_elevation_is_that_of_the_point_it_measures_from(path, origin, height):
    more = f"LMF. {origin} :\nEKB.M 330 :\nEDF.M 329 :\nEGL.M 320 :"
    assert header_elevation(read_logs(las(path, "DEPT.M GR.API", [[1, 50]], more=more))) == height


@pytest.mark.parametrize(
    "more",
    ["XCOORD.FT 1000 :\nYCOORD.FT 2000 :", "LOC. X = 304.8 Y = 609.6 :", "X. 304.8 :\nY.M 609,6 :"],
)
def test_a_header_gives_the_wellhead_in_metres(path, more):
    header = log_header(read_logs(las(path, "DEPT.M GR.API", [[1, 50]], more=more)))
    assert (header.x, header.y, header.kb) == (pytest.approx(304.8), pytest.approx(609.6), None)


def test_a_namesake_that_measures_something_else_does_not_fill_the_gaps(path, caplog):
    logs = read_logs(las(path, "DEPT.M DT.US/F DT.US/F", [[1, -999.25, 200], [2, 100, 200]]))
    np.testing.assert_allclose(standard_curves(logs).curves["velocity"], [np.nan, 3048])
    assert "disagree" in caplog.text


def test_a_repeat_pass_is_not_mixed_in_without_a_word(path, caplog):
    read_logs(las(path, "DEPT.M GR.API", [[1, 50], [2, 50], [3, 50], [1.5, 90], [2.5, 90]]))
    assert "the depth turns back" in caplog.text
