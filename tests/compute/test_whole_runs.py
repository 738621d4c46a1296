"""`ppred run` itself, stopped, starved and collided with."""

import json
import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

import ppred
from ppred.cli.main import main
from ppred.compute.task import BlockFiles
from ppred.io.yaml_file import read_document
from tests.compute.builders import (
    ROOT,
    contents,
    exit_code,
    start_child,
    wait_until,
    with_own_disk,
)
from tests.compute.studies import APPLIED, QUICK, applied, options

BLOCKS = ("compute.block=9", "compute.workers=1")  # nine of them


def run_to_gate(arguments, gate):
    """The command, which waits before writing its fifth block until `gate` is deleted."""
    write = BlockFiles.write

    def waiting(self, index, result):
        if index == 4:
            gate.touch()
            wait_until(lambda: not gate.exists())
        write(self, index, result)

    BlockFiles.write = waiting
    main(list(map(str, arguments)))


def held_midway(arguments, gate):
    child = start_child(run_to_gate, arguments, gate)
    wait_until(lambda: gate.exists() or not child.is_alive())
    assert gate.exists()
    return child


def test_a_killed_run_resumes_to_the_same_cubes_and_report_data(
    field, finished, cli, tmp_path, monkeypatch
):
    views = []
    monkeypatch.setattr("ppred.report.study.write_report", lambda run, *_: views.append(run.views))
    out = tmp_path / "out"
    applied(field, finished, out, "output.cubes=density")
    before = contents(out)
    two_wells = json.dumps(read_document(field / "study.yaml").data["wells"][:2])
    keys = (*QUICK, *BLOCKS, f"wells={two_wells}", "output.report=true")
    command = ["run", field / "study.yaml", *options(*keys, f"output.path='{out}'")]

    child = held_midway(command, tmp_path / "gate")
    second = cli(*command)
    assert (second.code, "in use by another ppred run" in second.err) == (2, True)
    child.kill()
    assert exit_code(child) != 0
    assert contents(out) == before

    assert "Resuming: 4 of 9 blocks" in cli(*command).err
    resumed = ppred.open_result(out)
    keys = (*keys, f"output.path='{tmp_path}/unbroken'")
    unbroken = ppred.run(field / "study.yaml", overrides=keys, calibration=out)
    assert resumed.metrics["counts"] == unbroken.metrics["counts"]
    for store in ("cubes.zarr", "maps.zarr"):
        assert contents(out / store) == contents(unbroken.path / store)
    assert views[0].section and views[0].maps
    for name in vars(views[0]).keys() - {"plan"}:
        np.testing.assert_equal(getattr(views[0], name), getattr(views[1], name))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_after_ctrl_c_a_run_resumes_unless_an_input_or_a_key_has_changed(
    field, finished, cli, tmp_path
):
    shutil.copytree(field, field := tmp_path / "field", ignore=shutil.ignore_patterns("*.zarr"))
    out, gate = tmp_path / "out", tmp_path / "gate"
    applied(field, finished, out, "output.cubes=density")
    before = contents(out)
    settings = options(*APPLIED, *BLOCKS, f"output.path='{out}'", "output.cubes=overburden")
    command = ["run", field / "study.yaml", "--calibration", finished.path, *settings]
    child = held_midway(command, gate)
    os.kill(child.pid, signal.SIGINT)
    gate.unlink()
    assert exit_code(child) == 130
    assert contents(out) == before
    shutil.copytree(out, interrupted := tmp_path / "interrupted")

    def again(*more):
        shutil.rmtree(out)
        shutil.copytree(interrupted, out)
        outcome = cli(*command, *more)
        assert outcome.code == 0
        return outcome.err

    assert "Resuming" in again()
    assert "starting anew" in again("--set", "site.brine_density=1.1 g/cm3")
    with (field / "top_seal.csv").open("a") as horizon:
        horizon.write("\n")
    assert "starting anew" in again()


def test_a_run_leaves_a_folder_of_other_files_alone(field, cli, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    outcome = cli("run", field / "study.yaml", "--set", f"output.path='{tmp_path}'")
    assert (outcome.code, "not the output of a ppred run" in outcome.err) == (2, True)
    assert list(tmp_path.iterdir()) == [tmp_path / "report.html"]
    assert contents(tmp_path) == {"report.html": b"mine"}


def test_a_full_disk_is_reported_first_and_loses_nothing_later(field, finished, tmp_path):
    if (prefix := with_own_disk(tmp_path)) is None:
        pytest.skip("cannot mount a tmpfs here")
    script = [sys.executable, "-m", "tests.compute.full_disk", tmp_path, field, finished.path]
    subprocess.run([*prefix, *script], check=True, cwd=ROOT)
