"""How the command line sets up its process's memory."""

import atexit
import ctypes
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager

# glibc's M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, in bytes.
_SETTINGS = {-1: 2**29, -2: 2**26, -3: 2**25}


def keep_freed_memory() -> None:
    """Stop glibc from returning each block's arrays to the system, only to ask for them again.

    That churn takes a fifth of a run. The setting holds for the whole process, so only the
    command line makes it.
    """
    if platform.libc_ver()[0] == "glibc":
        library = ctypes.CDLL(None)
        for option, size in _SETTINGS.items():
            library.mallopt(option, size)


@contextmanager
def imports_frozen() -> Iterator[None]:
    """The garbage collector never searches what is imported here, which saves about a second."""
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            gc.freeze()
            atexit.register(gc.freeze)  # nor does it search what is left at the exit
        gc.enable()
