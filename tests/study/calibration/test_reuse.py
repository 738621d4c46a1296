"""A second run in the same folder, and the same calibration on any number of workers."""

import json
import logging
import shutil
from dataclasses import replace

import numpy as np
import pytest

from ppred.api import load_study
from ppred.compute.output.folder import OutputFolder
from ppred.io.yaml_file import read_document
from ppred.study.calibration.reuse import EarlierFits, load_fits
from ppred.study.inputs.read import read_inputs
from ppred.study.progress import silent
from ppred.study.runner import prepare


@pytest.fixture(scope="module")
def first(field, tmp_path_factory):
    """Three wells in two spatial groups, calibrated on two workers."""
    home = tmp_path_factory.mktemp("reuse") / "field"
    shutil.copytree(field, home, ignore=shutil.ignore_patterns("*.zarr", "out"))
    wells = json.dumps(read_document(home / "study.yaml").data["wells"][:3])
    keys = [f"wells={wells}", "methods=eaton", "stages.inversion.compare=false"]
    folder = OutputFolder(home / "out")
    folder.fits.parent.mkdir(parents=True)

    def study(*more):
        return load_study(home / "study.yaml", [*keys, "blind_test.max_folds=2", *more])

    return study, folder, prepare(study("compute.workers=2"), None, silent, None, folder), home


def test_spatial_groups_are_named_in_the_metrics_and_every_test_is_predicted_blind(first):
    metrics, calibration = first[2].metrics, first[2].calibration
    assert metrics["validation"] == "spatial_groups"
    assert sorted(map(len, metrics["folds"].values())) == [1, 2]
    blind = calibration.validation.blind
    assert {(r.well, r.md) for r in blind} == {(r.well, r.md) for r in calibration.fitted}
    assert all(row.well in metrics["folds"][row.fold] for row in blind)


def test_new_output_options_fit_nothing_again(first, monkeypatch, caplog):
    study, folder, outcome, _ = first
    monkeypatch.setattr("ppred.study.runner.calibrate_reusing", None)
    monkeypatch.setattr("ppred.study.runner.tie_wells", None)
    caplog.set_level(logging.INFO, "ppred")
    again = prepare(study("output.units=field"), None, silent, None, folder)
    assert again.metrics == outcome.metrics
    assert "Reusing the last run's calibration" in caplog.text


def test_another_selection_fits_nothing_again(first, tmp_path, monkeypatch):
    study, earlier, _, _ = first
    folder, methods = OutputFolder(tmp_path), "methods=[eaton, miller]"
    folder.fits.parent.mkdir()
    shutil.copy(earlier.fits, folder.fits)
    prepare(study(methods, "stages.pressure.select=miller"), None, silent, None, folder)
    monkeypatch.setattr("ppred.study.runner.calibrate_reusing", None)
    again = prepare(study(methods, "stages.pressure.select=eaton"), None, silent, None, folder)
    assert again.metrics["selected"] == "eaton"
    rows = [row for row in again.calibration.validation.blind if row.method == "eaton"]
    error = np.sqrt(np.mean([(row.predicted - row.measured) ** 2 for row in rows]))
    assert again.calibration.selection_rmse == pytest.approx(error)


def test_new_pressure_options_on_reused_rock_give_what_a_fresh_run_on_one_worker_does(
    first, monkeypatch
):
    study, folder, outcome, _ = first
    changed = "stages.pressure.biot=0.9"
    fresh = prepare(study(changed, "compute.workers=1"), None, silent)
    for module in ("calibrate", "blind_test"):
        monkeypatch.setattr(f"ppred.study.calibration.{module}.fit_rock", None)
    monkeypatch.setattr("ppred.study.runner.save_fits", lambda *_: None)
    again = prepare(study(changed, "compute.workers=2"), None, silent, None, folder)
    assert again.metrics == fresh.metrics != outcome.metrics


def test_new_fracture_options_and_another_selection_keep_the_pressure(first, monkeypatch):
    study, folder, outcome, _ = first
    changed = study("stages.fracture.stress_ratio=0.55", "stages.pressure.select=eaton")
    refitted = study("stages.fracture.poisson=0.2")
    fresh = prepare(refitted, None, silent)
    monkeypatch.setattr("ppred.study.runner.calibrate_reusing", None)
    again = prepare(changed, None, silent, None, folder)
    assert again.metrics["methods"] == outcome.metrics["methods"]
    assert set(again.metrics["fracture"]["ratio"]) == {0.55}
    assert prepare(refitted, None, silent, None, folder).metrics == fresh.metrics != outcome.metrics


def test_nothing_is_reused_after_a_change_to_a_rock_option_a_file_or_the_store(first, tmp_path):
    study, folder, outcome, home = first
    assert load_fits(folder.fits, outcome.inputs).rock
    other = replace(outcome.inputs, study=study("stages.inversion.damping=0.1"))
    assert load_fits(folder.fits, other) == EarlierFits()
    (tmp_path / "cut.json").write_bytes(folder.fits.read_bytes()[:-100])
    assert load_fits(tmp_path / "cut.json", outcome.inputs) == EarlierFits()
    logs = (home / "W-1.las").read_bytes()
    (home / "W-1.las").write_bytes(logs + b"\n")
    inputs = read_inputs(study())
    (home / "W-1.las").write_bytes(logs)
    assert load_fits(folder.fits, inputs) == EarlierFits()
