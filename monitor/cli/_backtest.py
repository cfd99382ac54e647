"""`backtest`: the warnings that a history would have raised, and what followed."""

from typing import TYPE_CHECKING, Annotated

import typer

from monitor.cli._analyze import SourceArgument, UntilOption, as_of, progress_bar
from monitor.cli._output import JsonOption, print_json
from monitor.cli._reading import reads_files

if TYPE_CHECKING:
    from monitor.sources import ReadOptions

app = typer.Typer()


@app.command()
@reads_files
def backtest(
    path: SourceArgument,
    until: UntilOption = None,
    as_json: JsonOption = False,
    workers: Annotated[int | None, typer.Option(min=1, max=1024, help="Threads. One for each core.")] = None,
    *,
    reading: "ReadOptions",
) -> None:
    """Show each warning that this history would have raised, and what followed."""
    end = as_of(until)

    from monitor import report, sources
    from monitor.workers import Workers

    with Workers(workers) as working, working.pool() as pool, progress_bar() as progress:
        found = report.backtest(
            report.analyze(sources.read(path, reading), pool, until=end, progress=progress)
        )
    if as_json:
        print_json(report.backtest_document(found))
    else:
        from monitor.report.terminal import print_backtest

        print_backtest(found)
