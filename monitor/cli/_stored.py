"""The flags of commands that read the service's store."""

from pathlib import Path
from typing import Annotated

import typer

CONFIG = typer.Option("--config", "-c", metavar="FILE", help="The service's config.")
ConfigOption = Annotated[Path, CONFIG]
NetworkOption = Annotated[
    str | None, typer.Option("--network", metavar="NAME", help="Needed if the config has several.")
]
OneOrAllOption = Annotated[str | None, typer.Option("--network", metavar="NAME", help="Only this one.")]
AtOption = Annotated[
    str | None,
    typer.Option("--at", metavar="TIME", help="The last snapshot up to this time, instead of the latest."),
]
