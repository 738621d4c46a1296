"""`ppred synth`."""

from pathlib import Path
from typing import Annotated

import typer

from ppred.cli.terminal import Overrides, progress_bars


def synth(
    recipe: Annotated[Path, typer.Argument(metavar="RECIPE.yaml", help="The recipe.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the field.")],
    overrides: Overrides = None,
) -> None:
    """Write a synthetic field, its truth and its study.yaml."""
    make_field(recipe, folder, overrides)


def make_field(recipe: Path | None, folder: Path, overrides: list[str] | None = None) -> Path:
    """Write a recipe's field, or else the default one, and return the path of its study."""
    from ppred.io.yaml_file import load_config
    from ppred.synthetic.recipe import Recipe
    from ppred.synthetic.write import write_field

    field = load_config(recipe, Recipe, overrides or ())
    with progress_bars() as progress:
        study = write_field(field, folder, lambda *done: progress("Synthetic field", *done))
    print(f"Study: {study}")
    return study
