"""`ppred demo`."""

from pathlib import Path
from typing import Annotated

import typer

from ppred.cli.run import run
from ppred.cli.terminal import progress_bars


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(
        "ppred-demo"
    ),
) -> None:
    """Make a small synthetic field, and run its study."""
    from ppred.synthetic.recipe import Recipe
    from ppred.synthetic.write import write_field

    with progress_bars() as progress:
        study = write_field(Recipe(), folder, lambda *done: progress("Synthetic field", *done))
    print(f"Study: {study}")
    run(study)
