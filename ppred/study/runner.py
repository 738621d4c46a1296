"""Running a study: calibrate, pass once over the survey, and write the results."""

import hashlib
import json
import logging
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ppred.compute.folder import OutputFolder
from ppred.compute.runner import run_blocks
from ppred.errors import raise_all
from ppred.io.write import write_csv, write_json
from ppred.stages.methods import METHODS
from ppred.stages.rock import Rock, RockModel
from ppred.study.along_wells import AlongWell, along_well
from ppred.study.calibration import Calibration, calibrate, tie_wells
from ppred.study.catalogue import cube
from ppred.study.cautions import calibration_cautions, cube_cautions
from ppred.study.display import Display
from ppred.study.exports import segy_bytes, write_cubes, write_horizons, write_wells
from ppred.study.extent import extent_of
from ppred.study.inputs import Inputs, read_inputs
from ppred.study.job import CubeJob
from ppred.study.metrics import blind_table, metrics_of
from ppred.study.progress import Progress
from ppred.study.saved import check_applies, describe, load_calibration
from ppred.study.schema import Study
from ppred.study.views import Views, plan_views

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Outcome:
    """A calibrated study, and after the pass its views: all that a report shows."""

    inputs: Inputs
    calibration: Calibration
    model: RockModel
    wells: list[AlongWell]
    metrics: dict[str, Any]
    views: Views | None = None


def prepare(study: Study, saved: Path | None, progress: Progress) -> Outcome:
    """Read the inputs, and calibrate or take a saved calibration. No cube is computed."""
    calibration = None if saved is None else load_calibration(saved)
    inputs = read_inputs(study, calibration.strata if calibration else None)
    if saved is not None and calibration is not None:
        check_applies(calibration, inputs, saved)
        logger.warning(
            f"The fit, its zones and its scores are those of {saved}. "
            "They say nothing of how well it suits other data."
        )
    inputs = tie_wells(inputs, progress)
    calibration = calibration or calibrate(inputs, progress)
    model = calibration.rock.on(inputs.frame)
    wells = [along_well(station, calibration, model) for station in inputs.stations]
    for caution in calibration_cautions(calibration, wells):
        logger.warning(caution)
    rocks = [Rock(inputs.probes, model)] if inputs.probes else [well.control.rock for well in wells]
    metrics = metrics_of(study.name, calibration, wells, rocks)
    return Outcome(
        inputs, calibration, model, wells, metrics | {"applied_from": saved and str(saved)}
    )


def write_results(
    outcome: Outcome, folder: OutputFolder, warnings: list[str], progress: Progress
) -> Outcome:
    """Compute the cubes, and put everything but the report in the folder's staging area."""
    study, calibration = outcome.inputs.study, outcome.calibration
    record, display, staging = (
        describe(study, calibration),
        Display(study.output.units),
        folder.staging,
    )
    if outcome.inputs.survey is not None:
        outcome = _one_pass(outcome, folder, record, progress)
    outcome = replace(outcome, metrics=outcome.metrics | {"warnings": list(warnings)})
    write_json(staging / "metrics.json", outcome.metrics)
    (staging / "calibration.json").write_text(json.dumps(record, allow_nan=False), "utf-8")
    write_csv(staging / "blind.csv", blind_table(calibration))
    write_wells(staging / "wells", outcome.wells, calibration, display)
    return outcome


def cube_job(outcome: Outcome) -> CubeJob:
    """The job that computes the study's cubes. A cube that cannot be made is refused."""
    inputs, calibration = outcome.inputs, outcome.calibration
    study, survey, model = inputs.study, inputs.survey, calibration.pressure
    assert survey is not None and inputs.probes is not None
    probes = Rock(inputs.probes, outcome.model)
    names = study.output.stored
    have = {None, *survey.names, *probes.available}
    raise_all(
        f"output: {name} cannot be made: "
        + (
            model.skipped.get(own.method, "its method is not in the study")
            if own.method
            else "the study lacks its input"
        )
        + ". Remove it."
        for name in names
        if (own := cube(name)).needs not in have or own.method not in (None, *model.methods)
    )
    extent = extent_of(study, survey, probes)
    views = (
        plan_views(survey, extent, inputs.stations, study.output.slices)
        if study.output.report
        else None
    )
    methods = {name: METHODS[name] for name in model.relations}
    return CubeJob(
        survey,
        extent,
        outcome.model,
        model,
        calibration.selected,
        names,
        study.output.datum,
        views,
        methods,
    )


def _one_pass(
    outcome: Outcome, folder: OutputFolder, record: dict[str, Any], progress: Progress
) -> Outcome:
    study, job = outcome.inputs.study, cube_job(outcome)
    layout = job.layout(
        {
            "study": study.name,
            "method": job.selected,
            "calibration": "calibrated" if job.pressure.calibrated else "uncalibrated",
            "validation": outcome.calibration.validation.scheme,
            "seismic_datum": job.survey.frame.datum,
        }
    )
    # Where the run is computed does not change it, so a run may be resumed elsewhere.
    decisive = record | {"study": record["study"] | {"compute": None}}
    volumes = [job.survey.volume, *(given.volume for given in job.survey.given.values())]
    summary = run_blocks(
        folder,
        job,
        layout,
        hashlib.sha256(json.dumps(decisive).encode()).hexdigest(),
        study.compute,
        [volume.path for volume in volumes if hasattr(volume, "path")],
        lambda done, total: progress("Cubes", done, total),
        extra_bytes=segy_bytes(layout, study.output.segy),
    )
    for caution in cube_cautions(summary.counts):
        logger.warning(caution)
    display = Display(study.output.units)
    write_cubes(folder.staging, study.output.segy, job, display)
    if study.output.horizons:
        write_horizons(folder.staging, job, display)
    views = job.views.assemble(summary.extras) if job.views else None
    return replace(outcome, metrics=outcome.metrics | {"counts": summary.counts}, views=views)
