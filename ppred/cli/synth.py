"""`ppred synth`: write a synthetic field."""

from pathlib import Path
from typing import Annotated

import typer


def synth(
    recipe: Annotated[Path, typer.Argument(help="The recipe, a YAML file.")],
    folder: Annotated[Path, typer.Argument(help="Where to write the field.")],
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the recipe, as seed=7."),
    ] = None,
) -> None:
    """Write a synthetic field, its truth and its study.yaml."""
    from rich.console import Console
    from rich.progress import Progress

    from ppred.io.yaml_file import load_config
    from ppred.synthetic.recipe import Recipe
    from ppred.synthetic.write import write_field

    field = load_config(recipe, Recipe, overrides or ())
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Writing inlines")
        study = write_field(
            field, folder, lambda done, total: bar.update(task, completed=done, total=total)
        )
    print(study)
