import io
import json

import pytest

from ppred.cli.main import main

LAS = (
    "~V\nVERS. 2.0 :\n~W\nWELL. A-1 :\n~C\nDEPT.F :\nDT.US/F :\nRHOB.KG/M3 :\n"
    "~A\n100 90 2.2\n101 -999.25 2.3\n"
)


def test_a_log_shows_its_roles_its_depths_in_metres_and_its_faults(cli, tmp_path):
    (path := tmp_path / "a.txt").write_text(LAS)
    found = json.loads(cli("inspect", path, "--json").out)
    assert (found["kind"], found["well"], found["top"]) == ("log", "A-1", pytest.approx(30.48))
    assert [(c["role"], c["values"]) for c in found["curves"]] == [("velocity", 1), (None, 2)]
    assert "contradict" in found["warnings"][0]
    assert "30.48 m" in cli("inspect", path).out


@pytest.mark.parametrize(
    ("text", "use"),
    [
        ("MD (m);Pressure (psi)\n2000,5;3000", "pressures"),
        ("TVDSS (m),OWT (ms)\n500,250", "checkshot"),
        ("MD Inc Azim\nm deg deg\n0 0 0", "deviation"),
        ("Formation\tMD (ft)\nTy\t2000", "tops"),
        ("MD (m),MW (ppg)\n2000,10", "mud_weights"),
        ("CDP,TWT (ms),Vrms (m/s)\n1,1000,1800", "velocity"),
    ],
)
def test_a_table_says_which_study_key_it_fits(cli, tmp_path, text, use):
    (path := tmp_path / "a.csv").write_text(text)
    assert json.loads(cli("inspect", path, "--json").out)["uses"] == [use]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.las", b"1,2\n3,4\n"),
        ("a.bin", bytes(range(256))),
        ("a.sgy", b"text"),
        ("a.txt", b"words"),
    ],
)
def test_a_file_that_is_none_of_these_gets_a_message(cli, tmp_path, name, content):
    (path := tmp_path / name).write_bytes(content)
    outcome = cli("inspect", path)
    assert (outcome.code, outcome.out) == (2, "")
    assert name in outcome.err


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("volve_line/volve10r12-full-twt-arb.sgy", "segy"),
        ("export_formats/opendtect/Segment_ILXL_No-header.dat", "horizon"),
        ("export_formats/opendtect/Segment_XY-and-ILXL_Multi-line-header.dat", "horizon"),
        ("export_formats/petrel/IESX2D_horizon_extract.txt", "horizon"),
        ("export_formats/petrel/well_f12_deviation.asc", "table"),
        ("f3_inline362/wells/Tops/F3-well-markers.xls", "table"),
        ("f3_inline362/wells/Track/F02-1.track", "table"),
    ],
)
def test_exported_files_are_told_apart(cli, data, file, kind):
    assert json.loads(cli("inspect", data / "seismic" / file, "--json").out)["kind"] == kind


def test_a_log_in_time_is_shown_as_a_table_with_no_use(cli, tmp_path):
    (path := tmp_path / "a.las").write_text("~V\n~C\nTIME.S :\nDEPT.M :\n~A\n1 2000\n2 2001\n")
    found = json.loads(cli("inspect", path, "--json").out)
    assert (found["kind"], found["rows"], found["uses"]) == ("table", 2, [])
    assert "indexed by time" in found["warnings"][0]


def test_a_name_outside_the_terminals_code_page_is_no_traceback(tmp_path, monkeypatch):
    (tmp_path / "tops.csv").write_text("Name,MD (m)\nБажен,2500\nТюмень,2700\n", "utf-8")
    monkeypatch.setattr("sys.stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    with pytest.raises(SystemExit) as stop:
        main(["inspect", str(tmp_path / "tops.csv")])
    pipe.seek(0)
    assert (stop.value.code, r"\u0411" in pipe.read()) == (0, True)
