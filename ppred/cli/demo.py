"""`ppred demo`."""

from pathlib import Path
from typing import Annotated

import typer

from ppred.cli.run import run
from ppred.cli.synth import make_field


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it.")] = Path(
        "ppred-demo"
    ),
) -> None:
    """Make a small synthetic field, and run its study."""
    run(make_field(None, folder))
