import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppred.errors import InputError
from ppred.io.horizons import HorizonSpec, crossings, describe_horizon, read_horizon, write_horizon
from ppred.io.horizons.picks import read_picks
from ppred.seismic.grid import Grid

GRID = Grid.regular(range(100, 140, 2), range(500, 530), (450_000, 6_500_000), (-15, 20), (20, 15))
TIMES, DEPTHS = 0.004 * np.arange(751), 5.0 * np.arange(801)


def plane(x, y):
    """Milliseconds."""
    return 1500 + 0.05 * (x - 450_000) - 0.03 * (y - 6_500_000)


TRUTH = plane(GRID.x, GRID.y)
NUMBERS = np.meshgrid(*GRID.labels, indexing="ij")
PICKS = dict(zip("ijxyz", map(np.ravel, (*NUMBERS, GRID.x, GRID.y, TRUTH)), strict=True))


def lines(row, **changes):
    columns = PICKS | changes
    return "".join(
        row.format(**dict(zip(columns, values, strict=True))) + "\n"
        for values in zip(*columns.values(), strict=True)
    )


def read(folder, text, grid=GRID, domain="time", axis=TIMES, encoding="utf-8", **options):
    (folder / "top.txt").write_text(text, encoding)
    return read_horizon(HorizonSpec(path=folder / "top.txt", **options), grid, domain, axis, "top")


def zmap():
    x, y = np.arange(449_400, 450_801, 100), np.arange(6_501_000, 6_499_899, -100)
    head = f"! grid\n@top HEADER, GRID, 4\n15, 1E+30, , 4, 1\n{len(y)}, {len(x)}, "
    head += f"{x[0]}, {x[-1]}, {y[-1]}, {y[0]}\n0.0, 0.0, 0.0\n@\n"
    return head + "".join(f"{plane(a, b):15.4f}" + "\n" * int(b % 400 == 0) for a in x for b in y)


def irap():
    """Turned a quarter anticlockwise, so that its rows run north and follow each other west."""
    head = "-996 15 100 100\n450800 451900 6499900 6501300\n12 90 450800 6499900\n0 0 0 0 0 0 0\n"
    nodes = (plane(450_800 - 100 * j, 6_499_900 + 100 * i) for j in range(15) for i in range(12))
    return head + "\n".join(map(str, nodes))


def iesx(name, shift=0):
    head = f"PROFILE {name}     TYPE 1  4 3d_ci7m.ifdf  m  ms\nSNAPPING PARAMETERS 5 0 1\n"
    row = "{x:16.8E}{y:16.8E}  1 14{z:9.2f}{j:10.2f}{j:10.2f}{j:5}  I {i:6} survey"
    return head + lines(row, z=PICKS["z"] + shift) + "EOD\n"


RULE = "# - - - - - - - - - -\n"
FORMATS = {
    "line numbers": lines("{i} {j} {z}"),
    "coordinates": lines("{x}\t{y}\t{z}"),
    "numbers, then coordinates": lines("{i} {j} {x} {y} {z}"),
    "coordinates, then numbers": lines("{x} {y} {i} {j} {z}"),
    "attributes after z": lines("{i} {j} {z} {z} 1e30"),
    "seconds": lines("{x},{y},{z}", z=PICKS["z"] / 1000),
    "negative": lines("{x} {y} -{z}"),
    "one-way": "X,Y,OWT (ms)\n" + lines("{x},{y},{z}", z=PICKS["z"] / 2),
    "feet": "X (ft),Y (ft),Z\n"
    + lines("{x},{y},{z}", x=PICKS["x"] / 0.3048, y=PICKS["y"] / 0.3048),
    "decimal commas": "TWT [ms];XL;IL\n" + lines("{z:.2f};{j};{i}").replace(".", ","),
    "OpendTect": '# "Inline"\t"Crossline"\t"Z"\n' + RULE + lines("{i}\t{j}\t{z}"),
    "OpendTect, long header": "# 1: X\n# 2: Y\n# 3: Z\n" + RULE + lines("{x}\t{y}\t{z}"),
    "Charisma": lines("INLINE :{i:7} XLINE :{j:7} {x:14.5f} {y:14.5f} {z:12.5f}"),
    "OpenWorks": "@File_Version: 4\n#Export_Z_Unit___-> meters\n#Horizon_data_domain__-> TIME\n"
    + lines(" {i}.0 {j} {x} {y} {z}")
    + "EOB",
    "Petrel points": "# Unit in depth: ms\nVERSION 1\nBEGIN HEADER\nX\nY\nZ\nEND HEADER\n"
    + lines("{x} {y} -{z}"),
    "IESX": iesx("Top"),
    "ZMAP+": zmap(),
    "Irap": irap(),
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_surface(tmp_path, name):
    horizon = read(tmp_path, FORMATS[name])
    np.testing.assert_allclose(horizon.values, TRUTH / 1000, atol=1e-5)
    assert (horizon.domain, horizon.cover, horizon.values.dtype) == ("time", 1, np.float32)


@given(
    separator=st.sampled_from([" ", "\t", ",", ";", "   "]),
    place=st.sampled_from(["ij", "xy", "ijxy"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    null=st.sampled_from([-999.25, 1e30, -99999.0]),
    scale=st.sampled_from([1, -1, 0.001, -0.001]),
    seed=st.integers(0, 1000),
)
def test_shuffled_picks_with_holes_give_the_plane(
    tmp_path_factory, separator, place, encoding, null, scale, seed
):
    rng = np.random.default_rng(seed)
    holes = np.pad(rng.random((18, 28)) < 0.2, 1).ravel()
    row = separator.join(f"{{{column}}}" for column in place + "z")
    rows = lines(row, z=np.where(holes, null, scale * PICKS["z"])).splitlines()
    horizon = read(
        tmp_path_factory.mktemp("h"), "\n".join(rng.permutation(rows)), encoding=encoding
    )
    np.testing.assert_allclose(horizon.values, TRUTH / 1000, atol=1e-5)
    assert horizon.cover == pytest.approx(1 - holes.mean())


def test_partial_cover_is_filled_and_reported(tmp_path, caplog):
    horizon = read(tmp_path, "".join(lines("{i} {j} {z}").splitlines(True)[:300]), unit="ms")
    np.testing.assert_allclose(horizon.values[:10], TRUTH[:10] / 1000, atol=1e-6)
    assert np.isfinite(horizon.values).all() and "50.0% of the traces" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        iesx("Top") + iesx("Base", 100),
        "X,Y,Top,Base\n" + lines("{x},{y},{z},{b}", b=PICKS["z"] + 100),
        lines('"Top" {i} {j} {z}') + lines('"Base" {i} {j} {z}', z=PICKS["z"] + 100),
    ],
    ids=["blocks", "columns", "rows"],
)
def test_one_of_several_horizons_must_be_named(tmp_path, text):
    with pytest.raises(InputError, match=r"Top, Base.*top\.name"):
        read(tmp_path, text)
    base = read(tmp_path, text, name="base")
    np.testing.assert_allclose(base.values, TRUTH / 1000 + 0.1, atol=1e-5)
    assert describe_horizon(tmp_path / "top.txt")["horizons"] == ["Top", "Base"]


def test_depth_units_are_inferred_only_when_one_fits(tmp_path, caplog):
    with pytest.raises(InputError, match=r"either of m and ft.*top\.unit"):
        read(tmp_path, FORMATS["coordinates"], domain="depth", axis=DEPTHS)
    horizon = read(tmp_path, FORMATS["coordinates"], domain="depth", axis=DEPTHS[:200])
    np.testing.assert_allclose(horizon.values, 0.3048 * TRUTH, atol=1e-3)
    assert "depth in ft" in caplog.text


def test_a_depth_horizon_on_time_seismic_keeps_its_domain(tmp_path):
    horizon = read(tmp_path, "X,Y,TVDSS (m)\n" + lines("{x},{y},-{z}"))
    assert horizon.domain == "depth" and horizon.values[0, 0] == 1500


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("{y} {x} {z}"), "no pick on the survey"),
        (lines("{i} {j} {z}", z=10 * PICKS["z"]), "neither"),
        (lines("{i} {j} {z}") + lines("{i} {j} {z}", z=PICKS["z"] + 200), "several horizons"),
        (lines("{i} {j} {z}", z=PICKS["z"] * (PICKS["i"] > 104)), r"top\.null"),
        ("X,Y,Depth\n" + lines("{x},{y},{z}"), r"top\.unit"),
        ("a,b,c\n1,2,3\n", r"top\.columns"),
        (zmap()[:-200], "truncated"),
    ],
    ids=range(7),
)
def test_a_horizon_that_could_be_misread_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("source", ["line numbers", "coordinates", "ZMAP+", "along", "traces"])
def test_a_line_takes_its_horizon_from_a_surface_or_from_its_own_picks(tmp_path, source):
    x, y, z = GRID.x[7], GRID.y[7], TRUTH[7]
    line = Grid.line(x, y, GRID.labels[1], numbers=np.column_stack([n[7] for n in NUMBERS]))
    some = [0, 4, 11, 12, 20, 29]
    own = {
        "along": "".join(f"{x[k]} {y[k]} {z[k]}\n" for k in some),
        "traces": "CDP,TWT\n" + "".join(f"{500 + k},{z[k]}\n" for k in some),
    }
    horizon = read(tmp_path, (FORMATS | own)[source], line)
    np.testing.assert_allclose(horizon.values[:, 0], z / 1000, atol=1e-5)


def test_a_subset_between_the_picked_lines_is_interpolated(tmp_path):
    subset = Grid.regular([111, 113], [510, 511], GRID.position(111, 510), (-15, 20), (20, 15))
    for source in ("line numbers", "coordinates"):
        values = read(tmp_path, FORMATS[source], subset).values
        np.testing.assert_allclose(values, plane(subset.x, subset.y) / 1000, atol=1e-5)


def test_crossing_is_reported_and_a_pinch_out_is_not():
    flat, ramp = np.full((1, 10), 1.0), np.linspace(0.85, 1.75, 10)[None]
    found = crossings({"base": ramp, "top": flat, "wedge": np.maximum(ramp, flat)})
    assert found == ["Horizons top and base cross: base is the shallower on 2 of 10 traces."]


def test_a_written_map_is_plain_xyz_and_reads_back(tmp_path):
    write_horizon(tmp_path / "a.xyz", GRID, TRUTH, "top\nseal", "ms")
    expected = np.column_stack([PICKS[column] for column in "xyz"])
    np.testing.assert_allclose(np.loadtxt(tmp_path / "a.xyz"), expected, atol=0.005, rtol=0)
    assert describe_horizon(tmp_path / "a.xyz")["unit"] == "ms"


def test_every_public_export_loads(data):
    folder = data / "seismic" / "export_formats"
    counts = {
        "opendtect/F3_Multi-H2-H4_ILXL_Single-line-header.dat": 3019,
        "opendtect/Nimitz_Salmon_XY-and-ILXL_Single-line-header.dat": 1830,
        "openworks/ijxyz1.dat": 2578,
        "petrel/IESX2D_horizon_extract.txt": 373,
        "plain/Top_Heimdal_subset.txt": 12801,
        "zmap/topreek_nonrota.zmap": 28507,
    }
    for name, count in counts.items():
        assert json.loads(json.dumps(describe_horizon(folder / name)))["picks"] == count, name


@pytest.mark.parametrize(
    ("name", "row", "columns"),
    [
        ("plain/Top_Heimdal_subset.txt", r"\s*\d", {"inline": 0, "crossline": 1, "z": 2}),
        ("openworks/ijxyz1.dat", r"\s*\d", {"inline": 0, "crossline": 1, "x": 2, "y": 3, "z": 4}),
        (
            "opendtect/Nimitz_Salmon_XY-and-ILXL_Single-line-header.dat",
            r"\d",
            {"x": 0, "y": 1, "inline": 2, "crossline": 3, "z": 4},
        ),
        ("petrel/IESX2D_horizon_extract.txt", r"\s*\d", {"x": 0, "y": 1, "z": 4}),
    ],
)
def test_public_exports_give_the_numbers_in_their_columns(data, name, row, columns):
    path = data / "seismic" / "export_formats" / name
    rows = [line.split() for line in path.read_text().splitlines() if re.match(row, line)]
    picks = read_picks(HorizonSpec(path=path), "top")
    for role, column in columns.items():
        assert picks.values[role].tolist() == [float(row[column]) for row in rows], role


def test_the_public_zmap_grid_runs_down_each_column_from_the_north_west(data):
    path = data / "seismic/export_formats/zmap/topreek_nonrota.zmap"
    _, header, body = path.read_text().split("\n@")
    rows, columns, west, east, south, north = map(float, header.split("\n")[2].split(",")[:6])
    nodes = np.array(re.sub(r"\+ .*", "", body).split(), float).reshape(int(columns), int(rows))
    column, row = np.nonzero(nodes != -99999)
    picks = read_picks(HorizonSpec(path=path), "top").values
    np.testing.assert_array_equal(picks["z"], nodes[column, row])
    np.testing.assert_allclose(picks["x"], west + column * (east - west) / (columns - 1))
    np.testing.assert_allclose(picks["y"], north - row * (north - south) / (rows - 1))


def test_each_of_two_public_horizons_in_one_file_keeps_its_own_picks(data):
    path = data / "seismic/export_formats/opendtect/F3_Multi-H2-H4_ILXL_Single-line-header.dat"
    rows = [line.split("\t") for line in path.read_text().splitlines() if line.startswith('"')]
    names = {row[0] for row in rows}
    assert len(names) == 2
    for name in names:
        picks = read_picks(HorizonSpec(path=path, name=name.strip('"')), "top")
        assert picks.values["z"].tolist() == [float(row[3]) for row in rows if row[0] == name]


def test_all_exports_of_one_public_patch_give_one_surface(data):
    paths = sorted((data / "seismic/export_formats/opendtect").glob("Segment_*"))
    x, y, inline, crossline, z = np.loadtxt(next(p for p in paths if "and" in p.name)).T[:5]
    frame = np.linalg.lstsq(np.c_[inline, crossline, np.ones(len(z))], np.c_[x, y])[0]
    grid = Grid((np.arange(370, 490), np.arange(800, 930)), np.ones((120, 130), bool), frame)
    assert len(paths) == 7
    for path in paths:
        values = read_horizon(HorizonSpec(path=path), grid, "time", TIMES).values
        found = values[inline.astype(int) - 370, crossline.astype(int) - 800]
        np.testing.assert_allclose(found, z / 1000, atol=1e-3 if "NULL" in path.name else 1e-5)


@pytest.mark.parametrize("mark", [0, -1, 9999, 99999])
def test_a_few_stand_ins_for_holes_are_refused_until_they_are_named(tmp_path, mark):
    z = np.where(np.isin(np.arange(TRUTH.size), (100, 200)), mark, PICKS["z"])
    text = "Inline,Crossline,TWT (ms)\n" + lines("{i},{j},{z}", z=z)
    with pytest.raises(InputError, match=rf"2 picks are exactly {mark}.*top\.null"):
        read(tmp_path, text)
    np.testing.assert_allclose(read(tmp_path, text, null=mark).values, TRUTH / 1000, atol=1e-5)


def test_a_map_of_a_survey_in_feet_is_written_in_feet(tmp_path):
    write_horizon(path := tmp_path / "map.xyz", GRID, TRUTH, "TWT", "ms", "ft")
    np.testing.assert_allclose(np.loadtxt(path)[:, 0], GRID.x.ravel() / 0.3048, atol=0.01, rtol=0)
    np.testing.assert_allclose(read(tmp_path, path.read_text()).values, TRUTH / 1000, atol=1e-5)
