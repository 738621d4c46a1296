"""The report of a study."""

from pathlib import Path

import pandas as pd

from ppred.report.page import render_page
from ppred.study.progress import Progress
from ppred.study.runner import Outcome


def write_report(outcome: Outcome, folder: Path, progress: Progress) -> None:
    """Write `report.html` in `folder`."""
    metrics = outcome.metrics
    rows = [
        {"Method": name, "Blind RMS error (MPa)": (own["blind"] or {}).get("rmse")}
        for name, own in (metrics["methods"] | metrics["baselines"]).items()
    ]
    section = {"title": "Methods", "text": "", "tables": [pd.DataFrame(rows)], "figures": []}
    page = render_page(
        "nmr.html",
        title=metrics["name"],
        lead=f"The selected method is {metrics['selected']}.",
        warnings=metrics["warnings"],
        links=[],
        sections=[section],
    )
    (folder / "report.html").write_text(page, "utf-8")
    progress("Report", 1, 1)
