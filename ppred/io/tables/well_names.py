"""Picking one well's rows from a table of many."""

import logging
import re
from dataclasses import replace

import numpy as np

from ppred.errors import InputError
from ppred.io.tables.columns import Table
from ppred.io.tables.labels import fold
from ppred.io.tables.raw import listing

logger = logging.getLogger(__name__)

_HEADERS = (
    "wellbore wellborename wlbname wlbwellborename well wellname commonwellname wellid "
    "wellidentifier borehole uwi welluwi"
)


def _parts(name: str) -> list[str]:
    return [part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", name.casefold())]


def same_well(first: str, second: str) -> bool:
    """Whether two names can be one well's, as "NO 15/9-F-4" and "F-4" can."""
    short, long = sorted((_parts(first), _parts(second)), key=len)
    return bool(short) and long[-len(short) :] == short


def well_column(table: Table) -> int | None:
    """The column that names each row's well."""
    if "well" in table.spec.columns:
        return table.named("well")
    headers = [fold(header) for header in table.raw.headers]
    return next((headers.index(name) for name in _HEADERS.split() if name in headers), None)


def rows_of_well(table: Table, name: str) -> Table:
    """The rows of the well `name`, unless the user has chosen wells with `where`."""
    raw, column = table.raw, well_column(table)
    chosen = [raw.index_of(table.spec.columns.get(word, word)) for word in table.spec.where]
    if column is None or column in chosen:
        return table
    texts = raw.text(column)
    wells = list(dict.fromkeys(filter(None, texts)))
    found = (
        [well for well in wells if well.casefold() == name.casefold()]
        or [well for well in wells if _parts(well) == _parts(name)]
        or [well for well in wells if same_well(well, name)]
    )
    if len(wells) <= 1:
        if wells and not found and not table.spec.where:
            logger.warning(f'{raw.name} is used for {name}, but its rows are of "{wells[0]}".')
        return table
    if len({tuple(_parts(well)) for well in found}) != 1:
        raise InputError(
            f'{raw.name} holds several wells, and "{name}" is not clearly one of them: '
            f"{listing(found or wells, 40)}. "
            f"Set {table.key}.where: {{{raw.headers[column]}: NAME}}."
        )
    if _parts(found[0]) != _parts(name):
        logger.info(f'{raw.name}: the rows of "{found[0]}" are used for {name}.')
    # Merged cells and tidy reports name a well on its first row only.
    last = np.maximum.accumulate([row if text else 0 for row, text in enumerate(texts)])
    return replace(table, raw=raw.rows(np.isin(np.array(texts)[last], found)))
