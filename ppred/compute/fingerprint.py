"""Fingerprints that notice a changed input."""

import hashlib
from pathlib import Path

from ppred.errors import InputError

_READ_WHOLE = 32 * 2**20
_PIECES = 64
_PIECE = 2**16


def fingerprint_file(path: Path | str) -> str:
    """A digest of a file, or of a folder such as a Zarr store, that is cheap at any size.

    A file of up to 32 MiB is judged by its content alone. A larger one is judged by its size, its
    time of last change and 64 pieces; a folder by its files' names, sizes and times.
    """
    path = Path(path)
    digest = hashlib.sha256()
    try:
        status = path.stat()
        if path.is_dir():
            for member in sorted(member for member in path.rglob("*") if member.is_file()):
                status = member.stat()
                name = member.relative_to(path).as_posix()
                digest.update(repr((name, status.st_size, status.st_mtime_ns)).encode())
        elif status.st_size <= _READ_WHOLE:
            digest.update(path.read_bytes())
        else:
            digest.update(repr((status.st_size, status.st_mtime_ns)).encode())
            with path.open("rb") as file:
                for piece in range(_PIECES):
                    file.seek((status.st_size - _PIECE) * piece // (_PIECES - 1))
                    digest.update(file.read(_PIECE))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    return digest.hexdigest()[:32]
