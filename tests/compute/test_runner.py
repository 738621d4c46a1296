import os
import signal
from dataclasses import replace

import numpy as np
import psutil
import pytest
from threadpoolctl import threadpool_limits

from ppred.compute import forks
from ppred.compute.options import ComputeOptions
from ppred.compute.output.folder import OutputFolder
from ppred.compute.output.store import open_cubes
from ppred.compute.resources import estimate
from ppred.compute.runner import run_blocks
from ppred.compute.workers import Workers
from ppred.errors import InputError
from tests.compute import builders
from tests.compute.builders import assert_holds, exit_code, make_layout, run, start_child
from tests.compute.jobs import Job

CORNERS = [[row, column] for row in (0, 4, 8) for column in (0, 4, 8, 12)]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
forking = pytest.mark.skipif(not forks.available(), reason="needs fork")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def fail_midway(out, scale=1, **options):
    with pytest.raises(ZeroDivisionError):
        run(out, Job(scale, error=ZeroDivisionError()), **options)


def assert_summary_is_whole(summary):
    assert summary.counts == {"traces": 130, "clipped": 0}
    assert [extras["corner"].tolist() for extras in summary.extras] == CORNERS


def test_counts_are_summed_extras_are_ordered_and_progress_reaches_the_total(out):
    steps = []
    summary = run(out, workers=3, progress=lambda *step: steps.append(step))
    assert_summary_is_whole(summary)
    assert steps == [(done, 12) for done in range(13)]
    assert sorted(path.name for path in (out / ".ppred").iterdir()) == ["lock", "manifest.json"]


def test_blocks_are_taken_in_the_order_of_the_file(out):
    job = Job()
    run(out, job)
    assert [list(corner) for corner in job.seen] == CORNERS


@pytest.mark.parametrize("workers", [1, 2])
def test_tasks_run_with_one_blas_thread(out, workers):
    with threadpool_limits(2):
        assert {extras["process"][1] for extras in run(out, workers=workers).extras} == {1}


@pytest.mark.parametrize("may_fork", [pytest.param(True, marks=forking), False])
def test_two_workers_are_copies_of_the_process_where_it_can_fork(out, monkeypatch, may_fork):
    monkeypatch.setattr(forks, "available", lambda: may_fork)
    besides = []
    summary = run(out, workers=2, meanwhile=lambda: besides.append(os.getpid()))
    assert all((extras["process"][0] != os.getpid()) == may_fork for extras in summary.extras)
    assert besides == [os.getpid()]
    assert_holds(out)


def test_the_work_besides_the_blocks_is_done_when_every_block_is_resumed(out):
    with pytest.raises(ZeroDivisionError):
        run(out, workers=2, after=lambda: 1 / 0)
    besides = []
    assert run(out, workers=2, meanwhile=lambda: besides.append(1)).resumed == 12
    assert besides == [1]


def test_an_error_in_one_of_two_workers_is_raised_and_the_run_resumes(out):
    fail_midway(out, workers=2)
    assert 0 < run(out, workers=2).resumed < 12
    assert_holds(out)


@forking
@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT] if os.name == "posix" else [])
def test_the_copies_end_with_a_stopped_run_which_resumes(out, tmp_path, stop):
    gate = tmp_path / "gate"
    child = start_child(builders.run_on_copies, out, Job(gate=gate))
    builders.wait_until(gate.exists)
    copy = psutil.Process(int(gate.read_text()))
    assert copy.pid != child.pid
    os.kill(child.pid, stop)
    assert exit_code(child) not in (0, None)
    builders.wait_until(lambda: builders.has_ended(copy))
    assert 0 < run(out).resumed < 12
    assert_holds(out)


@pytest.mark.skipif(not hasattr(os, "posix_fadvise"), reason="needs posix_fadvise")
def test_chunks_are_released_from_the_cache_and_a_refusal_costs_nothing(out, monkeypatch):
    released = set()

    def refuse(descriptor, *_):
        released.add(os.fstat(descriptor).st_ino)
        raise OSError("not supported")

    monkeypatch.setattr(os, "posix_fadvise", refuse)
    run(out)
    assert_holds(out)
    chunks = [
        path for name in ("pressure", "double") for path in out.glob(f"cubes.zarr/{name}/*.0")
    ]
    assert len(chunks) == 24
    assert released == {path.stat().st_ino for path in chunks}


@pytest.mark.parametrize("stop", ["kill", pytest.param("interrupt", marks=posix)])
def test_a_stopped_run_keeps_the_previous_results_and_resumes(out, tmp_path, stop):
    run(out)
    gate = tmp_path / "gate"
    child = start_child(run, out, Job(3, gate=gate))
    builders.wait_until(gate.exists)
    with pytest.raises(InputError, match="in use by another"):
        run(out, Job(5))
    if stop == "kill":
        child.kill()
    else:
        os.kill(child.pid, signal.SIGINT)
        gate.unlink()
    assert exit_code(child) not in (0, None)
    assert_holds(out, 1)

    job = Job(3)
    summary = run(out, job)
    assert 0 < summary.resumed == 12 - len(job.seen) < 12
    assert_summary_is_whole(summary)
    assert_holds(out, 3)


@pytest.mark.parametrize("renames", [0, 2, 3, 36, 37, 38, 41])
def test_a_first_run_killed_at_any_write_shows_no_cubes_and_resumes(out, renames):
    assert exit_code(start_child(builders.killed_at_rename, renames, run, out)) not in (0, None)
    with pytest.raises(InputError, match=r"no cubes\.zarr"):
        open_cubes(out)
    assert run(out).resumed == min(renames // 3, 12)  # two chunks and a record for each block
    assert_holds(out)


@posix
def test_a_write_that_the_system_refuses_loses_nothing(out):
    run(out)
    assert exit_code(start_child(builders.run_with_file_limit, out, Job(3), 100)) == 2
    assert_holds(out, 1)
    assert run(out, Job(3)).resumed == 5
    assert_holds(out, 3)


def test_the_callers_extra_bytes_count_against_the_disk(out):
    job = Job()
    with pytest.raises(InputError, match="too little disk"), OutputFolder(out) as folder:
        run_blocks(folder, job, make_layout(), "", Workers(), extra_bytes=2**60)
    assert not job.seen
    assert not out.exists()


@pytest.mark.parametrize(
    "change",
    [
        {"fingerprint": "other"},
        {"block": 5},
        {"precision": "full"},
        {"layout": make_layout(vertical="depth")},
        {"layout": replace(make_layout(), axis=make_layout().axis + 1)},
    ],
    ids=["fingerprint", "block", "precision", "domain", "axis"],
)
def test_blocks_of_other_parameters_are_discarded(out, change):
    fail_midway(out, fingerprint="same")
    assert run(out, Job(3), **{"fingerprint": "same", **change}).resumed == 0
    assert_holds(out, 3)


def test_blocks_of_a_changed_input_are_discarded(out, tmp_path):
    source = tmp_path / "stack.sgy"
    source.write_text("first")
    fail_midway(out, inputs=[source])
    source.write_text("other")
    assert run(out, inputs=[source]).resumed == 0


def test_an_input_that_changes_during_the_run_is_refused(out, tmp_path):
    source = tmp_path / "stack.sgy"
    source.write_text("first")
    with pytest.raises(InputError, match=r"stack\.sgy changed during the run"):
        run(out, inputs=[source], progress=lambda done, total: source.write_text(str(done)))
    assert not out.exists()


def test_blocks_with_damaged_files_are_computed_again(out):
    with pytest.raises(ZeroDivisionError):
        run(out, after=lambda: 1 / 0)
    work = out / ".ppred/work"
    (work / "cubes.zarr/double/0.1.0").write_bytes(b"")
    (work / "cubes.zarr/pressure/1.0.0").unlink()
    (work / "blocks/11.npz").write_bytes(b"PK\x03\x04")
    job = Job()
    assert_summary_is_whole(run(out, job))
    assert sorted(job.seen) == [(0, 4), (4, 0), (8, 12)]
    assert_holds(out)


def test_a_block_of_the_wrong_shape_is_a_bug_and_not_padded(out):
    with pytest.raises(ValueError, match=r"gave pressure as \(4, 4, 50\), not \(4, 4, 51\)"):
        run(out, layout=make_layout(samples=51))
    assert not out.exists()


def test_the_reference_survey_is_estimated_under_two_gigabytes_on_two_threads():
    cubes = {f"cube{number}": {"units": "1"} for number in range(9)}
    layout = replace(make_layout((2194, 856), samples=1001), cubes=cubes)
    needs = estimate(layout, ComputeOptions(workers=2))
    samples = 9 * 2194 * 856 * 1001
    assert needs.memory < 2e9
    assert 3 * samples < needs.disk < 3.2 * samples


@pytest.mark.parametrize(
    ("shape", "samples", "wells", "peak"),
    [
        ((158, 158), 1001, 6, 0.90e9),
        ((158, 158), 5500, 6, 0.74e9),
        ((1, 158), 1001, 6, 0.71e9),
        ((100, 100), 1001, 60, 1.58e9),
    ],
)
def test_the_memory_estimate_is_near_the_peaks_of_the_benchmark(shape, samples, wells, peak):
    """Each `peak` is what the operating system gave a run on two workers."""
    cubes = {f"cube{number}": {"units": "1"} for number in range(10)}
    layout = replace(make_layout(shape, samples=samples), cubes=cubes, computed_samples=1001)
    assert peak / 1.5 < estimate(layout, ComputeOptions(workers=2), wells).memory < 1.5 * peak


@pytest.mark.parametrize("precision", ["rounded", "full"])
def test_the_disk_estimate_covers_cubes_of_random_bits(out, precision):
    job = Job()
    bits = np.random.default_rng(2).integers(0, 2**32, (40, 40, 1000), dtype=np.uint32)
    job.values = (bits & np.uint32(0xBFFFFFFF)).view(np.float32)
    layout = make_layout((40, 40), samples=1000)
    run(out, job, layout=layout, block=None, precision=precision)
    used = sum(path.stat().st_size for path in out.rglob("*"))
    assert used < estimate(layout, ComputeOptions(precision=precision)).disk < 1.6 * used
