"""`analyze` and `backtest`: a whole log at once."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import monitor
from monitor._writing import text_to
from monitor.cli._output import JsonOption, print_json
from monitor.cli._reading import SourcesArgument, passes_reading_flags
from monitor.cli._writing import check_output

app = typer.Typer()

_Until = Annotated[
    str | None,
    typer.Option(metavar="DATE|now", help="Judge as of then: later rows are left out, and silence counts."),
]
_Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="Left out, one for each core.")]


@app.command()
@passes_reading_flags
def analyze(
    paths: SourcesArgument,
    window: Annotated[
        str | None, typer.Option(metavar="DURATION", help="As in 28d. Left out, it is chosen from the data.")
    ] = None,
    step: Annotated[
        str | None,
        typer.Option(metavar="DURATION", help="Time between snapshots. A quarter of the window, up to 28d."),
    ] = None,
    until: _Until = None,
    details: Annotated[
        bool,
        typer.Option("--details", help="Also show the signals over time, the criteria and skipped rows."),
    ] = False,
    as_json: JsonOption = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the page, as one file.")
    ] = None,
    threshold: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="As in retention.enter=0.6. May be repeated."),
    ] = None,
    redundancy: Annotated[
        bool, typer.Option("--redundancy", help="Also track the redundancy coding.")
    ] = False,
    workers: _Workers = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to work on.")
    ] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Show how a community is doing, and its life so far."""
    for path in paths:
        check_output(html, path, "--html")
    from monitor.workers import helper_processes

    with helper_processes(1 if cluster else workers), _progress() as progress:
        found = monitor.analyze(
            paths,
            window=window,
            step=step,
            until=until,
            thresholds=threshold or (),
            redundancy=redundancy,
            workers=workers,
            cluster=cluster,
            progress=progress,
            **reading,
        )
    if html:
        with text_to(html) as out:
            out.write(found.to_html())
    if as_json:
        print_json(found.to_dict())
    else:
        from monitor.api import report_of
        from monitor.report.terminal import print_report

        print_report(report_of(found), details=details)


@app.command()
@passes_reading_flags
def backtest(
    paths: SourcesArgument,
    until: _Until = None,
    as_json: JsonOption = False,
    workers: _Workers = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Show each warning that this history would have raised, and what followed."""
    from monitor.workers import helper_processes

    with helper_processes(workers), _progress() as progress:
        analysis = monitor.analyze(paths, until=until, workers=workers, progress=progress, **reading)

    from monitor import report
    from monitor.api import report_of

    found = report.backtest(report_of(analysis))
    if as_json:
        print_json(report.backtest_document(found))
    else:
        from monitor.report.terminal import print_backtest

        print_backtest(found)


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda done, total: bar.update(task, description="Windows", completed=done, total=total)
