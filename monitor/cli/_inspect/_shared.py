"""The arguments that every `inspect` command takes, and the steps that it goes through."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial, wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from monitor._errors import InputError
from monitor.cli._output import JsonOption, print_json
from monitor.cli._reading import reads_files
from monitor.cli._stored import CONFIG, NetworkOption

if TYPE_CHECKING:
    from monitor.inspection import Inspection, Subject
    from monitor.sources import ReadOptions

_Path = Annotated[str | None, typer.Argument(metavar="PATH", help="A log, a graph file or an archive.")]
_Window = Annotated[
    str | None, typer.Option(metavar="DURATION", help="Inspect one snapshot of the log instead of all of it.")
]
_Step = Annotated[str | None, typer.Option(metavar="DURATION", help="The time between the log's snapshots.")]
_At = Annotated[str | None, typer.Option(metavar="TIME", help="Inspect the last snapshot up to this time.")]
_Top = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Rows to list.  [default: 15, or all with --json]")
]


def inspects(command: "Callable[..., Inspection]") -> Callable[..., None]:
    """Make a command of a function that takes a subject and options of its own, and gives an answer."""
    _, *own = signature(command).parameters.values()
    _, *shared = signature(_run).parameters.values()

    @wraps(command)
    def run(**options: Any) -> None:
        _spare_inputs(options.get("output"), options["path"], options["config"], options.get("groups"))
        _run(partial(command, **{each.name: options.pop(each.name) for each in own}), **options)

    parameters = [each.replace(kind=Parameter.KEYWORD_ONLY) for each in (*own, *shared)]
    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return reads_files(run)


def _spare_inputs(output: Path | None, *inputs: str | Path | None) -> None:
    for each in filter(None, inputs):
        if output and output.exists() and Path(each).exists() and output.samefile(each):
            raise InputError(f"--output would overwrite {each}, which is being read")


def _run(
    ask: "Callable[[Subject], Inspection]",
    path: _Path = None,
    window: _Window = None,
    step: _Step = None,
    at: _At = None,
    config: Annotated[Path | None, CONFIG] = None,
    network: NetworkOption = None,
    top: _Top = None,
    as_json: JsonOption = False,
    *,
    reading: "ReadOptions",
) -> None:
    from monitor.inspection import as_document, file_subject, print_tables, stored_subject
    from monitor.sources import ReadOptions

    opened: AbstractContextManager[Subject]
    if config and not path:
        if window or step or reading != ReadOptions():
            raise InputError("stored snapshots are read and windowed already; such options go with a file")
        opened = stored_subject(config, network, at)
    elif path and not config and not network:
        opened = nullcontext(file_subject(path, reading, window, step, at))
    else:
        raise InputError("give either a file, or --config (and --network) for a stored snapshot")
    with opened as subject:
        answer = subject.introduce(ask(subject))
    if as_json:
        print_json(as_document(answer, top))
    else:
        print_tables(answer, top)
