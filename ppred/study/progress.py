"""How a run tells of its progress."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with a task's name, how much of it is done, and how much there is."""


def silent(task: str, done: int, total: int) -> None:
    """Tells no one."""
