"""`demo`, `run`, `check`, `compile`, `schema` and `status`: the service."""

import logging
import os
import signal
import sys
from typing import Annotated, Literal, NoReturn

import typer

from monitor._text import printable
from monitor._times import now
from monitor.cli._output import JsonOption, print_json
from monitor.cli._stored import ConfigOption, OneOrAllOption

app = typer.Typer()


@app.command()
def demo(
    listen: Annotated[
        str | None,
        typer.Option(metavar="HOST:PORT", help="127.0.0.1:21802, or any free port if that is taken."),
    ] = None,
    seconds: Annotated[int, typer.Option(min=1, help="How long the replay takes.")] = 50,
    stay: Annotated[bool, typer.Option("--stay/--exit", help="Whether to keep serving afterwards.")] = True,
) -> None:
    """Watch simulated communities grow, thrive and fade, in about a minute."""
    from monitor.config import parse_address
    from monitor.service import run_demo

    logging.basicConfig(format="%(message)s", stream=sys.stdout, force=True)
    run_demo(
        parse_address(listen) if listen else None, seconds, stay=stay, say=logging.getLogger("monitor").info
    )
    _leave()


@app.command()
def run(
    config: ConfigOption,
    log_format: Annotated[Literal["text", "json"], typer.Option(help="JSON has an object a line.")] = "text",
) -> None:
    """Run the service. SIGHUP reloads the config; SIGTERM stops it."""
    # Until the service catches signals itself, there is nothing to stop and no config to reload.
    signal.signal(signal.SIGTERM, lambda *_: _leave())
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    from monitor import service

    service.start_logging(log_format)
    service.run(config)
    _leave()


@app.command()
def check(config: ConfigOption, as_json: JsonOption = False) -> None:
    """Check a config and read its sources, changing nothing."""
    from monitor import service
    from monitor.config import load_config

    found = dict(service.check(load_config(config), now()))
    if as_json:
        print_json({"networks": [{"network": name, "source": message} for name, message in found.items()]})
    else:
        print(
            *(printable(f"{name}: {message}") for name, message in found.items()),
            f"{config} is sound",
            sep="\n",
        )


@app.command("compile")
def compile_ahead() -> None:
    """Compile now what a first run would, as when building an image."""
    from monitor.service import compile_kernels

    compile_kernels()


@app.command()
def schema() -> None:
    """Print the JSON Schema of the config, for editors."""
    from monitor.config import config_schema

    print_json(config_schema())


@app.command()
def status(
    config: ConfigOption,
    network: OneOrAllOption = None,
    details: Annotated[
        bool, typer.Option("--details", help="Each network in full, with its tables.")
    ] = False,
    check: Annotated[
        bool,
        typer.Option("--check", help="Exit with 1 if a source or an analysis fails, or alerts are stuck."),
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Show what the service has found, whether or not it is running. A single network gets its story too."""
    from monitor.report import Histories, terminal

    found = Histories(config, network)
    if as_json:
        print_json(found.document())
    else:
        if details or len(found.reports) == 1:
            for report in found.reports:
                terminal.print_report(report, details=details)
        terminal.print_overview(found.headlines, found.faults)
        for (name, receiver), backlog in found.backlog.items():
            counts = f"{backlog.pending} waiting, {backlog.parked} parked"
            print(printable(f"{name}: alerts for {receiver}: {counts}; see `nop-monitor alerts pending`"))
    if check and found.is_failing(now()):
        raise typer.Exit(1)


def _leave() -> NoReturn:
    """Exit without waiting for a kernel that is still running. Whatever counts has been committed."""
    logging.shutdown()
    os._exit(0)
