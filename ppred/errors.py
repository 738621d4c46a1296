"""The error that bad input raises."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the cause and the fix."""

    @property
    def problems(self) -> list[str]:
        """Each problem on its own, where the message lists several."""
        heading, _, listed = str(self).partition("\n- ")
        if not heading.endswith(" problems:"):
            return [str(self)]
        return [problem.replace("\n  ", "\n") for problem in listed.split("\n- ")]


def did_you_mean(word: str, known: Iterable[str], otherwise: str, cutoff: float = 0.6) -> str:
    """A question that offers the known word nearest to a mistyped one, or else `otherwise`."""
    near = difflib.get_close_matches(word, known, n=1, cutoff=cutoff)
    return f'Did you mean "{near[0]}"?' if near else otherwise


def raise_all(problems: Iterable[str]) -> None:
    """Raise one `InputError` that lists every problem, if there is any."""
    found = list(dict.fromkeys(problems))
    if len(found) == 1:
        raise InputError(found[0])
    if found:
        listed = "\n".join("- " + problem.replace("\n", "\n  ") for problem in found)
        raise InputError(f"{len(found)} problems:\n{listed}")


@contextmanager
def noting(problems: list[str]) -> Iterator[None]:
    """Add an `InputError` of the block to `problems` and go on, to report all at once."""
    try:
        yield
    except InputError as error:
        problems.extend(error.problems)
