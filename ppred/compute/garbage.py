"""Sparing Python's garbage collector most of its work during a run."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS = 20_000  # between collections; at Python's own 700, drawing figures sets off many


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Within it, collections are rarer, and pass over what exists already: mostly the libraries.

    Whoever has frozen objects before keeps charge of them.
    """
    thresholds, was_frozen = gc.get_threshold(), gc.get_freeze_count() > 0
    if thresholds[0]:
        gc.set_threshold(max(thresholds[0], _NEW_OBJECTS), *thresholds[1:])
    if not was_frozen:
        gc.freeze()
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        if not was_frozen:
            gc.unfreeze()
