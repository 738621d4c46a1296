"""Running a study from Python."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ppred.compute.blas import one_blas_thread
from ppred.compute.garbage import collecting_seldom
from ppred.compute.output.folder import CUBES, OutputFolder, require_finished
from ppred.compute.output.store import open_cubes
from ppred.io.yaml_file import load_config, load_keys
from ppred.study.calibration.saved import read_record
from ppred.study.progress import Progress, silent
from ppred.study.runner import prepare, workers_of, write_results
from ppred.study.schema import Study
from ppred.warning import collect_warnings

StudyLike = str | Path | Mapping[str, Any]


@dataclass(frozen=True)
class Result:
    """A finished run. `run` and `open_result` make one.

    Parameters
    ----------
    path
        Its output folder.
    metrics
        The content of its metrics.json, in m and MPa.
    """

    path: Path
    metrics: dict[str, Any]

    @property
    def cubes(self) -> xr.Dataset:
        """The cubes, lazily. A study of wells alone has none, so its Dataset is empty."""
        return open_cubes(self.path) if (self.path / CUBES).exists() else xr.Dataset()

    @property
    def blind(self) -> pd.DataFrame:
        """Each held-out test with each method's prediction of it, in m and MPa."""
        text = dict.fromkeys(("well", "zone", "fold"), str)
        return pd.read_csv(self.path / "blind.csv", converters=text)


def open_result(path: str | Path) -> Result:
    """Open a finished run. No cube is read.

    Parameters
    ----------
    path
        Its output folder.

    Returns
    -------
    The run, as `run` returned it.
    """
    path = Path(path).resolve()
    require_finished(path)
    return Result(path, read_record(path / "metrics.json"))


def load_study(study: StudyLike, overrides: Sequence[str] = ()) -> Study:
    """A study from its YAML file, or from the same keys with paths relative to here."""
    if isinstance(study, Mapping):
        return load_keys("study", study, Study, overrides)
    return load_config(study, Study, overrides)


def run(
    study: StudyLike,
    *,
    overrides: Sequence[str] = (),
    calibration: str | Path | None = None,
    progress: Progress = silent,
) -> Result:
    """Calibrate a study, compute its cubes, and write its output folder, as `ppred run` does.

    Bad input raises `InputError`, whose message names the file, the cause and the fix.

    Parameters
    ----------
    study
        A YAML file, or a mapping with the same keys, in which a DataArray may stand for a cube.
    overrides
        Changes to the study as `--set` takes them, such as "output.domain=depth".
    calibration
        A saved calibration, or the output folder of a run. It is applied, and nothing is fitted.
    progress
        Called with a task's name, how much of it is done, and its total.

    Returns
    -------
    The finished run, with its `path`, `metrics`, `cubes` and `blind` predictions.
    """
    # The matrices are small, and BLAS's own threads would only wait on one another.
    with collect_warnings() as warnings, one_blas_thread(), collecting_seldom():
        loaded = load_study(study, overrides)
        with OutputFolder(loaded.output.path) as folder, workers_of(loaded, folder) as workers:
            saved = None if calibration is None else Path(calibration)
            outcome = prepare(loaded, saved, progress, workers, folder)
            meanwhile = _report_writer if loaded.output.report else lambda: None
            outcome = write_results(outcome, folder, warnings, progress, workers, meanwhile)
            if loaded.output.report:
                _report_writer()(outcome, folder.staging, progress, workers)
            folder.publish()
    return open_result(folder.path)


def _report_writer() -> Callable[..., None]:
    """What writes the report. matplotlib is slow to import, so that is done beside the cubes."""
    from ppred.report.study import write_report

    return write_report


def evaluate(study: StudyLike, *, overrides: Sequence[str] = ()) -> dict[str, Any]:
    """Calibrate a study and score it on wells that it has not seen. Nothing is written.

    Parameters
    ----------
    study
        A YAML file, or a mapping with the same keys.
    overrides
        Changes to the study as `--set` takes them.

    Returns
    -------
    What metrics.json would hold, in m and MPa, with each held-out prediction under "blind".
    """
    with collect_warnings() as warnings, one_blas_thread(), collecting_seldom():
        outcome = prepare(load_study(study, overrides), None, silent)
    blind = [dict(vars(row)) for row in outcome.calibration.validation.blind]
    return outcome.metrics | {"warnings": warnings, "blind": blind}
