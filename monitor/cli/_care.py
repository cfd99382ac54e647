"""`export`, `backup`, `verify`, `delete`, `rename` and `erase`: care of the stored data."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from monitor._errors import InputError, did_you_mean
from monitor._text import printable
from monitor._times import FOREVER, parse_time
from monitor.cli._stored import ConfigOption, Histories, NetworkOption, OneOrAllOption
from monitor.cli._writing import OutputOption, text_to

if TYPE_CHECKING:
    from monitor.store import StoredNetwork, Transaction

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

    found = Histories(config, network)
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
    from monitor.store import Store

    if since is None and before is None:
        raise InputError("give --since, --before or both")
    start = -FOREVER if since is None else parse_time(since) - 1
    end = FOREVER if before is None else parse_time(before) - 1
    if start >= end:
        raise InputError(f"--since {since} is not earlier than --before {before}")
    loaded = load_config(config, secrets=False)
    with Store.visit(loaded.data_dir).writing() as stored:
        kept = _existing(stored, network or loaded.network(None).name)
        if dry_run:
            count = kept.history.count_until(end) - kept.history.count_until(start)
            print(f"would delete {count:,} of {len(kept.history):,} interactions")
            return
        count = kept.delete_rows(start, end)
        if read_again:
            kept.ask_to_read_again()
    print(f"deleted {count:,} interactions; the service makes their snapshots anew")


@app.command()
def rename(
    config: ConfigOption,
    old: Annotated[str, typer.Argument(help="Its name in the store.")],
    new: Annotated[str, typer.Argument(help="Its name in the config.")],
) -> None:
    """Give a network's history, erasures and alerts its new name. Stop the service first."""
    from monitor.config import load_config
    from monitor.service import move_copies
    from monitor.store import Store

    loaded = load_config(config, secrets=False)
    Store.visit(loaded.data_dir)
    with Store.own(loaded.data_dir) as store, store.writing() as stored:
        kept = _existing(stored, old)
        if new in stored.network_names():
            raise InputError(f'the store has a network "{new}" already; `erase --everything` removes it')
        if new not in (network.name for network in loaded.networks):
            raise InputError(f'no network "{new}" in the config; change the name there first')
        kept.rename(new)
        move_copies(store, old, new)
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
    from monitor.service import copies_of, delete_copies
    from monitor.sources import normal_name
    from monitor.store import Pseudonyms, Store, StoreError

    if everything == (member is not None) or (everything and network is None):
        raise InputError("give either a member, or --network and --everything")
    loaded = load_config(config, secrets=False)
    Store.visit(loaded.data_dir)
    with Store.own(loaded.data_dir) as store:
        with store.reading() as stored:
            unfinished = stored.needs_scrub()
        name = network or loaded.network(None).name
        if unfinished:
            if member is not None:
                copies_of(store, name, Pseudonyms(loaded.name_key)).scrub()
            store.scrub()
            print("overwrote what an earlier erasure had left in the file")
        with store.writing() as stored:
            if member is None:
                if unfinished and name not in stored.network_names():
                    return
                _existing(stored, name).delete()
                delete_copies(store, name)
                told = f'erased "{name}"'
            else:
                kept = _existing(stored, name)
                pseudonyms, known = Pseudonyms(loaded.name_key), normal_name(member)
                known = pseudonyms.of(known) if stored.check_key(pseudonyms) else known
                if unfinished and kept.is_erased(known):
                    return
                count = kept.erase_member(known, shown=member)
                told = f"erased {count:,} interactions; the service makes their snapshots anew"
            stored.drop_names()
        if member is not None:
            copies_of(store, name, Pseudonyms(loaded.name_key)).scrub()
        try:
            store.scrub()
        except StoreError as error:
            raise OSError(f"{error}; run this command again") from None
    print(printable(told))


def _existing(stored: "Transaction", name: str) -> "StoredNetwork":
    names = stored.network_names()
    if name not in names:
        raise InputError(f'the store has no network "{name}"{did_you_mean(name, names)}')
    return stored.network(name)
