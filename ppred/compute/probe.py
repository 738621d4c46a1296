"""Checks that a worker can do a run's work."""

import json
import uuid
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

_INPUTS = "inputs.json"


def list_inputs(scratch: Path, inputs: Sequence[Path]) -> None:
    """Leave the inputs' sizes in the run's folder, for workers to compare with what they see."""
    sizes = {str(path): path.stat().st_size if path.is_file() else None for path in inputs}
    (scratch / _INPUTS).write_text(json.dumps(sizes), encoding="utf-8")


def make_probe(version: str, scratch: str | None) -> Callable[[], list[str]]:
    """A function that lists what is wrong where it runs. Without `scratch`, only the version.

    It is nested so that it is pickled by value, and runs where ppred is missing or different.
    """

    def probe() -> list[str]:
        try:
            found = import_module("ppred.version").__version__
        except ImportError:
            return [f"ppred is not installed. Install ppred {version} there."]
        problems = []
        if found != version:
            problems.append(f"ppred is {found}, but {version} here. Install ppred {version} there.")
        if scratch is None:
            return problems
        shared = "It must be on storage that every worker sees at the same path."
        try:
            sizes = json.loads(Path(scratch, _INPUTS).read_text(encoding="utf-8"))
            Path(scratch, uuid.uuid4().hex).touch()
        except OSError as error:
            output = Path(scratch).parent.parent
            return [*problems, f"cannot use the folder {output} ({error.strerror}). {shared}"]
        for name, size in sizes.items():
            try:
                if size is None:
                    next(Path(name).iterdir(), None)
                    continue
                with Path(name).open("rb") as file:
                    if file.seek(0, 2) != size:
                        problems.append(f"{name} is a different file there. {shared}")
            except OSError as error:
                problems.append(f"cannot read {name} ({error.strerror}). {shared}")
        return problems

    return probe
