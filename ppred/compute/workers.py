"""Independent pieces of work, such as blind folds or figures, on the study's scheduler."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from ppred.compute import forks
from ppred.compute.options import ComputeOptions
from ppred.compute.resources import local_workers
from ppred.warning import collect_warnings, warn

if TYPE_CHECKING:
    from ppred.compute.connection import Connection

Item = TypeVar("Item")
Value = TypeVar("Value")

_logger = logging.getLogger("ppred")


class Workers:
    """A run's workers. A cluster is started when it is first needed, and kept until the end.

    Without `options`, everything is done in turn in this process. `scratch` is a folder of this
    run on shared storage. Without `may_fork`, the scheduler `threads` also works in turn.
    """

    def __init__(
        self,
        options: ComputeOptions | None = None,
        scratch: Path | None = None,
        may_fork: bool = True,
    ) -> None:
        self.options = options or ComputeOptions(workers=1)
        self._scratch, self._may_fork = scratch, may_fork
        self._stack = ExitStack()
        self._connection: Connection | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        self._connection = None
        self._stack.__exit__(*error)

    @property
    def may_fork(self) -> bool:
        """Whether work on this machine can be given to copies of this process."""
        return self._may_fork and forks.available()

    @property
    def connection(self) -> "Connection":
        """The cluster of any scheduler but `threads`."""
        if self._connection is None:
            from ppred.compute.connection import connect  # distributed is slow to import

            self._connection = self._stack.enter_context(connect(self.options))
        return self._connection

    def map(
        self,
        function: Callable[[Item], Value],
        items: Sequence[Item],
        progress: Callable[[int, int], None] = lambda done, total: None,
        inputs: Sequence[Path] = (),
    ) -> list[Value]:
        """`function` of each item. Results and warnings come in the order of the items.

        `function` may read the files `inputs`, and must change nothing that the caller holds.
        """
        done = iter(range(len(items) + 1))

        def finished() -> None:
            progress(next(done), len(items))

        finished()
        processes = min(local_workers(self.options), len(items))
        recorded = partial(_recorded, function)
        if self.options.scheduler != "threads" and len(items) > 1:
            from ppred.compute.cluster import map_on_cluster

            found = map_on_cluster(
                recorded, items, self.connection, self._scratch, inputs, finished
            )
        elif processes > 1 and self.may_fork:
            found = forks.map_on_forks(recorded, items, processes, finished)
        else:
            values = []
            for item in items:
                values.append(function(item))
                finished()
            return values
        return [own.replayed() for own in found]


@dataclass(frozen=True)
class _Recorded(Generic[Value]):
    """A result from another process, with the warnings and messages that it gave there."""

    value: Value
    warnings: list[Any]
    messages: list[tuple[int, str]]

    def replayed(self) -> Value:
        for warning in self.warnings:
            warn(warning.code, str(warning))
        for level, message in self.messages:
            if message not in self.warnings:
                _logger.log(level, message)
        return self.value


def _recorded(function: Callable[[Item], Value], item: Item) -> _Recorded[Value]:
    with collect_warnings() as warnings, _collect_messages() as messages:
        return _Recorded(function(item), warnings, messages)


@contextmanager
def _collect_messages() -> Iterator[list[tuple[int, str]]]:
    messages: list[tuple[int, str]] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            messages.append((record.levelno, self.format(record)))

    handlers, propagate, level = _logger.handlers, _logger.propagate, _logger.level
    _logger.handlers, _logger.propagate = [Collector()], False
    _logger.setLevel(logging.INFO)
    try:
        yield messages
    finally:
        _logger.handlers, _logger.propagate = handlers, propagate
        _logger.setLevel(level)
