import json

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppred.errors import InputError
from ppred.io.config import TableSpec
from ppred.io.tables import Column, read_raw_table, read_table
from ppred.io.tables.depths import depth_datum
from ppred.io.tables.labels import parse_label

COLUMNS = [
    Column("md", "length", ("depth",)),
    Column("pressure", "pressure"),
    Column("name", "text", required=False),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


@pytest.fixture(scope="module")
def read(folder):
    def run(text, encoding="utf-8", **spec):
        (path := folder / "t.csv").write_bytes(text.encode(encoding))
        return read_table(TableSpec.model_validate({"path": path, **spec}), COLUMNS, "tests")

    return run


@given(
    rows=st.lists(
        st.tuples(st.integers(1, 900_000), st.integers(1, 900_000)), min_size=1, max_size=6
    ),
    separator=st.sampled_from([",", ";", "\t", "|", "   "]),
    decimal=st.sampled_from(".,"),
    grouped=st.booleans(),
    title=st.sampled_from([[], ["Tests of 15/9-F-4, run 2"], ["# a comment", "", "KB: 25 m"]]),
    units_row=st.booleans(),
    upper=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\n\n"]),
)
def test_a_table_reads_the_same_however_it_is_written(
    read, rows, separator, decimal, grouped, title, units_row, upper, encoding, end
):
    def number(value):
        text = f"{value / 100:,.2f}" if grouped else f"{value / 100:.2f}"
        text = text.translate(str.maketrans(".,", ",.")) if decimal == "," else text
        return f'"{text}"' if separator in text else text

    header = [["Name", "MD", "Pressure"], ["-", "ft", "bar"]]
    header = header if units_row else [["Name", "MD (ft)", "Pressure [bar]"]]
    header = [[cell.upper() if upper else cell for cell in row] for row in header]
    body = [["Ægir", number(md), number(pressure)] for md, pressure in rows]
    table = read(end.join(title + [separator.join(row) for row in header + body]), encoding)
    np.testing.assert_allclose(table["md"], [md / 100 * 0.3048 for md, _ in rows])
    np.testing.assert_allclose(table["pressure"], [pressure / 1000 for _, pressure in rows])
    assert set(table["name"]) == {"Ægir"}


@given(
    st.lists(
        st.sampled_from(
            [*'\n\n\n,,;\t "#.-', "1", "25", "1,234", "MD (m)", "Pressure (psi)", "~A", "~C", "x"]
        ),
        max_size=40,
    )
)
def test_any_text_is_read_or_refused_and_never_crashes(read, pieces):
    try:
        table = read("MD (m),Pressure (psi)\n" * (len(pieces) % 2) + "".join(pieces))
    except InputError as error:
        assert "t.csv" in str(error)
    else:
        assert len(table)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Pressure (psi)", 6.894757),
        ("pressure_kpa", 1.0),
        ("Pressure in bar", 100.0),
        ("Pressure (bara)", 100.0 - 0.101325),
        ("Pressure (bar abs)", 100.0 - 0.101325),
        ("Absolute pressure [bar]", 100.0 - 0.101325),
        ("Pressure psi(g)", 6.894757),
    ],
)
def test_pressures_become_gauge_megapascals(read, header, expected):
    assert read(f"MD (m),{header}\n10,1000")["pressure"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "unit", "datum"),
    [
        ("Measured Depth (ft)", "ft", "md"),
        ("Depth (mMD)", "m", "md"),
        ("MD m RKB", "m", "md"),
        ("MDMSL(m)", "m", "md_msl"),
        ("TVD [ft KB]", "ft", "tvd"),
        ("TVD (mSS)", "m", "tvdss"),
        ("Depth (m TVDSS)", "m", "tvdss"),
        ("tvd_msl_ft", "ft", "tvdss"),
        ("Depth, m", "m", "depth"),
        ("TVD (m BML)", "m", None),
        ("Water depth (m)", "m", None),
    ],
)
def test_a_depth_header_gives_its_unit_and_datum(header, unit, datum):
    label = parse_label(header, "", ("length",))
    assert (label.unit, depth_datum(label)) == (unit, datum)


def test_remarks_and_nulls_are_nan_and_the_remarks_are_listed(read, caplog):
    table = read("MD (m),Pressure (MPa)\n1,tight\n2,-999.25\n3,\n4,30\n5,31 MPa\nAverage,30.5")
    np.testing.assert_equal(table["pressure"].values, [np.nan, np.nan, np.nan, 30, 31])
    assert '"tight" (row 2)' in caplog.text


def test_a_first_row_with_no_number_is_not_the_header(folder):
    (path := folder / "tops.csv").write_text("Name,MD (m)\nTop Sele,absent\nTop Ty,2400\n")
    table = read_raw_table(path)
    assert (table.headers, table.text(0)) == (("Name", "MD (m)"), ["Top Sele", "Top Ty"])


def test_a_missing_unit_is_refused_with_the_likely_one_and_the_key(read):
    text = "MD (m),Pressure\n3000,4210\n3500,5890"
    with pytest.raises(InputError, match=r"(?s)look like psi.*tests\.units\.pressure"):
        read(text)
    assert read(text, units={"pressure": "kPa"})["pressure"][0] == pytest.approx(4.21)


def test_a_mark_that_may_be_decimal_or_thousands_is_refused_until_it_is_named(read):
    text = "MD (m)\tPressure (MPa)\n2,500\t31"
    with pytest.raises(InputError, match=r"tests\.decimal"):
        read(text)
    assert [read(text, decimal=mark)["md"][0] for mark in ".,"] == [2500, 2.5]


def test_another_cell_settles_the_decimal_mark(read):
    assert read("MD (m);Pressure (MPa)\n2.500;31,5")["md"][0] == 2500
    assert read("MD (m);Pressure (MPa)\n2.500;31.5")["md"][0] == 2.5
    assert read("MD (m) Pressure (MPa)\n2500,5 345,2")["pressure"][0] == 345.2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("MD (m),Pressure (MPa)\n2400,30\n2500,5,31,2", "row 3: 4 values under 2"),
        ("MD(m) TVD(m) Pressure(MPa)\n100 90 3\n200 31\n1300.5 290 4", "row 3: 2 values for 3"),
        ('MD (m),Pressure (MPa),Name\n1,2,"a\n3,4,b\n5,6,c', "quote"),
        ("MD (m),Pressure (psi),Pressure (psi)\n1,2,3", "could each be pressure"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_spaced_columns_keep_names_whole_and_empty_cells_in_place(read):
    table = read("Name MD(m) Pressure(MPa)\nTop Hugin 2500 30\nSand 2 2600 31\nTy 2700 32")
    assert list(table["name"]) == ["Top Hugin", "Sand 2", "Ty"]
    table = read(
        "MD(m)  TVD(m)  Pressure(MPa)\n100    90      3\n200            4\n300    280     5"
    )
    assert list(table["pressure"]) == [3, 4, 5]


def test_columns_by_number_rows_by_value_and_a_depth_range(read):
    table = read(
        "A,1.0,10,1\nB,1.0,20,2\nb,1.0,30,3\nB,2.0,40,4\nB,1,50,5",
        columns={"md": 3, "pressure": 4},
        units={"md": "m", "pressure": "MPa"},
        where={"1": "B", "2": "1"},
        base="45 m",
    )
    assert list(table["md"]) == [20, 30]


def test_keys_that_match_nothing_are_refused(read):
    text = "Well,MD (m),Pressure (MPa)\nA,1,2"
    with pytest.raises(InputError, match=r'no row holds "B".*It holds A'):
        read(text, where={"well": "B"})
    with pytest.raises(InputError, match=r"tests\.units\.presure is unknown"):
        read(text, units={"presure": "psi"})


def test_the_only_fitting_sheet_is_taken_and_percent_cells_keep_their_meaning(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Year", "Cost"])
    book.active.append([2001, 3])
    sheet = book.create_sheet("Plugs")
    for row in (
        ["Core report"],
        [],
        [None, "Depth", "Porosity (%)"],
        [None, "ft"],
        [None, 100, 0.17],
    ):
        sheet.append(row)
    sheet["C5"].number_format = "0.0%"
    book.save(path := tmp_path / "book.xlsx")
    table = read_table(path, [COLUMNS[0], Column("porosity", "fraction")], "core")
    assert table.iloc[0].tolist() == pytest.approx([30.48, 0.17])
    with pytest.raises(InputError, match=r"Sheet, Plugs. Set table\.sheet"):
        read_raw_table(path)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="Excel"):
        read_raw_table(path)


def test_json_columns_and_records_are_tables(read):
    units = {"md": "m", "pressure": "MPa"}
    columns = {"a": {"md": [1], "pressure": [2]}, "b": {"md": [3], "pressure": [4]}}
    assert read(json.dumps(columns), units=units, sheet="b").iloc[0].tolist() == [3, 4]
    assert read(json.dumps([{"md": 5, "pressure": 6}]), units=units).iloc[0].tolist() == [5, 6]


def test_a_table_past_the_limits_is_refused(read):
    with pytest.raises(InputError, match="20,000 columns"):
        read("1," * 20_001)


HEAD = "MD (m),Pressure (MPa)\n2000,21\n2100,22\n"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "\nMD (ft),Pressure (psi)\n7000,3300\n",
        HEAD + "\nTVDSS,Pressure\n2150,23\n",
        HEAD + "ft,psi\n7000,3300\n",
        "Well A\n" + HEAD + "Well B\n" + HEAD,
        "A-1,\n" + HEAD + "A-2,\n" + HEAD,
        "# Well: A\n" + HEAD + "# Well: B\n2050,30\n",
        "Well A 1\nMD(m) Pressure(MPa)\n2000 21\n2100 22\nWell B\nMD(m) Pressure(MPa)\n2000 30\n",
    ],
)
def test_a_second_table_below_the_first_is_not_joined_to_it(read, text):
    with pytest.raises(InputError, match="starts another table"):
        read(text)


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("between", ["", "Tests\n", "Page 2\n"])
def test_a_header_repeated_on_each_page_is_one_table(read, separator, between):
    page = f"MD(m){separator}Pressure(MPa)\n2000{separator}21\n2100{separator}22\n"
    table = read(f"Tests\n{page}{between}{page}").dropna()
    assert table["pressure"].tolist() == [21, 22, 21, 22]


def test_a_top_with_no_depth_is_not_taken_for_a_header(folder):
    (folder / "t.csv").write_text("Formation,MD (m)\nTop A,10\nTop B,#DIV/0!\nTop C,30\n")
    assert len(read_raw_table(folder / "t.csv").cells) == 3


def test_units_that_vary_from_row_to_row_are_refused(read):
    text = "MD (m),Pressure,Unit\n2000,210,bar\n2100,3200,psi\n"
    with pytest.raises(InputError, match="mixes bar and psi"):
        read(text, units={"pressure": "psi"})
    chosen = read(text, units={"pressure": "bar"}, where={"Unit": "bar"})
    assert chosen["pressure"].tolist() == [21]


def test_where_keeps_the_rows_under_a_well_that_is_named_once(read):
    text = "Well,MD (m),Pressure (MPa)\nA,2000,21\n,2100,22\nB,2000,30\n,2100,31\n"
    assert read(text, where={"Well": "B"})["pressure"].tolist() == [30, 31]


def test_terminal_colours_and_padding_are_no_part_of_a_name(read):
    text = "Name,MD (m),Pressure (MPa)\n\x1b[32mTy\x1b[0m,2000,21\nHugin\0,2100,22\n"
    assert read(text)["name"].tolist() == ["Ty", "Hugin"]
