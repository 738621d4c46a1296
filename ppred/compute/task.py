"""The task of one block, and the record that says it is finished."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ppred.compute.layout import BlockResult, Blocks, Job
from ppred.compute.output.chunks import chunk_path, encode_chunk, release_from_cache, write_whole

_CACHED_BLOCKS = 8  # by when a block's chunks have commonly reached the disk


@dataclass(frozen=True)
class BlockFiles:
    """Where blocks go: chunks into `store`, and then a record of each block into `records`.

    Every file passes through `scratch`, which belongs to one run and is removed by the next. So a
    worker that outlives a killed run cannot write into a later one.
    """

    blocks: Blocks
    is_line: bool
    cubes: tuple[str, ...]
    maps: tuple[str, ...]
    rounded: bool
    store: Path
    records: Path
    scratch: Path

    def write(self, index: int, result: BlockResult) -> None:
        """Write a block's chunks, and last its record."""
        self._check_shapes(index, result)
        shape = (*self.blocks.chunk, self.blocks.samples)
        sizes = []
        for name, path, part in self._chunks(index):
            content = encode_chunk(result.cubes[name][part], shape, self.rounded)
            write_whole(path, content, self.scratch)
            sizes.append(len(content))
        arrays = {
            "sizes": np.array(sizes, dtype=np.int64),
            "count_names": np.array(list(result.counts), dtype=str),
            "counts": np.array(list(result.counts.values()), dtype=np.int64),
            "maps": np.array([result.maps[name] for name in self.maps], dtype=np.float32),
            **_packed(result.extras),
        }
        record = io.BytesIO()
        np.savez(record, allow_pickle=False, **arrays)
        write_whole(self._record(index), record.getvalue(), self.scratch)
        # Cubes are many times larger than the input, and would push it out of the system's cache.
        for released in {index, max(index - _CACHED_BLOCKS, 0)}:
            for _, path, _ in self._chunks(released):
                release_from_cache(path)

    def is_finished(self, index: int) -> bool:
        """Whether a block has its record, and none of its chunks is missing or cut short."""
        try:
            with self._record(index).open("rb") as file, np.load(file) as record:
                if "extra_layout" not in record:  # an earlier version wrote it
                    return False
                sizes = record["sizes"].tolist()
            found = [path.stat().st_size for _, path, _ in self._chunks(index)]
        except (OSError, EOFError, ValueError, zipfile.BadZipFile):
            return False
        return found == sizes

    def read_record(self, index: int) -> BlockResult:
        """A finished block without its cubes."""
        with np.load(self._record(index)) as record:
            names, counts = record["count_names"].tolist(), record["counts"].tolist()
            return BlockResult(
                cubes={},
                maps=dict(zip(self.maps, record["maps"], strict=True)),
                counts=dict(zip(names, counts, strict=True)),
                extras=_unpacked(record["extra_layout"], record["extras"]),
            )

    def _record(self, index: int) -> Path:
        return self.records / f"{index}.npz"

    def _chunks(self, index: int) -> Iterator[tuple[str, Path, tuple[slice, slice]]]:
        for (row, column), part in self.blocks.chunks(index):
            place = (row, 0) if self.is_line else (row, column, 0)
            for name in self.cubes:
                yield name, chunk_path(self.store / name, place), part

    def _check_shapes(self, index: int, result: BlockResult) -> None:
        lateral = tuple(side.stop - side.start for side in self.blocks.window(index))
        for names, arrays, shape in (
            (self.cubes, result.cubes, (*lateral, self.blocks.samples)),
            (self.maps, result.maps, lateral),
        ):
            for name in names:
                if arrays[name].shape != shape:
                    raise ValueError(f"the job gave {name} as {arrays[name].shape}, not {shape}")


def _packed(arrays: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Many small arrays as one run of bytes, since an archive takes as long to open each."""
    layout = json.dumps([(name, own.dtype.str, own.shape) for name, own in arrays.items()])
    content = b"".join(own.tobytes() for own in arrays.values())
    return {"extra_layout": np.array(layout.encode()), "extras": np.frombuffer(content, np.uint8)}


def _unpacked(layout: np.ndarray, content: np.ndarray) -> dict[str, np.ndarray]:
    arrays, start = {}, 0
    for name, kind, shape in json.loads(layout.item()):
        arrays[name] = np.ndarray(shape, kind, content, start).copy()
        start += arrays[name].nbytes
    return arrays


@dataclass(frozen=True)
class BlockTask:
    """Computes a block and writes it. Only the block's number comes back."""

    job: Job
    files: BlockFiles

    def __call__(self, index: int) -> int:
        self.files.write(index, self.job(*self.files.blocks.window(index)))
        return index
