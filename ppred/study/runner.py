"""Running a study: calibrate, pass once over the survey, and write the results."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ppred.compute.layout import Layout
from ppred.compute.output.folder import OutputFolder
from ppred.compute.runner import run_blocks
from ppred.compute.workers import Workers
from ppred.io.crs import crs_attributes
from ppred.io.segy.spec import IN_MEMORY
from ppred.io.write import write_csv, write_json
from ppred.stages.chain import models_without
from ppred.stages.pressure.methods import DETAILED, METHODS
from ppred.stages.property_volumes import PropertyVolumes, RockModel
from ppred.study.applied import as_requested
from ppred.study.calibration.calibrate import (
    Calibration,
    calibrate_reusing,
    score_of,
    tie_wells,
    with_new_fracture,
    with_selection,
    with_ties,
)
from ppred.study.calibration.reuse import EarlierFits, load_fits, save_fits
from ppred.study.calibration.saved import (
    calibration_file,
    check_applies,
    describe,
    load_calibration,
    read_record,
)
from ppred.study.calibration.warnings import body_warnings, calibration_warnings, cube_warnings
from ppred.study.inputs.fingerprints import check_unchanged
from ppred.study.inputs.read import Inputs, cube_files, input_files, read_inputs
from ppred.study.outputs.along_wells import AlongWell, along_well
from ppred.study.outputs.display import Display
from ppred.study.outputs.exports import segy_bytes, write_cubes, write_horizons, write_wells
from ppred.study.outputs.extent import extent_of
from ppred.study.outputs.job import CubeJob
from ppred.study.outputs.metrics import blind_table, metrics_of
from ppred.study.outputs.offset_wells import write_offset_wells
from ppred.study.outputs.views import Views, plan_views
from ppred.study.progress import Progress
from ppred.study.requests import refuse_unmet
from ppred.study.schema import Study
from ppred.warning import warn


@dataclass(frozen=True, eq=False)
class Outcome:
    """A calibrated study, and after the pass its views: all that a report shows."""

    inputs: Inputs
    calibration: Calibration
    model: RockModel
    wells: list[AlongWell]
    metrics: dict[str, Any]
    views: Views | None = None


def workers_of(study: Study, folder: OutputFolder | None = None) -> Workers:
    """The study's workers, as a context manager."""
    # A DataArray may be read through threads or connections that a forked process lacks.
    may_fork = IN_MEMORY not in input_files(study)
    return Workers(study.compute, folder.scratch if folder else None, may_fork)


def prepare(
    study: Study,
    saved: Path | None,
    progress: Progress,
    workers: Workers | None = None,
    folder: OutputFolder | None = None,
) -> Outcome:
    """Read the inputs, and calibrate or take a saved calibration. No cube is computed.

    The fits of the last run in `folder` are reused where they hold, and replaced by this run's.
    """
    if workers is None:
        with workers_of(study) as workers:
            return prepare(study, saved, progress, workers, folder)
    calibration = None if saved is None else load_calibration(saved)
    inputs = read_inputs(study, calibration.strata if calibration else None)
    if saved is not None and calibration is not None:
        check_applies(calibration, inputs, saved)
        fitted_with = read_record(calibration_file(saved))["study"]
        calibration = as_requested(calibration, study, fitted_with, saved)
        warn(
            "saved_calibration",
            f"The fit, its zones and its scores are those of {saved}. "
            "They say nothing of how well it suits other data.",
        )
    fits = None
    if calibration is None:
        store = folder.fits if folder and study.compute.reuse else None
        earlier = load_fits(store, inputs) if store else EarlierFits()
        if earlier.ties is None:
            inputs = tie_wells(inputs, progress, workers)
        else:
            inputs = with_ties(inputs, earlier.ties)
        if (calibration := earlier.calibration) is None:
            calibration, rock = calibrate_reusing(inputs, earlier.rock, progress, workers)
            fits = EarlierFits([own.tie for own in inputs.survey_wells], rock, calibration)
        else:
            refuse_unmet(inputs, calibration.rock.on(inputs.vertical_axis), calibration.pressure)
            calibration = with_selection(calibration, study.stages.pressure.select)
            if earlier.other_fracture:
                calibration = with_new_fracture(calibration, inputs)
    elif study.output.report:  # a saved fit holds its ties, but the report draws their search
        inputs = tie_wells(inputs, progress, workers)
    model = calibration.rock.on(inputs.vertical_axis)
    pairs = zip(inputs.survey_wells, models_without(model, inputs.survey_wells), strict=True)
    wells = [along_well(own, calibration, model, without) for own, without in pairs]
    rocks = (
        [PropertyVolumes(inputs.sample_traces, model)]
        if inputs.sample_traces
        else [well.calibration_well.rock for well in wells]
    )
    for message in (*calibration_warnings(calibration, wells), *body_warnings(wells, rocks)):
        warn(getattr(message, "code", "calibration"), message)
    metrics = metrics_of(study.name, calibration, wells, rocks) | crs_attributes(study.crs)
    # The cubes and a wavelet's file are read again and again, and the rest only once.
    check_unchanged(inputs.fingerprints, in_use={*cube_files(inputs), *input_files(study.stages)})
    if fits and store:
        save_fits(store, inputs, fits)
    return Outcome(
        inputs, calibration, model, wells, metrics | {"applied_from": saved and str(saved)}
    )


def write_results(
    outcome: Outcome,
    folder: OutputFolder,
    warnings: list[str],
    progress: Progress,
    workers: Workers,
    meanwhile: Callable[[], object] = lambda: None,
) -> Outcome:
    """Compute the cubes, and put everything but the report in the folder's staging area.

    `meanwhile` is called once, if possible while other processes compute the cubes.
    """
    calibration, wells, staging = outcome.calibration, outcome.wells, folder.staging
    record, display = (
        describe(outcome.inputs, calibration),
        Display(outcome.inputs.study.output.units),
    )

    def besides_cubes() -> None:
        (staging / "calibration.json").write_text(json.dumps(record, allow_nan=False), "utf-8")
        write_csv(staging / "blind.csv", blind_table(calibration))
        write_wells(staging / "wells", wells, calibration, display)
        write_offset_wells(staging, wells)
        meanwhile()

    if outcome.inputs.survey is None:
        besides_cubes()
    else:
        outcome = _one_pass(outcome, folder, record, progress, workers, besides_cubes)
    outcome = replace(outcome, metrics=outcome.metrics | {"warnings": list(warnings)})
    write_json(staging / "metrics.json", outcome.metrics)
    return outcome


def cube_job(outcome: Outcome) -> CubeJob:
    """The job that computes the study's cubes. A cube that cannot be made is refused."""
    inputs, calibration = outcome.inputs, outcome.calibration
    study, survey, model = inputs.study, inputs.survey, calibration.pressure
    assert survey is not None and inputs.sample_traces is not None
    sample_traces = PropertyVolumes(inputs.sample_traces, outcome.model)
    names = study.output.stored
    refuse_unmet(inputs, outcome.model, model)
    extent = extent_of(study, survey, sample_traces)
    views = (
        plan_views(survey, extent, inputs.survey_wells, study.output.slices)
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


def layout_of(outcome: Outcome, job: CubeJob) -> Layout:
    """The arrays that the job fills, labelled with how they were made."""
    layout = job.layout(
        {
            "study": outcome.inputs.study.name,
            "method": job.selected,
            "calibration": "calibrated" if job.pressure.calibrated else "uncalibrated",
            "validation": outcome.calibration.validation.scheme,
            "seismic_datum": job.survey.vertical_axis.datum,
            **crs_attributes(outcome.inputs.study.crs),
        }
    )
    name = "pore_pressure_detailed"
    if name in job.names and (blind := score_of(outcome.calibration.validation.blind, DETAILED)):
        title = f"{layout.cubes[name]['long_name']} (blind error {blind.rmse:.2f} MPa)"
        attrs = {**layout.cubes[name], "long_name": title, "blind_rmse": blind.rmse}
        return replace(layout, cubes={**layout.cubes, name: attrs})
    return layout


def _one_pass(
    outcome: Outcome,
    folder: OutputFolder,
    record: dict[str, Any],
    progress: Progress,
    workers: Workers,
    meanwhile: Callable[[], object],
) -> Outcome:
    study, job = outcome.inputs.study, cube_job(outcome)
    layout = layout_of(outcome, job)
    # Where the run is computed does not change it, so a run may be resumed elsewhere.
    # The fit names each of its arrays by a digest.
    decisive = record | {"study": record["study"] | {"compute": None}, "arrays": None}
    summary = run_blocks(
        folder,
        job,
        layout,
        hashlib.sha256(json.dumps(decisive).encode()).hexdigest(),
        workers,
        cube_files(outcome.inputs),
        lambda done, total: progress("Cubes", done, total),
        extra_bytes=segy_bytes(layout, study.output.segy),
        meanwhile=meanwhile,
    )
    for message in cube_warnings(summary.counts):
        warn(getattr(message, "code", "cubes"), message)
    display = Display(study.output.units)
    write_cubes(folder.staging, study.output.segy, job, display)
    if study.output.horizons:
        write_horizons(folder.staging, job, display)
    views = job.views.assemble(summary.extras) if job.views else None
    return replace(outcome, metrics=outcome.metrics | {"counts": summary.counts}, views=views)
