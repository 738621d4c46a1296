"""Well logs from LAS, DLIS, JSON, CSV or Excel, on measured depth in metres."""

import logging
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import xarray as xr

from ppred import units
from ppred.errors import InputError, raise_all
from ppred.io.mnemonics import ROLE_KEYS, ROLES, rank
from ppred.io.splice import splice
from ppred.io.tables.columns import Table
from ppred.io.tables.depths import depth_datum
from ppred.io.tables.files import Source, as_spec, only_table, read_raw_tables, select_rows
from ppred.io.tables.labels import fold, parse_label, unit_kind, without_unit
from ppred.io.tables.numbers import in_sequence, is_blank, readings
from ppred.io.tables.raw import Parameter, RawTable, listing
from ppred.io.tables.well_names import well_column

logger = logging.getLogger(__name__)

MAX_DEPTH = 20_000.0  # m
_SLANTING = 15.0  # m
_TIME_INDEX = re.compile(r"e?tim.*|.*time|twt|owt|date.*")
_VERTICAL_INDEX = re.compile(r"(?i)\btvd|\bvertical\s+depth|\bsub-?sea\b")
# A depth, a time or a pressure may pass through these; no other curve does.
_CURVE_NULLS = (999.25, 9999.0, 9999.25, 99999.0, -999.2, -999.3, -9999.9, -32767.0, -32768.0)


def indexed_by_time(raw: RawTable) -> bool:
    """Whether a log's first column is a time."""
    name, unit = without_unit(raw.headers[0])
    stated = raw.parameters.get("INDEX-TYPE", Parameter("")).value
    return bool(
        _TIME_INDEX.fullmatch(fold(name))
        or unit_kind(raw.units[0] or unit, ("time",))
        or "TIME" in stated.upper()
    )


def _depth_column(table: Table) -> int:
    raw, fix = table.raw, f"{table.key}.columns.md"
    if (index := table.named("md")) is not None:
        return index
    datums = [depth_datum(table.label(i, ("length",))) for i in range(min(len(raw.headers), 200))]
    if raw.is_log:  # beside an index, TOP is where a bed or a joint begins
        datums = [
            None if fold(h) == "top" else d for h, d in zip(raw.headers, datums, strict=False)
        ]
    found = [i for wanted in ("md", "depth") for i, datum in enumerate(datums) if datum == wanted]
    if indexed_by_time(raw) and (raw.is_log or not found or not _in_order(raw, found[0])):
        raise InputError(
            f"{raw.name} is indexed by time ({raw.headers[0]}), not by depth. Export it against "
            f"depth; or, if one of its curves is the measured depth, name that in {fix}."
        )
    vertical = "VERTICAL" in raw.parameters.get("INDEX-TYPE", Parameter("")).value.upper()
    if raw.descriptions and not re.search(r"(?i)\bmd\b|measured", raw.descriptions[0]):
        vertical |= _VERTICAL_INDEX.search(raw.descriptions[0]) is not None
    if raw.is_log and not vertical and datums[0] in ("md", "depth"):
        return 0
    if found := [index for index in found if not (vertical and index == 0)]:
        return found[0]
    if vertical or any(datums):
        raise InputError(
            f"{raw.name} has no measured depth from the rig floor, only another depth. Export it "
            f"against MD; or, if the two are the same in this well, name that column in {fix}."
        )
    if raw.is_log and unit_kind(raw.units[0], ("length",)):
        return 0
    raise InputError(table.missing("md"))


def _in_order(raw: RawTable, index: int) -> bool:
    values = raw.numbers(index)
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps > 0).all() or (steps < 0).all())


def _depth_unit(table: Table, index: int, default: str | None) -> str | None:
    """The unit to use where the depth column gives none."""
    raw = table.raw
    own = table.unit(index, "md", ("length",))
    start = raw.parameters.get("STRT", Parameter("")).unit if index == 0 else ""
    stated = [units.canonical_unit(unit, "length") for unit in (own, start)]
    if all(stated) and stated[0] != stated[1] and not table.given_unit(index, "md"):
        raise InputError(
            f"{raw.name}: the depth curve is in {own}, but STRT is in {start}. "
            f"Set {table.key}.units.md to the right one."
        )
    if not own and not stated[1] and default:
        table.warn_of_default(index, "md", default)
    return start if stated[1] else default


def _depths(table: Table, index: int, default: str | None) -> tuple[np.ndarray, str]:
    raw, fallback = table.raw, _depth_unit(table, index, default)
    md, _ = table.quantity(index, "md", ("length",), fallback)
    unit = units.canonical_unit(table.unit(index, "md", ("length",)) or fallback or "", "length")
    assert unit is not None
    if np.isnan(md).any():
        # A positive NULL may also be one of the depths.
        written = raw.written_numbers(index, table.key)
        md = np.where(in_sequence(written), units.to_base(written, unit, "length"), md)
    if np.isnan(md).all():
        raise InputError(f"{raw.place(index)} holds no depths.")
    if np.nanmedian(md) < 0 or np.nanmax(md) > MAX_DEPTH:
        raise InputError(
            f"{raw.place(index)}: {np.nanmin(md):,.0f} to {np.nanmax(md):,.0f} m are no measured "
            f"depths. Check {table.key}.columns.md and {table.key}.units.md."
        )
    if missing := int(np.isnan(md).sum()):
        logger.warning(f"{raw.name}: left out rows that have no depth: {missing:,}.")
    _check_stop(raw, index, md, unit)
    return md, unit


def _check_stop(raw: RawTable, index: int, md: np.ndarray, unit: str) -> None:
    stop = readings(raw.parameters.get("STOP", Parameter("")).value).get(".")
    if stop is None or index != 0 or len(raw.cells) < 20 or stop == raw.null:
        return
    stop = units.to_base(stop, unit, "length")
    low, high = np.nanmin(md), np.nanmax(md)
    if stop > 0 and max(low - stop, stop - high) > max(2.0, 0.02 * (high - low)):
        logger.warning(
            f"{raw.name}: STOP is {stop:,.1f} m, but the rows run from {low:,.1f} to {high:,.1f} m."
            " The file may be cut short."
        )


def _names(raw: RawTable, roles: dict[int, str]) -> list[str]:
    """Each column's name; duplicates become NAME:1, NAME:2."""
    names = [
        (header if raw.is_log else without_unit(header)[0]) or roles.get(i, f"column {i + 1}")
        for i, header in enumerate(raw.headers)
    ]
    counts, seen = Counter([*names, "md"]), Counter[str]()
    for index, name in enumerate(names):
        if counts[name] > 1:
            seen[name] += 1
            names[index] = f"{name}:{seen[name]}"
    return names


def _curve(table: Table, index: int, unit: str, undeclared: Counter[float]) -> np.ndarray:
    raw = table.raw
    values = raw.written_numbers(index, table.key)
    if remarks := raw.remarks(index, values):
        if len(remarks) > np.isfinite(values).sum():
            return np.array(["" if is_blank(text) else text for text in raw.text(index)], object)
        logger.warning(f"{raw.place(index)}: left out text: {listing(remarks, 5)}.")
    nulls = raw.nulls(values)
    if not unit_kind(unit, ("length", "time", "pressure")):
        nulls |= np.isin(values, _CURVE_NULLS)
    undeclared.update(values[nulls & (values != raw.null)].tolist())
    return np.where(nulls, np.nan, values)


def _ascending(raw: RawTable, md: np.ndarray, curves: dict[str, np.ndarray]) -> np.ndarray:
    """Sort `curves` in place, one row for each depth, and return those depths."""
    rows = np.flatnonzero(np.isfinite(md))
    depths, first, group = np.unique(md[rows], return_index=True, return_inverse=True)
    repeats = len(rows) - len(depths)
    if repeats > 2 * len(depths):
        raise InputError(
            f"{raw.name}: its {len(rows):,} rows lie at only {len(depths):,} depths, so it is not "
            "a log against depth."
        )
    if repeats:
        logger.warning(f"{raw.name}: {repeats:,} rows repeat a depth; the first value is kept.")
    steps = np.diff(md[rows])
    if (steps > 0).any() and (steps < 0).any():
        turn = rows[1:][np.argmax(steps * np.sign(np.sign(steps).sum() + 0.5) < 0)]
        logger.warning(
            f"{raw.name}, row {raw.lines[turn]}: the depth turns back. The rows are sorted, so two "
            "passes over one interval are mixed: keep one."
        )
    for name, values in curves.items():
        curves[name] = values[rows[first]]
        if repeats and values.dtype.kind == "f":
            known = np.flatnonzero(np.isfinite(values[rows]))
            places, earliest = np.unique(group[known], return_index=True)
            curves[name][places] = values[rows[known[earliest]]]
    return depths


def _meant(table: Table, names: list[str], roles: dict[int, str], word: str) -> list[int]:
    """The curves that a key of `units` or `ranges` means: a mnemonic or a role."""
    found = [
        i for i, name in enumerate(names) if fold(word) in map(fold, (name, name.split(":")[0]))
    ]
    if not found and word in ROLE_KEYS:
        role = ROLE_KEYS[word]
        found = [i for i in roles if roles[i] == role] or [
            i for i, name in enumerate(names) if rank(name, ROLES[role]) is not None
        ]
    if not found and (index := table.raw.index_of(word)) is not None:
        found = [index]
    return found


def _dataset(table: Table, default_depth_unit: str | None, used: set[str]) -> xr.Dataset:
    raw, spec = table.raw, table.spec
    if (wells := well_column(table)) is not None and len(found := set(raw.text(wells)) - {""}) > 1:
        raise InputError(
            f"{raw.name} holds several wells: {listing(sorted(found))}. "
            f"Choose one with {table.key}.where: {{{raw.headers[wells]}: NAME}}."
        )
    depth = _depth_column(table)
    md, depth_unit = _depths(table, depth, default_depth_unit)
    named = {word: table.named(word) for word in spec.columns if word != "md"}
    roles = {index: ROLE_KEYS[word] for word, index in named.items() if index is not None}
    names = _names(raw, roles)
    meant = {word: _meant(table, names, roles, word) for word in (*spec.units, *spec.ranges)}
    used.update(word for word in meant if meant[word])
    curves, attrs, undeclared = {}, {}, Counter[float]()
    for index, name in enumerate(names):
        if index == depth or not (raw.headers[index] or any(raw.text(index))):
            continue
        given = [unit for word, unit in spec.units.items() if index in meant[word]]
        stated = [raw.cell_unit(index), raw.units[index], without_unit(raw.headers[index])[1]]
        unit = next(filter(None, given + stated), "")
        curves[name] = _curve(table, index, unit, undeclared)
        for word, depths in spec.ranges.items():
            if index in meant[word] and curves[name].dtype.kind == "f":
                curves[name][~depths.holds(md)] = np.nan
        description = raw.descriptions[index] if raw.descriptions else ""
        attrs[name] = {"units": unit, "description": description, "source": raw.name}
        attrs[name] |= {"role": roles[index]} if index in roles else {}
    if undeclared and raw.null is not None:
        marks = listing(f"{value:g} ({count:,} times)" for value, count in undeclared.items())
        logger.warning(f"{raw.name}: NULL is {raw.null:g}, but {marks} was also taken as null.")
    if not spec.holds(md).any():
        raise InputError(f"{raw.name} has no rows between {table.key}.top and base.")
    md = _ascending(raw, np.where(spec.holds(md), md, np.nan), curves)
    well = raw.text(wells)[0] if wells is not None else raw.parameters.get("WELL", ("",))[0]
    return xr.Dataset(
        {name: ("md", values, attrs[name]) for name, values in curves.items()},
        coords={"md": ("md", md, {"units": "m"})},
        attrs={
            "source": raw.path.name,
            "format": raw.format,
            "well": well,
            "depth_unit": depth_unit,
            "parameters": raw.parameters,
        },
    )


def logs_from(
    tables: list[RawTable], source: Source, key: str, default_depth_unit: str | None = None
) -> list[xr.Dataset]:
    """The logs in the tables of one file: each frame that is indexed by depth, or one sheet."""
    spec = as_spec(source)
    raise_all(
        f"{key}.columns.{word} is unknown. Use md, {', '.join(ROLE_KEYS)}."
        for word in spec.columns
        if word != "md" and word not in ROLE_KEYS
    )
    if any(raw.is_log for raw in tables):
        indexed = [raw for raw in tables if raw.is_log]
        tables = [raw for raw in indexed if not indexed_by_time(raw)] or indexed[:1]
    else:
        depths = [
            raw
            for raw in tables
            if any(
                depth_datum(Table(raw, spec, key).label(i, ("length",)))
                for i in range(len(raw.headers))
            )
        ]
        tables = [only_table(depths or tables, key)]
    used = {"md"}
    logs = [
        _dataset(Table(select_rows(raw, spec, key), spec, key), default_depth_unit, used)
        for raw in tables
    ]
    raise_all(
        f'{spec.path.name} has no curve "{word}" ({key}.{part}). {tables[0].contents()}'
        for part, words in (("units", spec.units), ("ranges", spec.ranges))
        for word in words
        if word not in used
    )
    return logs


def read_logs(
    source: Source | Sequence[Source], key: str = "logs", default_depth_unit: str | None = None
) -> xr.Dataset:
    """The logs of one well on ascending `md` in metres, nulls as NaN.

    Curves keep the file's mnemonics, values and `units`; an array channel is NAME[0], NAME[1], ...
    Several files are spliced, and the earlier one wins where they overlap. `attrs` holds `well`,
    `source`, `format`, `depth_unit` and the header's `parameters` (value, unit, description).
    A depth with no unit is refused unless there is a `default_depth_unit`.
    """
    sources = [source] if isinstance(source, Source) else list(source)
    logs, problems = [], []
    for number, one in enumerate(sources):
        own_key = f"{key}[{number}]" if len(sources) > 1 else key
        try:
            logs += logs_from(read_raw_tables(one), one, own_key, default_depth_unit)
        except InputError as error:
            problems.append(str(error))
    raise_all(problems if sources else [f"{key} names no file."])
    return splice(logs)


def logged_slant(logs: xr.Dataset) -> tuple[str, float] | None:
    """A curve of vertical depth that shows a deviated well, and the m by which MD gains on it."""
    for name, curve in logs.data_vars.items():
        label = parse_label(str(name), curve.attrs["units"], ("length",))
        unit = label.unit or logs.attrs["depth_unit"]
        vertical = depth_datum(label) in ("tvd", "tvdss") and unit_kind(unit, ("length",))
        if vertical and curve.dtype.kind == "f" and np.isfinite(curve.values).any():
            depth = units.to_base(curve.values, unit, "length")
            gain = logs["md"].values - depth * np.sign(np.nanmedian(depth))
            low, high = np.nanpercentile(gain, [1, 99])
            if high - low > _SLANTING:
                return str(name), float(high - low)
    return None
