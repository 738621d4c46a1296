"""The `ppred` command: exit 0 on success, 2 for bad input, 1 for a bug.

A command's module imports the science inside its function, so that `--help` answers at once.
"""

import io
import logging
import sys
from importlib import import_module
from typing import Annotated

import typer

from ppred.errors import InputError
from ppred.version import __version__

COMMANDS = (
    "demo",
    "run",
    "check",
    "init",
    "inspect",
    "synth",
    "prognosis",
    "compare",
    "petro",
    "flow_units",
    "nmr",
    "schema",
)

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # boxed help takes twice as long to appear
)
for _name in COMMANDS:
    _command = getattr(import_module(f"ppred.cli.{_name}"), _name)
    app.command(_name.replace("_", "-"), short_help=_command.__doc__)(_command)


class _Stderr(logging.Handler):
    """Looks `sys.stderr` up for each line, so that lines pass above a live progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ppred {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Pore pressure from seismic and wells, with petrophysics, flow units and NMR."""


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, and exit."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # a pipe on Windows has a code page
    logger = logging.getLogger("ppred")
    logger.setLevel(logging.INFO)
    if not any(isinstance(handler, _Stderr) for handler in logger.handlers):
        logger.addHandler(_Stderr())
    try:
        app(arguments, prog_name="ppred")
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
