"""A report that is a run of sections, each with its text, tables and figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ppred.report.page import render_page


@dataclass(frozen=True)
class Section:
    """A figure is its data URI and its caption."""

    title: str
    text: str = ""
    tables: Sequence[pd.DataFrame] = ()
    figures: Sequence[tuple[str, str]] = ()


def write_page(
    folder: Path,
    title: str,
    lead: str,
    warnings: Sequence[str],
    sections: Sequence[Section],
    links: Sequence[str] = (),
) -> None:
    """Write report.html. `links` are subfolders that hold reports of their own."""
    page = render_page(
        "sections.html", title=title, lead=lead, warnings=warnings, sections=sections, links=links
    )
    (folder / "report.html").write_text(page, "utf-8")
