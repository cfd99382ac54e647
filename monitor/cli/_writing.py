"""The flags of commands that write files."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from monitor._errors import InputError

OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Instead of standard output.")
]
FormatOption = Annotated[
    Literal["csv", "graphml"] | None,
    typer.Option("--format", help="Left out, graphml for a file that ends in .graphml, else csv."),
]


def check_output(output: Path | None, source: str | Path, flag: str = "--output") -> None:
    """Refuse, before any work is done, a file that cannot be written or that the command reads."""
    if output is None:
        return
    if output.is_dir() or not output.absolute().parent.is_dir():
        raise InputError(f"{flag} {output}: give a file in a folder that exists")
    if output.exists() and Path(source).exists() and output.samefile(source):
        raise InputError(f"{flag} {output}: that is the input; give another file")
