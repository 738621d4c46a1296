"""Runs work on copies of this process, which unlike threads never wait for Python's lock.

A copy shares this process's memory and starts in milliseconds. It opens no port.
"""

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from typing import Any

import dask

from ppred.errors import InputError

_PR_SET_PDEATHSIG = 1  # prctl(2)
_MOST_QUEUED = 512  # items; many thousands at once can deadlock the pool before Python 3.11.6
_inherited: dict[str, Any] = {}


def available() -> bool:
    """Only on Linux can the numerical libraries be used in a forked process."""
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


def map_on_forks(
    function: Callable[[Any], Any],
    items: Sequence[Any],
    processes: int,
    finished: Callable[[], None],
    meanwhile: Callable[[], object] = lambda: None,
) -> list[Any]:
    """`function` of each item, in order. Only the results are pickled.

    This process calls `meanwhile` once the copies have started.
    """
    # Freed memory that the allocator has kept would be copied page by page as it is used again.
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    context = multiprocessing.get_context("fork")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(processes, context, _begin, (function, items, os.getpid()))
    try:
        with warnings.catch_warnings():
            # The other thread draws the progress bar, and the copies never write to it.
            warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
            futures = [pool.submit(_call, 0)]
        copies = set(multiprocessing.active_children()) - others
        try:
            later = (pool.submit(_call, index) for index in range(1, len(items)))
            futures += islice(later, _MOST_QUEUED)
            meanwhile()
            running = set(futures)
            while running:
                done, running = wait(running, return_when=FIRST_COMPLETED)
                if any(future.exception() for future in done):
                    break
                for _ in done:
                    finished()
                futures += (more := list(islice(later, len(done))))
                running.update(more)
            return [future.result() for future in futures]  # so the first item's error is raised
        except BaseException:
            for copy in copies:
                copy.kill()
            raise
    except BrokenProcessPool as error:
        raise InputError(
            "A worker process died, most likely out of memory. Lower compute.workers."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _begin(function: Callable[[Any], Any], items: Sequence[Any], parent: int) -> None:
    # A copy that outlived a killed run would keep the output folder's lock.
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent stops its copies
    # The parent's threads are not copied, so nothing may wait for them or for their locks.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    dask.config.set(scheduler="synchronous")
    gc.freeze()  # or collecting garbage would write to, and so copy, each of the parent's objects
    _inherited.update(function=function, items=items)


def _call(index: int) -> Any:
    return _inherited["function"](_inherited["items"][index])
