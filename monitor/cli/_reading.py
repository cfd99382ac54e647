"""The flags of every command that reads interactions."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from monitor._options import DECLARATIONS, ReadOptions

SourcesArgument = Annotated[
    list[str],
    typer.Argument(
        metavar="SOURCE...",
        help="A file, folder, glob or repository; - for standard input; a git URL; or github:OWNER/REPO, "
        "gitlab:, discourse:, zulip: or matrix: and an address. Several are one community.",
    ),
]


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the reading flags in place of its parameter `reading`. Goes below `@app.command`."""
    return _with_flags(command, ReadOptions.from_written)


def passes_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The same for a command that hands them on as they were written."""
    return _with_flags(command, dict)


def _with_flags(
    command: Callable[..., None], gather: Callable[[dict[str, Any]], object]
) -> Callable[..., None]:
    own = [
        parameter for name, parameter in inspect.signature(command).parameters.items() if name != "reading"
    ]

    @functools.wraps(command)
    def with_flags(**given: Any) -> None:
        written = {name: given.pop(name) for name in DECLARATIONS}
        command(**given, reading=gather(written))

    parameters = [*own, *map(_flag, fields(ReadOptions))]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def _flag(option: Field[Any]) -> inspect.Parameter:
    declared = DECLARATIONS[option.name]
    kind: Any = list[str] | None if declared.repeats else str | None
    if option.type in (bool, bool | None, Path | None):
        kind = option.type
    flag = typer.Option(declared.flag, metavar=declared.metavar, help=declared.help, show_default=False)
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if kind is bool else None,
        annotation=Annotated[kind, flag],
    )
