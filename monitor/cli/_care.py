"""`export`, `backup`, `verify`, `delete`, `rename` and `erase`: care of the stored data."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from monitor._errors import InputError
from monitor._text import printable
from monitor._times import FOREVER, parse_time
from monitor._writing import text_to
from monitor.cli._stored import ConfigOption, NetworkOption, OneOrAllOption
from monitor.cli._writing import OutputOption

app = typer.Typer()


@app.command()
def export(
    config: ConfigOption,
    network: OneOrAllOption = None,
    format: Annotated[Literal["csv", "json", "openmetrics"], typer.Option()] = "csv",
    output: OutputOption = None,
) -> None:
    """Write the history of snapshots, for a spreadsheet, a script or Prometheus."""
    from monitor import report

    found = report.Histories(config, network)
    with text_to(output) as out:
        if format == "json":
            print(json.dumps(found.document(), allow_nan=False), file=out)
        else:
            (report.write_history_csv if format == "csv" else report.write_openmetrics)(found.reports, out)


@app.command()
def backup(config: ConfigOption, target: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy the store and verify the copy, also while the service runs."""
    from monitor.config import load_config
    from monitor.store import Store

    Store(load_config(config, secrets=False).data_dir).back_up(target)
    print(f"wrote {target}")


@app.command()
def verify(config: ConfigOption) -> None:
    """Read the whole store and look for damage, also while the service runs."""
    from monitor.config import load_config
    from monitor.store import Store

    store = Store(load_config(config, secrets=False).data_dir)
    store.verify()
    print(f"{store.path} is sound")


@app.command()
def delete(
    config: ConfigOption,
    since: Annotated[str | None, typer.Option(metavar="TIME", help="From this time on.")] = None,
    before: Annotated[str | None, typer.Option(metavar="TIME", help="Up to, and without, this time.")] = None,
    network: NetworkOption = None,
    read_again: Annotated[
        bool, typer.Option("--read-again", help="Then take in what the source now holds.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only count them.")] = False,
) -> None:
    """Delete the stored rows of a time range, also while the service runs."""
    from monitor.config import load_config
    from monitor.service import count_rows, delete_rows

    if since is None and before is None:
        raise InputError("give --since, --before or both")
    start = -FOREVER if since is None else parse_time(since) - 1
    end = FOREVER if before is None else parse_time(before) - 1
    if start >= end:
        raise InputError(f"--since {since} is not earlier than --before {before}")
    loaded = load_config(config, secrets=False)
    name = network or loaded.network(None).name
    if dry_run:
        count, total = count_rows(loaded, name, start, end)
        print(f"would delete {count:,} of {total:,} interactions")
    else:
        count = delete_rows(loaded, name, start, end, read_again=read_again)
        print(f"deleted {count:,} interactions; the service makes their snapshots anew")


@app.command()
def rename(
    config: ConfigOption,
    old: Annotated[str, typer.Argument(help="Its name in the store.")],
    new: Annotated[str, typer.Argument(help="Its name in the config.")],
) -> None:
    """Give a network's history, erasures and alerts its new name. Stop the service first."""
    from monitor.config import load_config
    from monitor.service import rename_network

    rename_network(load_config(config, secrets=False), old, new)
    print(printable(f'renamed "{old}" to "{new}"'))


@app.command()
def erase(
    config: ConfigOption,
    member: Annotated[str | None, typer.Argument(help="Any of the member's names.")] = None,
    network: NetworkOption = None,
    everything: Annotated[
        bool, typer.Option("--everything", help="Erase the whole of --network instead of one member.")
    ] = False,
) -> None:
    """Erase a member from the store for good. Stop the service first."""
    from monitor.config import load_config
    from monitor.service import erase_member, erase_network

    if everything == (member is not None) or (everything and network is None):
        raise InputError("give either a member, or --network and --everything")
    loaded = load_config(config, secrets=False)
    name = network or loaded.network(None).name
    for done in erase_network(loaded, name) if member is None else erase_member(loaded, name, member):
        print(printable(done))
