"""Gathering the warnings of a run for its report, and holding back those that would mislead."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self.messages:
            self.messages.append(message)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """A list that fills with each distinct warning that ppred logs inside the block."""
    logger = logging.getLogger("ppred")
    collector = _Collector()
    # Any handler silences Python's fallback to stderr, which a script without logging relies on.
    fallback = [] if logger.hasHandlers() or logging.lastResort is None else [logging.lastResort]
    for handler in (collector, *fallback):
        logger.addHandler(handler)
    try:
        yield collector.messages
    finally:
        for handler in (collector, *fallback):
            logger.removeHandler(handler)


@contextmanager
def quietly(name: str) -> Iterator[None]:
    """Inside the block, the package or module of this name logs nothing short of an error."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
