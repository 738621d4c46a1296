"""Excel workbooks, old and new."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

from ppred.errors import InputError
from ppred.io.tables.layout import Row
from ppred.io.tables.numbers import as_cell
from ppred.io.tables.raw import check_shape

MAX_UNPACKED_BYTES = 2_000_000_000
XLSX_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"

_Sheets = Iterator[tuple[str, Iterable[Sequence[Any]]]]


def _new_cell(cell: Any) -> Any:
    """A cell shown as 17% holds 0.17, whatever its header says: keep what the user sees."""
    if isinstance(cell.value, int | float) and re.search(r"[0#] ?%$", cell.number_format or ""):
        return f"{100 * cell.value:.12e} %"
    return cell.value


def _new_sheets(path: Path) -> _Sheets:
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        size = sum(item.file_size for item in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path.name} unpacks to {size / 1e6:,.0f} MB, and the limit is "
            f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB. Save the sheet that is needed as CSV."
        )
    book = openpyxl.load_workbook(BytesIO(path.read_bytes()), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write a wrong extent
        yield sheet.title, ([_new_cell(cell) for cell in row] for row in sheet.iter_rows())


def _old_sheets(path: Path) -> _Sheets:
    import xlrd

    def value(cell: Any) -> Any:
        # Dates and error codes are stored as numbers, and must not be read as such.
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return (
            xlrd.error_text_from_code[cell.value]
            if cell.ctype == xlrd.XL_CELL_ERROR
            else cell.value
        )

    book = xlrd.open_workbook(file_contents=path.read_bytes(), logfile=StringIO())
    for sheet in book.sheets():
        yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())


def _rows(path: Path, values: Iterable[Sequence[Any]]) -> list[Row]:
    rows, width = [], 0
    for line, row in enumerate(values, 1):
        cells = [as_cell(value) for value in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(line, cells))
            width = max(width, len(cells))
            check_shape(path, len(rows), width)
    return [Row(row.line, [*row.cells, *[""] * (width - len(row.cells))]) for row in rows]


def read_sheets(path: Path, start: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet of a workbook that starts with the bytes `start`."""
    sheets = _new_sheets if start.startswith(XLSX_MARK) else _old_sheets
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            return {name: _rows(path, values) for name, values in sheets(path)}
    except InputError:
        raise
    except Exception as error:  # the libraries raise many kinds on a damaged file
        raise InputError(
            f"{path.name} cannot be read as an Excel workbook ({error}). If it is one, remove any "
            "password and save it again as .xlsx or CSV."
        ) from error
