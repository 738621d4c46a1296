"""Finding a horizon's picks among the columns of its file."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ppred import units
from ppred.errors import InputError
from ppred.io.config import TableSpec
from ppred.io.horizons.formats import read_picks_table
from ppred.io.horizons.spec import HorizonSpec
from ppred.io.segy.spec import Domain
from ppred.io.tables import Table
from ppred.io.tables.labels import fold
from ppred.io.tables.raw import listing
from ppred.warning import warn

PLACE_ALIASES = {
    "x": ("easting", "east", "cdpx", "utmx", "xcoord", "xcoordinate", "xutm"),
    "y": ("northing", "north", "cdpy", "utmy", "ycoord", "ycoordinate", "yutm"),
    "inline": ("il", "iline", "inl", "inline3d"),
    "crossline": ("xl", "xline", "crl", "crossline3d"),
    "trace": ("cdp", "cmp", "tracenr", "tracenumber", "trcnr"),
}
_TIMES, _DEPTHS = ("twt", "twtt", "time", "owt", "t"), ("tvdss", "depth", "tvd", "elevation")
_VERTICAL = ("time", "length")


@dataclass(frozen=True, eq=False)
class Picks:
    """One horizon as its file gives it, without nulls."""

    source: str
    format: str
    columns: dict[str, int]
    """The place in the file's table, from 0, of each of x, y, inline, crossline, trace and z."""
    values: dict[str, np.ndarray]
    unit: str | None
    xy_unit: str | None
    domain: Domain | None
    names: list[str]
    """Every horizon in the file."""
    unnamed: bool
    """Whether nothing but their values says if the first two columns are line numbers or x, y."""

    def pair(self, first: str, second: str) -> np.ndarray | None:
        if first in self.values and second in self.values:
            return np.array([self.values[first], self.values[second]]).T  # columns reduce quickly
        return None


def read_picks(spec: HorizonSpec, key: str, any_name: bool = False) -> Picks:
    """The picks of the horizon that `spec` names; failing that, with `any_name`, the first."""
    source = TableSpec.model_construct(
        path=spec.path,
        sheet=spec.sheet,
        decimal=spec.decimal,
        columns={str(role): column for role, column in spec.columns.items()},
    )
    table, names = _one_horizon(Table(read_picks_table(source, key), source, key), spec, any_name)
    columns, unnamed = _find_columns(table, spec)
    if len(others := _rivals(table, columns)) > 1:
        names = [table.raw.headers[index] for index in others]
        if "z" not in spec.columns and not spec.name and not any_name:
            raise _choose(table, names)
    values = {role: table.numbers(index) for role, index in columns.items() if role != "z"}
    values["z"] = _heights(table, columns["z"], spec.null)
    kept = np.all([np.isfinite(column) for column in values.values()], axis=0)
    if not kept.any():
        raise InputError(f"{table.raw.name} holds no picks: every row has a null.")
    label = table.label(columns["z"], _VERTICAL)
    said = label.name + label.datum
    if "owt" in said:
        values["z"] = 2 * values["z"]
    unit = spec.unit or _unit(table, columns["z"], _VERTICAL, "unit")
    domain: Domain | None = None
    if unit:
        domain = "time" if units.canonical_unit(unit, "time") else "depth"
    elif label.name in _TIMES + _DEPTHS:
        domain = "time" if label.name in _TIMES else "depth"
    xy_unit = spec.xy_unit or (
        "x" in columns and _unit(table, columns["x"], ("length",), "xy_unit")
    )
    return Picks(
        spec.path.name,
        table.raw.format,
        columns,
        {role: column[kept] for role, column in values.items()},
        unit,
        xy_unit or None,
        domain,
        names,
        unnamed,
    )


def _heights(table: Table, index: int, null: float | None) -> np.ndarray:
    written = table.raw.written_numbers(index, table.key)
    z = table.numbers(index)
    # On a surface that is negative down, -999 can be a true time or depth.
    if np.isfinite(z).any():
        true = (written >= np.nanmin(z)) & (written <= np.nanmax(z))
        if true.any() and np.count_nonzero(abs(z + 999) < 5) > np.count_nonzero(true & np.isnan(z)):
            z = np.where(true, written, z)
    return np.where(z == null, np.nan, z)


def _unit(table: Table, index: int, kinds: tuple[str, ...], option: str) -> str | None:
    if not (written := table.unit(index, "", kinds)):
        return None
    for kind in kinds:
        if unit := units.canonical_unit(written, kind):
            return unit
    raise InputError(
        f'{table.raw.place(index)}: "{written}" is no unit of {" or ".join(kinds)}. '
        f"Set {table.key}.{option}."
    )


def _choose(table: Table, names: list[str]) -> InputError:
    return InputError(
        f"{table.raw.path.name} holds {len(names)} horizons: {listing(names, 30)}. "
        f"Set {table.key}.name to one of them."
    )


def _is_numeric(table: Table, index: int) -> bool:
    head = replace(table.raw, cells=table.raw.cells[:: 1 + len(table.raw.cells) // 500])
    return bool(np.isfinite(head.written_numbers(index, table.key)).any())


def _one_horizon(table: Table, spec: HorizonSpec, any_name: bool) -> tuple[Table, list[str]]:
    """The rows of the horizon that is wanted, and the names of all."""
    raw = table.raw
    index = table.find("name", ("horizon", "horizonname", "surface"))
    if index is None and not any(raw.headers):
        texts = [i for i in table.free_columns() if not _is_numeric(table, i) and raw.cells[0, i]]
        index = next((i for i in texts if isinstance(raw.cells[0, i], str)), None)
    if index is None:
        if spec.name and fold(spec.name) != fold(raw.sheet) and raw.index_of(spec.name) is None:
            raise InputError(
                f'{raw.name} has no horizon or column "{spec.name}". Correct {table.key}.name, or '
                "leave it out."
            )
        return table, [raw.sheet] if raw.sheet else []
    codes, found = pd.factorize(np.array(raw.text(index), object))
    names = [str(name) for name in found]
    if spec.name is None and len(set(names) - {""}) > 1 and not any_name:
        raise _choose(table, names)
    wanted = spec.name or names[0]
    chosen = [i for i, name in enumerate(names) if name == wanted] or [
        i for i, name in enumerate(names) if fold(name) == fold(wanted)
    ]
    if len(chosen) != 1:
        raise _choose(table, names)
    return replace(table, raw=raw.rows(codes == chosen[0])), names


def _rivals(table: Table, columns: dict[str, int]) -> list[int]:
    """The columns that could be z, where no header says which is."""
    label = table.label(columns["z"], _VERTICAL)
    if not label.name or label.name in ("z", *_TIMES, *_DEPTHS):
        return []
    taken = {index for role, index in columns.items() if role != "z"}
    return [i for i in range(len(table.raw.headers)) if i not in taken and _is_numeric(table, i)]


def _find_columns(table: Table, spec: HorizonSpec) -> tuple[dict[str, int], bool]:
    found = {
        role: table.find(role, aliases, ("length",)) for role, aliases in PLACE_ALIASES.items()
    }
    by_name = table.raw.index_of(spec.name) if spec.name and not spec.name.isdecimal() else None
    found["z"] = by_name
    if by_name is None or "z" in spec.columns:
        found["z"] = table.find("z", _TIMES + _DEPTHS, _VERTICAL)
    columns = {role: index for role, index in found.items() if index is not None}
    free = [i for i in table.free_columns() if i not in columns.values() and _is_numeric(table, i)]
    placed = any(
        set(pair) <= set(columns) for pair in (("x", "y"), ("inline", "crossline"), ("trace",))
    )
    unnamed = False
    if not placed and not any(table.raw.headers) and set(columns) <= {"z"}:
        roles = _bare_roles([table.numbers(index) for index in free[:5]], "z" in columns)
        columns |= dict(zip(roles, free, strict=False))
        free, placed, unnamed = free[len(roles) :], bool(roles), len(roles) == 2
    if not placed:
        raise InputError(
            f"{table.raw.name} has no columns for x and y, or inline and crossline. "
            f"{table.raw.contents()} Name or number them, as in {table.key}.columns: "
            "{x: 1, y: 2, z: 3}."
        )
    if "z" not in columns:
        if not free:
            raise InputError(table.missing("z"))
        columns["z"] = free[0]
        if len(free) > 1 and not any(table.raw.headers):
            warn(
                "horizon",
                f"{table.raw.name} has no header, and column {free[0] + 1} is taken for z. "
                f"If it is another, set {table.key}.columns.z.",
            )
    return columns, unnamed


def _bare_roles(values: list[np.ndarray], has_z: bool) -> tuple[str, ...]:
    """What the leading columns of a table without a header are."""
    places = len(values) - (not has_z)
    if places < 2:
        return ("trace",)[:places]
    rows = np.column_stack(values[:4])[:: 1 + len(values[0]) // 5000]
    rows = rows[np.isfinite(rows).all(axis=1)]
    whole = (rows == np.rint(rows)).all(axis=0) & (abs(rows) < 1e5).all(axis=0)
    numbers, points = ("inline", "crossline"), ("x", "y")
    if places >= 4 and len(rows) > 3 and (whole[:2].all() or whole[2:].all()):
        lines_first = whole[:2].all() and (not whole[2:].all() or _steps_less(rows))
        lines, others = (rows[:, :2], rows[:, 2:]) if lines_first else (rows[:, 2:], rows[:, :2])
        design = np.column_stack([lines - lines.mean(axis=0), np.ones(len(rows))])
        frame = np.linalg.lstsq(design, others)[0]
        misfit = np.median(np.hypot(*(design @ frame - others).T))
        if misfit < 0.1 * np.hypot(*frame[:2].T).max() > 0.1:
            return numbers + points if lines_first else points + numbers
    return numbers if whole[:2].all() else points


def _steps_less(rows: np.ndarray) -> bool:
    spans = np.ptp(rows, axis=0)
    return bool(spans[:2].sum() < spans[2:].sum())
