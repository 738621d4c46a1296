"""Computes the blocks that are not yet finished, and assembles the stores."""

import hashlib
import itertools
import json
import logging
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np

from ppred.compute.blas import one_blas_thread
from ppred.compute.fingerprint import fingerprint_file
from ppred.compute.forks import map_on_forks
from ppred.compute.layout import Job, Layout
from ppred.compute.output.chunks import chunk_path, encode_chunk
from ppred.compute.output.folder import CUBES, MAPS, OutputFolder
from ppred.compute.output.store import create_cubes, create_maps
from ppred.compute.resources import estimate, local_workers, require_disk
from ppred.compute.task import BlockFiles, BlockTask
from ppred.compute.threads import run_on_threads
from ppred.compute.workers import Workers
from ppred.errors import InputError
from ppred.version import __version__

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class PassSummary:
    """The blocks' counts summed, their extras in order, and how many an earlier run finished."""

    counts: dict[str, int]
    extras: list[dict[str, np.ndarray]]
    resumed: int
    blocks: int


def run_blocks(
    folder: OutputFolder,
    job: Job,
    layout: Layout,
    fingerprint: str,
    workers: Workers,
    inputs: Sequence[Path] = (),
    progress: Callable[[int, int], None] = lambda done, total: None,
    extra_bytes: int = 0,
    meanwhile: Callable[[], object] = lambda: None,
) -> PassSummary:
    """Run `job` on every block, into `cubes.zarr` and `maps.zarr` of `folder.staging`.

    Blocks of an earlier, unfinished run are kept if the layout, the `inputs` (the files that the
    job reads) and the `fingerprint` (of all else that decides its results) are unchanged.
    `progress` gets the blocks done and their total. `extra_bytes` is the disk that the caller
    will need afterwards. `meanwhile` is called once, if possible while copies of this process
    compute.
    """
    options = workers.options
    blocks = layout.blocks(options.block)
    files = BlockFiles(
        blocks=blocks,
        is_line=layout.grid.is_line,
        cubes=tuple(layout.cubes),
        maps=tuple(layout.maps),
        rounded=options.precision == "rounded",
        store=folder.work / CUBES,
        records=folder.records,
        scratch=folder.scratch,
    )
    sources = {Path(path).resolve(): fingerprint_file(path) for path in inputs}
    _keep_only_blocks_of(folder, _identity(fingerprint, list(sources.values()), layout, files))
    pending = [index for index in range(len(blocks)) if not files.is_finished(index)]
    resumed = len(blocks) - len(pending)
    to_write = estimate(layout, options).disk * len(pending) // len(blocks)
    require_disk(folder.path, to_write + extra_bytes)
    if resumed:
        logger.info(f"Resuming: {resumed} of {len(blocks)} blocks were finished earlier.")

    create_cubes(files.store, layout, blocks, files.rounded)
    progress(resumed, len(blocks))
    done = itertools.count(resumed + 1)

    def finished() -> None:
        progress(next(done), len(blocks))

    _compute(BlockTask(job, files), pending, workers, list(sources), finished, meanwhile)
    for path, before in sources.items():
        if fingerprint_file(path) != before:
            folder.discard(folder.work)
            raise InputError(f"{path} changed during the run. Run the study again.")

    create_maps(folder.staging / MAPS, layout, blocks)
    counts, extras = _gather(files, folder.staging / MAPS)
    files.store.replace(folder.staging / CUBES)
    return PassSummary(counts, extras, resumed, len(blocks))


def _compute(
    task: BlockTask,
    pending: list[int],
    workers: Workers,
    inputs: list[Path],
    finished: Callable[[], None],
    meanwhile: Callable[[], object],
) -> None:
    count = min(local_workers(workers.options), len(pending))
    is_local = workers.options.scheduler == "threads"
    if is_local and count > 1 and workers.may_fork:
        with one_blas_thread():
            map_on_forks(task, pending, count, finished, meanwhile)
        return
    if pending and is_local:
        run_on_threads(task, pending, count, finished)
    elif pending:
        from ppred.compute.cluster import run_on_cluster  # distributed is slow to import

        run_on_cluster(task, pending, workers.connection, inputs, finished)
    meanwhile()


def _identity(fingerprint: str, sources: list[str], layout: Layout, files: BlockFiles) -> str:
    """A digest of everything that decides the content of a block's files."""
    grid = layout.grid
    units = [attrs["units"] for attrs in (*layout.cubes.values(), *layout.maps.values())]
    described: list[object] = [__version__, fingerprint, sources, grid.dims, layout.vertical, units]
    described += [astuple(files.blocks), files.cubes, files.maps, files.rounded]
    digest = hashlib.sha256(json.dumps(described).encode())
    for values in (layout.axis, *grid.labels, grid.x, grid.y, grid.live):
        digest.update(np.ascontiguousarray(values).data)
    return digest.hexdigest()


def _keep_only_blocks_of(folder: OutputFolder, identity: str) -> None:
    stamp = folder.work / identity
    if not stamp.exists():
        if folder.records.is_dir() and any(folder.records.iterdir()):
            logger.info("The inputs or parameters changed since the unfinished run: starting anew.")
        folder.discard(folder.work)
    folder.records.mkdir(parents=True, exist_ok=True)
    stamp.touch()


def _gather(files: BlockFiles, maps: Path) -> tuple[dict[str, int], list[dict[str, np.ndarray]]]:
    """Sum the counts, list the extras, and write the maps, one row of blocks at a time."""
    blocks = files.blocks
    counts: Counter[str] = Counter()
    extras = []
    for row, first in enumerate(range(0, len(blocks), blocks.across)):
        records = [files.read_record(index) for index in range(first, first + blocks.across)]
        for record in records:
            counts.update(record.counts)
            extras.append(dict(record.extras))
        for name in files.maps:
            strip = np.hstack([record.maps[name] for record in records])
            content = encode_chunk(strip, (blocks.block[0], blocks.shape[1]), rounded=False)
            chunk_path(maps / name, (row,) if files.is_line else (row, 0)).write_bytes(content)
    return dict(counts), extras
