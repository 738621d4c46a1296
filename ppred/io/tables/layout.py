"""Finding the header, the units row and the data among titles and comments."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from ppred.errors import InputError
from ppred.io.tables.labels import is_datum, is_unit, tidy_unit, unit_kind, without_unit
from ppred.io.tables.numbers import Cell, is_blank, is_number, split_unit
from ppred.io.tables.raw import RawTable, cell_text, check_shape

_SAMPLE_ROWS = 300
_SUMMARY = re.compile(r"(?i)(totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|count):?")
_HEADER_WORD = re.compile(
    r"(?i)dept|(?<![a-z])(md|tvd|twt|owt|time|x|y|z|inc|azi|pres|name|top|surface|formation|marker"
    r"|well|por|perm|inline|xline|crossline|cdp|vel|vrms|mud)"
)
_WELL_TITLE = re.compile(r"(?i)well(?:bore)?(?: ?name)?\s*[:=]")


class Row(NamedTuple):
    """A line of a file or a row of a sheet that is not empty."""

    line: int
    cells: Sequence[Cell]
    comment: bool = False


@dataclass(frozen=True)
class Layout:
    """Where the data start and where their header starts, as positions among the rows."""

    start: int
    header_start: int
    headers: tuple[str, ...] = ()
    units: tuple[str, ...] = ()


HeaderCells = Callable[[Row, Sequence[Row]], Sequence[Cell] | None]


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number, bare or with its unit."""
    return is_number(cell) or ((unit := split_unit(cell)[1]) != "" and is_unit(unit))


def _filled(cells: Sequence[Cell]) -> int:
    return sum(cell != "" for cell in cells)


def _wide_enough(row: Row, data: Sequence[Row]) -> Sequence[Cell] | None:
    """The row's cells if it names most of the data's columns, as a title does not."""
    width = float(np.median([_filled(other.cells) for other in data]))
    return row.cells if _filled(row.cells) >= max(min(2, width), 0.5 * width) else None


def _is_units_row(cells: Sequence[Cell]) -> bool:
    texts = [cell_text(cell) for cell in cells if tidy_unit(cell_text(cell))]
    known = sum(is_unit(text) and text not in ("MD", "md", "K", "k") for text in texts)
    named = any(_HEADER_WORD.search(text) and not is_unit(text) for text in texts)
    return known > 0 and 2 * known >= len(texts) and not named


def _header(rows: Sequence[Row], start: int, first: int, header_cells: HeaderCells) -> Layout:
    """The header among the rows from `first` to the first row of numbers, at `start`."""
    data = [row for row in rows[start : start + 50] if not row.comment]
    units: Sequence[Cell] = ()
    datums: Sequence[Cell] = ()
    found: list[Layout] = []
    for position in range(start - 1, max(first, start - 8) - 1, -1):
        row = rows[position]
        cells = header_cells(row, data)
        sparse = row.cells if header_cells is _wide_enough else ()
        if position > first and not units and _is_units_row(cells or sparse):
            units = cells or row.cells
        elif cells is None and sparse and all(is_datum(cell_text(c)) for c in sparse if c != ""):
            datums = sparse  # "SS" in a row of its own, under "TVD"
        elif cells is not None:
            cells = [f"{cell_text(a)} {b}" for a, b in zip_longest(cells, datums, fillvalue="")]
            headers = (" ".join(normalize("NFKC", cell_text(cell)).split()) for cell in cells)
            layout = Layout(start, position, tuple(headers), tuple(map(cell_text, units)))
            if not row.comment or _score(layout):
                found.append(layout)
    if not found:
        return Layout(start, start)
    # The nearest row is the header, unless it is a row of data whose numbers are all missing.
    best = next((one for one in found if _score(one) > min(_score(found[0]), 1)), found[0])
    if _score(found[0]) > 1 or best is found[0]:
        return found[0]
    return replace(best, start=found[found.index(best) - 1].header_start)


def _score(layout: Layout) -> int:
    return sum(
        bool(_HEADER_WORD.search(header) or is_unit(without_unit(header)[1]))
        for header in layout.headers
    )


def find_layout(rows: Sequence[Row], header_cells: HeaderCells = _wide_enough) -> Layout | None:
    """The layout of the table in `rows`, or None if they hold no numbers."""
    rows = rows[:_SAMPLE_ROWS]
    values = [
        () if row.comment else tuple(i for i, cell in enumerate(row.cells[:60]) if is_value(cell))
        for row in rows
    ]
    weights = Counter({found: len(found) * n for found, n in Counter(values[::-1]).items()})
    if not any(values):
        return None
    usual = weights.most_common(1)[0][0]

    def is_data(position: int) -> bool:
        cells = rows[position].cells
        words = [i for i in usual if i < len(cells) and i not in values[position]]
        words = [i for i in words if not is_blank(cells[i])]
        # Echo numbers and pressure steps make headers that are mostly numbers.
        named = usual[0] in words and _HEADER_WORD.search(cell_text(cells[usual[0]]))
        return bool(values[position]) and not (named and len(values[position]) >= 3)

    data = [is_data(position) for position in range(len(rows))]
    best, first, position = None, 0, 0
    while position < len(rows):
        if not data[position]:
            position += 1
            continue
        end = next((i for i in range(position, len(rows)) if not data[i]), len(rows))
        if any(len(found) > 0.6 * len(usual) for found in values[position:end]):
            layout = _header(rows, position, first, header_cells)
            if best is None or _score(layout) > max(_score(best), 1):
                best = layout
        first = position = end
    return best


def _is_summary(row: Row) -> bool:
    first = next((cell for cell in row.cells if cell != ""), "")
    return _SUMMARY.fullmatch(cell_text(first)) is not None


def _is_header(row: Row) -> bool:
    """Whether a row among the data is a header or a row of units."""
    if any(map(is_number, row.cells)):
        return False
    texts = [cell_text(cell) for cell in row.cells if not is_blank(cell)]
    with_unit = sum(bool(unit_kind(without_unit(text)[1] or text)) for text in texts)
    depth = any(re.match(r"(?i)(depth|md|tvd\w*)\b", text) for text in texts)
    return with_unit >= 2 or (depth and sum(bool(_HEADER_WORD.match(t)) for t in texts) >= 2)


def refuse_second_table(path: Path, rows: Sequence[Row], layout: Layout) -> None:
    """Rows under another header or another well's title must not pass for more of the first table.

    The same title and header again are only a new page.
    """
    before = [row.cells for row in rows[: layout.start]]
    header = before[layout.header_start :]
    for row, following in pairwise(rows[layout.start :]):
        if is_number(row.cells[0]) or row.cells in before:
            continue
        line = " ".join(cell_text(cell) for cell in row.cells if cell != "")
        title = following.cells in header and not re.search(r"(?i)\bpage\b", line)
        if (
            _WELL_TITLE.match(line)
            or (title and not (any(map(is_value, row.cells)) and len(row.cells) >= len(header[0])))
            or (not row.comment and _is_header(row))
        ):
            raise InputError(
                f'{path.name}, row {row.line}: "{line[:60]}" starts another table. Keep one table '
                'a file or sheet; or join them under one header, with a column "Well".'
            )


def build_table(path: Path, kind: str, rows: Sequence[Row], layout: Layout) -> RawTable:
    """The table that `layout` marks out in `rows`."""
    refuse_second_table(path, rows, layout)
    repeated = [row.cells for row in rows[: layout.start]]
    data = [row for row in rows[layout.start :] if not row.comment and row.cells not in repeated]
    while len(data) > 1 and _is_summary(data[-1]) and not _is_summary(data[0]):
        data.pop()
    width = len(layout.headers) or max(len(row.cells) for row in data)
    check_shape(path, len(data), width)
    cells = np.full((len(data), width), "", dtype=object)
    for position, row in enumerate(data):
        own = row.cells
        if len(own) > width:
            own = _fit_long_row(path, row, width)
        cells[position, : len(own)] = own
    blank = ("",) * width
    return RawTable(
        path,
        kind,
        (layout.headers + blank)[:width],
        (tuple(map(tidy_unit, layout.units)) + blank)[:width],
        cells,
        np.array([row.line for row in data]),
        preamble=tuple(
            " ".join(map(cell_text, row.cells)).strip() for row in rows[: layout.header_start]
        ),
    )


def _fit_long_row(path: Path, row: Row, width: int) -> Sequence[Cell]:
    """A closing remark may hold the separator. A number too many has shifted the row."""
    extra = [cell for cell in row.cells[width:] if cell != ""]
    if not extra:
        return row.cells[:width]
    last = row.cells[width - 1]
    if is_number(last) or any(map(is_number, extra)):
        raise InputError(
            f"{path.name}, row {row.line}: {len(row.cells)} values under {width} headers. Give "
            "every column a header, and put quotes round a value that holds the separator."
        )
    return [*row.cells[: width - 1], ", ".join(map(cell_text, [last, *extra]))]
