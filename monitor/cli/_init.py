"""`init`: a first config, from the sources alone."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor._text import printable
from monitor._times import now
from monitor.cli._reading import reads_files

app = typer.Typer()


@app.command()
@reads_files
def init(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SOURCE...",
            help="The web address of a repository, forum or chat, or anything that `analyze` takes.",
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A new file.")] = Path(
        "monitor.yaml"
    ),
    name: Annotated[str | None, typer.Option(help="The network's. Left out, the first source's.")] = None,
    notify: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A webhook or an Apprise address for alerts.")
    ] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Look at a community's sources, and write a config that watches them."""
    if os.path.lexists(output):
        raise InputError(f"{output} exists; give a new file with --output")
    if not output.absolute().parent.is_dir():
        raise InputError(f"--output {output}: give a file in a folder that exists")

    from monitor.service import write_starter

    for line in write_starter(sources, reading, output, name, notify, now()):
        print(printable(line))
    print(f"\nWrote {printable(str(output))}. Start the service, which prints the address of its page:")
    print(f"\n    nop-monitor run --config {printable(shlex.quote(str(output)))}")
