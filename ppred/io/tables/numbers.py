"""Numbers as people write them, and the values that stand for "no value"."""

import re
from collections.abc import Iterable

import numpy as np

Cell = str | float

_TIDY = str.maketrans("−–－．，\xa0\u202f\u2009’", "---.,   '")
_EXPONENT = r"(?:[eEdD][-+]?\d{1,3})?"
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        + _EXPONENT
    )
    for mark, other in (".,", ",.")
}
_BLANKS = re.compile(
    r"|[-–—.?]+|\*+|n/?a|n\.a\.|-?nan|\(?null\)?|none|#n/a|[-+]?inf|-?1\.#(?:ind|inf|qnan)\d*",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(r"(.*?\d)\s*([%°a-zA-Zµ][\w/°.]*)")
_NULLS = (-999.25, -999.0, -999.99, -999.9, -9999.0, -9999.25, -9999.99, -99999.0, -999999.0)


def as_cell(value: object) -> Cell:
    """A value of a workbook or of JSON as a cell: a float, or else text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or says only that it has no value."""
    return _BLANKS.fullmatch(cell) is not None if isinstance(cell, str) else cell != cell


def readings(cell: Cell) -> dict[str, float]:
    """A cell's value under each decimal mark that makes it a number: "1,234" has two."""
    if not isinstance(cell, str):
        return {} if cell != cell else {".": cell, ",": cell}
    text = cell.translate(_TIDY).removeprefix("'")
    found = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(text):
            digits = re.sub(rf"[^-+\deEdD{mark}]", "", text)
            found[mark] = float(digits.lower().replace("d", "e").replace(mark, "."))
    return found


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number under either decimal mark."""
    if not isinstance(cell, str):
        return cell == cell
    text = cell.translate(_TIDY).removeprefix("'")
    return any(form.fullmatch(text) for form in _FORMS.values())


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """ "4500 psi" as ("4500", "psi"); any other cell with no unit."""
    match = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) and len(cell) < 40 else None
    if match and not is_number(cell) and is_number(match[1]):
        return match[1], match[2]
    return cell, ""


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some of these cells can only be read with."""
    found = (readings(split_unit(cell)[0]) for cell in set(cells))
    return {mark for values in found if len(values) == 1 for mark in values}


def plain_numbers(cells: np.ndarray) -> np.ndarray | None:
    """The cells as floats if each is empty or a number as Python writes it, else None."""
    if cells.dtype.kind == "f":
        return cells.astype(float)
    if "_" in "".join(cell for cell in cells if isinstance(cell, str)):
        return None  # float() would read the well 15_9 as 159
    try:
        return np.where(cells == "", np.nan, cells).astype(float)
    except ValueError:
        return None


def in_sequence(values: np.ndarray) -> np.ndarray:
    """Where a value lies strictly between close neighbours, as a depth does and a null does not."""
    found = np.zeros(len(values), dtype=bool)
    with np.errstate(invalid="ignore", over="ignore"):
        before, after = values[1:-1] - values[:-2], values[2:] - values[1:-1]
        found[1:-1] = (before * after > 0) & (np.abs(before + after) < 0.25 * np.abs(values[1:-1]))
    return found


def usual_nulls(values: np.ndarray) -> np.ndarray:
    """Where a value is one of the industry's marks for "no value"."""
    marked = np.isin(np.round(np.clip(values, -1e9, 1e9), 3), _NULLS) & ~in_sequence(values)
    return marked | (np.abs(values) >= 9.9e29)
