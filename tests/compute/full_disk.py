"""Run by test_runner.py, on a small file system of its own: fills it before and during a run."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from ppred.errors import InputError
from tests.compute.builders import assert_holds, run
from tests.compute.jobs import Job


def main(disk):
    out, ballast = disk / "out", disk / "ballast"

    def fill(leave=0):
        with suppress(OSError):
            ballast.write_bytes(bytes(shutil.disk_usage(disk).free - leave))

    fill(leave=100_000)
    job = Job()
    with pytest.raises(InputError, match="too little disk"):
        run(out, job)
    assert not job.seen
    assert not out.exists()
    ballast.unlink()

    run(out)
    with pytest.raises(InputError, match="no room"):
        run(out, Job(3), progress=lambda done, total: done == 5 and fill())
    assert_holds(out, 1)
    ballast.unlink()
    with pytest.raises(InputError, match="no room"):
        run(out, Job(3), after=fill)  # not even the journal can be written
    assert_holds(out, 1)
    ballast.unlink()
    assert run(out, Job(3)).resumed == 12
    assert_holds(out, 3)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
