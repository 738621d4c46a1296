"""`ppred petro`."""

from pathlib import Path
from typing import Annotated

import typer

from ppred.cli.terminal import Overrides


def petro(
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    logs: Annotated[
        list[Path] | None,
        typer.Argument(help="LAS, DLIS, CSV or Excel. Files that name the same well are spliced."),
    ] = None,
    config: Annotated[Path | None, typer.Option(help="A YAML file of parameters.")] = None,
    core: Annotated[Path | None, typer.Option(help="A table of plugs to compare with.")] = None,
    overrides: Overrides = None,
) -> None:
    """Shale volume, porosity, saturation, minerals and net pay from well logs."""
    from ppred.io.core import CoreSpec
    from ppred.io.write import staged_folder
    from ppred.io.yaml_file import Document, read_document, validate
    from ppred.notes import collect_warnings
    from ppred.report.petro.pages import headline, write_report
    from ppred.study.petro.config import PetroConfig
    from ppred.study.petro.outputs import depth_unit, write_interpretation
    from ppred.study.petro.run import interpret
    from ppred.study.petro.written_config import config_text

    document = read_document(config) if config else Document("--set", Path(), {}, {})
    options = validate(document, PetroConfig, overrides or ())
    if core:
        spec = (options.core or CoreSpec()).model_copy(update={"path": core.resolve()})
        options = options.model_copy(update={"core": spec})
    unit, written = depth_unit(options.output), out / "config.yaml"
    if config and config.resolve() == written.resolve():  # edited in place: it is the user's now
        written = out / "config_used.yaml"
    with collect_warnings() as warnings, staged_folder(out) as folder:
        result = interpret(logs or [], options)
        write_interpretation(folder, result)
        (folder / written.name).write_text(config_text(result, out, unit), "utf-8", newline="\n")
        write_report(folder, result, warnings)
    for table in (headline(result.zones, unit), result.core_scores):
        if table is not None:
            print(table.to_string(index=False, na_rep="-", float_format="{:.6g}".format))
    print(f"Parameters: {written}\nReport: {out / 'report.html'}")
