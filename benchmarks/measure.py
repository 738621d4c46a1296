"""What the benchmarks of whole studies share: their fields, and timing a process."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
FIRST_RELEASE = "bbd4bac"


@dataclass(frozen=True)
class Measured:
    """Elapsed and processor seconds, peak memory in GB, and what the process printed."""

    seconds: float
    processor: float
    memory: float
    output: str

    def __str__(self):
        return f"{self.seconds:.1f} s ({self.processor:.1f} s of processor), {self.memory:.2f} GB"


def timed(*arguments, source=ROOT):
    """Run Python on the ppred in `source`. Memory is that of the process and its workers."""
    environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    environment["PYTHONPATH"] = str(source)
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, peak, ticks = time.perf_counter(), 0, count()
        command = [sys.executable, *map(str, arguments)]
        process = psutil.Popen(command, stdout=output, stderr=errors, env=environment, cwd=source)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if next(ticks) % 25 == 0:  # seldom, since it takes time from the process
                peak = max(peak, shared_memory(process))
            time.sleep(0.02)
        seconds, (_, status, usage) = time.perf_counter() - start, ended
        output.seek(0)
        errors.seek(0)
        if status:
            raise SystemExit(f"failed: {' '.join(command)}\n{errors.read()}")
        memory = max(peak, 1024 * usage.ru_maxrss) / 1e9
        return Measured(seconds, usage.ru_utime + usage.ru_stime, memory, output.read())


def in_turns(contenders, rounds):
    """Run each contender once a round. Print its median run, and its time over the first one's."""
    runs = [[contend() for contend in contenders.values()] for _ in range(rounds)]
    for number, title in enumerate(contenders):
        middle = sorted((own[number] for own in runs), key=lambda run: run.seconds)[rounds // 2]
        print(f"{title}: {middle}", *middle.output.splitlines()[-1:], sep="; ")
        if number:
            ratios = sorted(own[number].seconds / own[0].seconds for own in runs)
            spread = f"from {ratios[0]:.2f} to {ratios[-1]:.2f}"
            print(f"  {ratios[rounds // 2]:.2f} times as long ({spread})", flush=True)


def shared_memory(process):
    """The bytes of a process that has workers, with theirs. Shared pages count once."""
    with suppress(psutil.Error):
        if workers := process.children(recursive=True):
            return sum(own.memory_full_info().pss for own in (process, *workers))
    return 0


def first_release(folder):
    """The source of the first release, taken from this repository's history."""
    source = folder / "first_release"
    if not source.exists():
        command = ["git", "-C", ROOT, "archive", FIRST_RELEASE]
        archive = subprocess.run(command, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(source, filter="data")
    return source


def field(folder, side, wells):
    """The study of a 6.2 km square with `side` traces a side; a third of its wells are deviated.

    The first release writes it, so that it is the same field whatever is timed on it.
    """
    home = folder / f"{side}x{side}-{wells}-wells"
    if not (home / "study.yaml").exists():
        source = first_release(folder)
        keys = [f"survey.inlines={side}", f"survey.crosslines={side}", f"wells.count={wells}"]
        keys += [f"survey.spacing={6237.5 / (side - 1):.4f} m", f"wells.deviated={wells // 3}"]
        recipe = source / "synthetic_volumes" / "field_size.yaml"
        timed("-m", "ppred", "synth", recipe, home, *settings(*keys), source=source)
    return home / "study.yaml"


def settings(*keys):
    return [f"--set={key}" for key in keys]
