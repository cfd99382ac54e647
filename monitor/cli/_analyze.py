"""`analyze`: a whole log at once."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from monitor._times import now, parse_duration, parse_time
from monitor.cli._output import JsonOption, print_json
from monitor.cli._reading import reads_files
from monitor.cli._writing import check_output, text_to

if TYPE_CHECKING:
    from monitor.sources import ReadOptions

app = typer.Typer()

SourceArgument = Annotated[
    str, typer.Argument(help="A file, folder, glob or repository; - for standard input.")
]
UntilOption = Annotated[
    str | None,
    typer.Option(metavar="DATE|now", help="Judge as of then: later rows are left out, and silence counts."),
]


@app.command()
@reads_files
def analyze(
    path: SourceArgument,
    window: Annotated[
        str | None, typer.Option(metavar="DURATION", help="As in 28d. Left out, it is chosen from the data.")
    ] = None,
    step: Annotated[
        str | None,
        typer.Option(metavar="DURATION", help="Time between snapshots. A quarter of the window, up to 28d."),
    ] = None,
    until: UntilOption = None,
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
    workers: Annotated[int | None, typer.Option(min=1, max=1024, help="Threads. One for each core.")] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to work on.")
    ] = None,
    *,
    reading: "ReadOptions",
) -> None:
    """Show a community's stages over time, from its log."""
    length, stride = (None if text is None else parse_duration(text) for text in (window, step))
    end = as_of(until)
    check_output(html, path, "--html")

    from monitor import report, sources
    from monitor.maturity import Extras
    from monitor.workers import Workers

    thresholds = None
    if threshold:
        from monitor.config import parse_thresholds

        thresholds = parse_thresholds(threshold)
    with Workers(workers, cluster) as working, working.pool() as pool, progress_bar() as progress:
        log = sources.read(path, reading)
        found = report.analyze(
            log,
            pool,
            window=length,
            step=stride,
            until=end,
            thresholds=thresholds,
            extras=Extras(redundancy=redundancy),
            progress=progress,
        )
    if html:
        with text_to(html) as out:
            out.write(report.standalone_page(found, log.interactions))
    if as_json:
        print_json(report.to_document(found))
    else:
        from monitor.report.terminal import print_report

        print_report(found)


def as_of(until: str | None) -> int | None:
    if until is None:
        return None
    return now() if until.strip().lower() == "now" else parse_time(until)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda done, total: bar.update(task, description="Windows", completed=done, total=total)
