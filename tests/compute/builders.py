"""A small job with a known answer, and ways to run it that end badly."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import psutil

from ppred.compute.layout import Layout
from ppred.compute.options import ComputeOptions
from ppred.compute.output.folder import OutputFolder
from ppred.compute.output.store import open_cubes, open_maps
from ppred.compute.runner import run_blocks
from ppred.compute.workers import Workers
from ppred.errors import InputError
from ppred.seismic.grid import Grid
from tests.compute.jobs import SAMPLES, SHAPE, Job, truth

ROOT = Path(__file__).parents[2]


def make_grid(shape=SHAPE):
    rows = np.arange(shape[0])
    if shape[1] == 1:
        numbers = np.column_stack([rows + 7, 2 * rows])
        return Grid.line(432000.25 + 25 * rows, 6510000.75 + rows, rows, numbers=numbers)
    return Grid.regular(rows, 100 + 2 * np.arange(shape[1]), origin=(432000.25, 6510000.75))


def make_layout(shape=SHAPE, vertical="twt", samples=SAMPLES):
    return Layout(
        grid=make_grid(shape),
        vertical=vertical,
        axis=0.004 * np.arange(samples),
        cubes={"pressure": {"units": "MPa"}, "double": {"units": "m", "scale": np.float32(2)}},
        maps={"top": {"units": "MPa"}},
        attrs={"name": "test"},
    )


def run(out, job=None, /, *, layout=None, fingerprint=None, inputs=(), after=None, **options):
    """A whole run of twelve blocks, whose metrics.json holds the job's scale."""
    job = job or Job()
    progress = options.pop("progress", lambda done, total: None)
    meanwhile = options.pop("meanwhile", lambda: None)
    options = ComputeOptions(**{"block": 4, "workers": 1, **options})
    with OutputFolder(out) as folder, Workers(options) as workers:
        summary = run_blocks(
            folder,
            job,
            layout or make_layout(job.shape),
            fingerprint or f"scale {job.scale}",
            workers,
            inputs,
            progress,
            meanwhile=meanwhile,
        )
        (folder.staging / "metrics.json").write_text(str(job.scale))
        if after:
            after()
        folder.publish()
    return summary


def assert_holds(out, scale=1, shape=SHAPE):
    """The folder holds the whole results of a run with this scale, and nothing unfinished."""
    expected = truth(shape, scale)
    cubes = open_cubes(out)
    for name, factor in (("pressure", 1), ("double", 2)):
        found = cubes[name].values.reshape(expected.shape)
        np.testing.assert_allclose(found, factor * expected, rtol=2**-16)
    np.testing.assert_array_equal(open_maps(out)["top"].values.reshape(shape), expected[..., 0])
    assert (out / "metrics.json").read_text() == str(scale)


def publish(out, files):
    with OutputFolder(out) as folder:
        for name, text in files.items():
            (folder.staging / name).parent.mkdir(parents=True, exist_ok=True)
            (folder.staging / name).write_text(text)
        folder.publish()


def visible(out):
    """The text of every file outside the private folder."""
    return {name: content.decode() for name, content in contents(out).items()}


def start_child(target, *arguments, **keywords):
    """A real process, forked from a server that has paid for the imports once."""
    forks = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forks else "spawn")
    if forks:
        context.set_forkserver_preload(["pytest", "dask.array", "ppred.api", __name__])
    child = context.Process(
        target=_as_in_a_terminal, args=(target, arguments, keywords), daemon=True
    )
    child.start()
    return child


def _as_in_a_terminal(target, arguments, keywords):
    """A background job inherits that Ctrl-C is ignored, and one under nohup that SIGHUP is."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
    target(*arguments, **keywords)


def exit_code(child):
    child.join(120)
    return child.exitcode


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def kill_self():
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def killed_at_rename(number, target, *arguments):
    """Runs `target`, and kills the process just before its rename of this number."""
    replace, calls = Path.replace, iter(range(number))

    def fatal(self, other):
        if next(calls, None) is None:
            kill_self()
        return replace(self, other)

    Path.replace = fatal
    target(*arguments)


def run_with_file_limit(out, job, limit):
    """The system refuses writes beyond `limit` bytes a file, from the sixth block on."""
    import resource

    def shrink(done, total):
        if done == 5:
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    try:
        run(out, job, progress=shrink)
    except InputError as error:
        os._exit(2 if "no room" in str(error) else 3)


def with_own_disk(mount_point):
    """A command prefix that mounts a tmpfs for that command alone; None where not allowed."""
    script = 'mount -t tmpfs -o size=32m none "$0" && exec "$@"'
    prefix = ["unshare", "-rm", "sh", "-c", script, str(mount_point)]
    if not shutil.which("unshare"):
        return None
    allowed = subprocess.run([*prefix, "true"], capture_output=True).returncode == 0
    return prefix if allowed else None


def contents(out):
    """The bytes of every file outside the private folder."""
    paths = (path for path in out.rglob("*") if path.is_file() and ".ppred" not in path.parts)
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in paths}


def has_ended(process):
    """Whether a `psutil.Process` is gone, or only waits to be reaped."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def run_on_copies(out, job):
    """In a child, which as a daemon would not be allowed copies of its own."""
    multiprocessing.current_process().daemon = False
    run(out, job, workers=2)
