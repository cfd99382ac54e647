"""The command tree, and the one place where failures become exit codes."""

import atexit
import gc
import io
import logging
import os
import sys
from typing import Annotated

import typer

import monitor
from monitor._errors import InputError
from monitor._text import printable
from monitor.cli import (
    _alerts,
    _analyze,
    _care,
    _compress,
    _digest,
    _init,
    _inspect,
    _members,
    _service,
    _simulate,
    _snapshot,
)

app = typer.Typer(
    name="nop-monitor",
    help=monitor.__doc__,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _commands in (
    _analyze,
    _members,
    _init,
    _service,
    _digest,
    _alerts,
    _care,
    _snapshot,
    _inspect,
    _compress,
    _simulate,
):
    app.add_typer(_commands.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"nop-monitor {monitor.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("monitor").setLevel(logging.INFO)


def main() -> None:
    """Run the command line. Bad input exits with 2, a failure of the system with 1."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on the cores that ours need
    gc.set_threshold(50_000)  # the libraries we import make many objects that all stay
    atexit.register(gc.freeze)  # and need no sweeping at the end
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a locale that cannot show every name
    try:
        app(prog_name="nop-monitor")
    except InputError as error:
        print("error:", *map(printable, str(error).split("\n")), file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"error: {printable(where + (error.strerror or str(error)))}", file=sys.stderr)
        sys.exit(2 if error.filename else 1)
