"""What kind of file this is, and how it is understood."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ppred import units
from ppred.errors import InputError
from ppred.io.curves import curves_for, standard_curves
from ppred.io.logs import header_elevation, logs_from
from ppred.io.mnemonics import ROLES, rank
from ppred.io.splice import splice
from ppred.io.tables import RawTable, Table, read_raw_tables
from ppred.io.tables.depths import depth_datum
from ppred.io.tables.dlis import is_dlis
from ppred.io.tables.excel import XLS_MARK, XLSX_MARK
from ppred.io.tables.files import as_spec
from ppred.io.tables.labels import unit_kind
from ppred.io.tables.numbers import readings
from ppred.io.tables.well_names import well_column
from ppred.io.text import file_start, is_text
from ppred.io.wells.checkshots import time_column
from ppred.io.wells.paths import INCLINATION
from ppred.io.wells.pressures import LEAK_OFF, MUD_WEIGHTS, TESTS
from ppred.io.wells.tops import name_column

logger = logging.getLogger(__name__)

_SEGY_SUFFIXES = (".sgy", ".segy", ".seg")
_LOG_SUFFIXES = (".las", ".dlis")
_LOGGED = ("velocity", "density", "gamma_ray", "neutron", "resistivity")
_WELLHEAD = {"x": ("X", "XCOORD", "XWELL", "EAST"), "y": ("Y", "YCOORD", "YWELL", "NORTH")}
_SEPARATORS = {"\t": "tab", " ": "spaces", ",": "comma", ";": "semicolon"}


def _spread(values: np.ndarray) -> dict[str, Any]:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (None, None)
    return {"values": len(known), "min": low, "max": high}


def _roles(logs: xr.Dataset) -> dict[str, str]:
    """The role of each curve that a study would use."""
    found = {}
    for role in ROLES:
        try:
            if standard_curves(logs, roles=[role]).curves:
                found[curves_for(logs, role)[0]] = role
        except InputError as error:
            logger.warning(str(error))
    return found


def _describe_log(path: Path, tables: list[RawTable]) -> dict[str, Any]:
    logs = splice(logs_from(tables, path, "logs"))
    md, roles, parameters = logs["md"].values, _roles(logs), logs.attrs["parameters"]
    curves = []
    for name, curve in logs.data_vars.items():
        entry = {"name": name, "unit": curve.attrs["units"], "role": roles.get(str(name))}
        if curve.dtype.kind == "f":
            logged = md[np.isfinite(curve.values)]
            entry |= _spread(curve.values)
            entry |= {"top": logged[0], "base": logged[-1]} if len(logged) else {}
        else:
            entry["values"] = int((curve.values != "").sum())
        curves.append(entry | {"description": curve.attrs["description"]})
    steps = np.diff(md)
    regular = len(steps) and np.ptp(steps) < 0.02 * np.median(steps)
    wellhead = {}
    for axis, names in _WELLHEAD.items():
        stated = (readings(parameters[name].value).get(".") for name in names if name in parameters)
        wellhead[axis] = next(filter(None, stated), None)
    return {
        "kind": "log",
        "path": str(path),
        "format": logs.attrs["format"],
        "encoding": tables[0].encoding or None,
        "well": logs.attrs["well"] or None,
        "kb": header_elevation(logs),
        **wellhead,
        "depth_unit_in_file": logs.attrs["depth_unit"],
        "rows": len(md),
        "top": md[0],
        "base": md[-1],
        "step": float(steps.mean()) if regular else None,
        "curves": curves,
    }


def _meanings(table: Table) -> dict[int, str]:
    """ppred's name for each column that a well's tables would use."""

    def measured(found: tuple[str, int] | None) -> int | None:
        return None if found is None else found[1]

    def timed(wanted: str) -> int | None:
        found = time_column(table)
        return found[1] if found and found[0] == wanted else None

    finders: dict[str, Callable[[], int | None]] = {
        "well": lambda: well_column(table),
        "pressure": lambda: measured(TESTS.column(table)),
        "mud_weight": lambda: measured(MUD_WEIGHTS.column(table)),
        "leak_off": lambda: measured(LEAK_OFF.column(table)),
        "twt": lambda: timed("twt"),
        "owt": lambda: timed("owt"),
        "time": lambda: timed("time"),
        "inclination": lambda: table.find("inclination", INCLINATION, ("angle",)),
        "name": lambda: name_column(table),
        "x": lambda: table.find("x", ("easting",), ("length",)),
        "inline": lambda: table.find("inline", ("il", "iline", "cdp")),
        "velocity": lambda: table.find("velocity", ("vrms", "vstack", "vint"), ("velocity",)),
        "permeability": lambda: table.find("permeability", ("perm", "k", "kh", "ckhg", "ckhl")),
    }
    meanings = {
        index: datum
        for index in range(len(table.raw.headers))
        if (datum := depth_datum(table.label(index, ("length",))))
    }
    for name, find in finders.items():
        try:
            if (index := find()) is not None:
                meanings.setdefault(index, name)
        except InputError as error:
            logger.warning(str(error))
    return meanings


def _uses(meanings: set[str]) -> list[str]:
    """The study keys that a table with these columns could fill."""
    if not meanings & {"md", "md_msl", "tvd", "tvdss", "depth"}:
        return ["velocity"] if "velocity" in meanings and meanings & {"twt", "time"} else []
    fits = {
        "deviation": "inclination" in meanings
        or ({"x", "md"} <= meanings and "name" not in meanings),
        "pressures": "pressure" in meanings,
        "mud_weights": "mud_weight" in meanings,
        "leak_off": "leak_off" in meanings,
        "tops": "name" in meanings and bool(meanings & {"md", "tvd", "depth"}),
        "checkshot": bool(meanings & {"twt", "owt", "time"}),
        "core": "permeability" in meanings,
    }
    return [key for key, fitting in fits.items() if fitting]


def _describe_column(table: Table, index: int, meaning: str | None) -> dict[str, Any]:
    raw = table.raw
    unit = table.unit(index, "", units.KINDS)
    if meaning in ("md", "tvd", "tvdss", "md_msl", "depth"):
        unit = table.unit(index, "", ("length",))
    entry = {"number": index + 1, "name": raw.headers[index], "unit": unit, "role": meaning}
    try:
        values = raw.numbers(index)
    except InputError as error:
        logger.warning(str(error))
        return entry
    if len(raw.remarks(index, values)) > np.isfinite(values).sum() or meaning in ("name", "well"):
        texts = list(filter(None, raw.text(index)))
        return entry | {"values": len(texts), "examples": list(dict.fromkeys(texts))[:3]}
    if meaning in ("pressure", "mud_weight", "leak_off", "md", "depth") and not unit_kind(unit):
        logger.warning(f"{raw.place(index)}: no unit. A study must give it under units.")
    return entry | _spread(table.numbers(index))


def _describe_table(table: Table) -> dict[str, Any]:
    raw, meanings = table.raw, _meanings(table)
    wells = next((index for index, name in meanings.items() if name == "well"), None)
    return {
        "kind": "table",
        "path": str(raw.path),
        "format": raw.format,
        "sheet": raw.sheet or None,
        "encoding": raw.encoding or None,
        "separator": _SEPARATORS.get(raw.separator, raw.separator) or None,
        "header": any(raw.headers),
        "first_row": int(raw.lines[0]),
        "rows": len(raw.cells),
        "wells": [] if wells is None else list(dict.fromkeys(filter(None, raw.text(wells)))),
        "uses": _uses(set(meanings.values())),
        "columns": [_describe_column(table, i, meanings.get(i)) for i in range(len(raw.headers))],
    }


def _is_log(table: Table) -> bool:
    """A delimited or Excel table is a log if it has logged curves against a depth with a unit."""
    raw = table.raw
    labels = [table.label(index, ("length",)) for index in range(min(len(raw.headers), 200))]
    depth = any(depth_datum(label) in ("md", "depth") and label.unit for label in labels)
    curves = any(
        rank(header, ROLES[role]) is not None for header in raw.headers for role in _LOGGED
    )
    return depth and curves and len(raw.cells) >= 20


def _may_be_horizon(table: Table) -> bool:
    """Picks spread over a map, where a well's table runs down one column."""
    raw = table.raw
    if raw.format != "text" or len(raw.headers) < 3 or len(raw.cells) < 4:
        return False
    if any(raw.headers):
        meanings = set(_meanings(table).values())
        return not _uses(meanings) and not meanings & {"md", "well", "velocity"}
    steps = np.diff(raw.numbers(0))
    return not (steps > 0).all()


def _describe_horizon(path: Path) -> dict[str, Any]:
    from ppred.io.horizons import describe_horizon

    return describe_horizon(path)


def describe_file(path: Path) -> dict[str, Any]:
    """What a file holds, by its `kind`: "segy", "log", "table" or "horizon". Depths are in m.

    A table's `uses` are the study keys that it could fill. Further sheets are in `other_tables`.
    """
    start, suffix = file_start(path), path.suffix.lower()
    readable = is_text(start) or is_dlis(start) or start.startswith((XLSX_MARK, XLS_MARK))
    if suffix in _SEGY_SUFFIXES or not (readable or suffix in _LOG_SUFFIXES):
        from ppred.io.segy import scan_segy

        try:
            return scan_segy(path).describe()
        except InputError as error:
            if suffix in _SEGY_SUFFIXES:
                raise
            raise InputError(
                f"{path.name} is no log, table or horizon, and does not read as SEG-Y: {error}"
            ) from error
    try:
        raws = read_raw_tables(path)
    except InputError as error:
        if suffix in _LOG_SUFFIXES or not is_text(start):
            raise
        try:
            return _describe_horizon(path)
        except InputError:
            raise error from None
    tables = [Table(raw, as_spec(path), "table") for raw in raws]
    if suffix in _LOG_SUFFIXES and raws[0].format == "text" and not _is_log(tables[0]):
        raise InputError(f"{path.name} is not a LAS or DLIS file: it has no ~V, ~W or ~C section.")
    if any(raw.is_log for raw in raws) or (len(tables) == 1 and _is_log(tables[0])):
        return _describe_log(path, raws)
    if _may_be_horizon(tables[0]):
        try:
            return _describe_horizon(path)
        except InputError:
            logger.debug("%s is no horizon", path.name)
    first, *others = map(_describe_table, tables)
    return first | ({"other_tables": others} if others else {})
