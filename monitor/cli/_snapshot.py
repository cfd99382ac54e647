"""`snapshot`: the graphs that the service has stored."""

from typing import TYPE_CHECKING, Annotated

import typer

from monitor._errors import InputError
from monitor._text import printable
from monitor._times import format_time
from monitor.cli._output import JsonOption, print_json
from monitor.cli._stored import AtOption, ConfigOption, NetworkOption
from monitor.cli._writing import FormatOption, OutputOption, check_output

if TYPE_CHECKING:
    from monitor.compression import Changes
    from monitor.graph import Interactions, Longs
    from monitor.inspection import Stored

app = typer.Typer()
_snapshot = typer.Typer(help="List, export and compare stored snapshots.", no_args_is_help=True)
app.add_typer(_snapshot, name="snapshot")


@_snapshot.command("list")
def list_snapshots(config: ConfigOption, network: NetworkOption = None, as_json: JsonOption = False) -> None:
    """Show every snapshot's end, stage and size."""
    from monitor.inspection import open_stored

    with open_stored(config, network) as stored:
        rows = [
            {
                "end": format_time(snapshot.end),
                "stage": snapshot.stage,
                "members": snapshot.signals.members,
                "ties": snapshot.signals.ties,
                "interactions": snapshot.signals.interactions,
            }
            for snapshot in stored.snapshots()
        ]
    if as_json:
        print_json({"network": stored.name, "snapshots": rows})
        return
    line = "{end:<20}  {stage:<7}  {members:>9}  {ties:>9}  {interactions:>12}"
    print(line.format_map({key: key for key in rows[0]}))
    print(*map(line.format_map, rows), sep="\n")


@_snapshot.command()
def export(
    config: ConfigOption,
    network: NetworkOption = None,
    at: AtOption = None,
    output: OutputOption = None,
    format: FormatOption = None,
    weights: Annotated[bool, typer.Option("--weights", help="Add each tie's interactions.")] = False,
    exact: Annotated[
        bool, typer.Option("--exact", help="In CSV, leave names that look like formulas as they are.")
    ] = False,
) -> None:
    """Write a snapshot's graph as CSV, or as GraphML for Gephi."""
    from monitor.inspection import open_stored
    from monitor.report import write_graph

    check_output(output, config)
    with open_stored(config, network) as stored:
        end = stored.end_at(at)
        if weights:
            interactions = stored.interactions(end)
            named, counts = interactions.graph(), _counts(interactions)
        else:
            named, counts = stored.archive(end).named_graph(), None
    write_graph(named, output, format, exact=exact, weights=counts)


@_snapshot.command()
def diff(
    config: ConfigOption,
    network: NetworkOption = None,
    earlier: Annotated[
        str | None,
        typer.Option("--from", metavar="TIME", help="Left out, the snapshot just before that of --to."),
    ] = None,
    later: Annotated[str | None, typer.Option("--to", metavar="TIME", help="Left out, the latest.")] = None,
    top: Annotated[int, typer.Option(min=0, metavar="N", help="Lines to a list. JSON has them all.")] = 15,
    as_json: JsonOption = False,
) -> None:
    """Show who joined and left, and which ties formed and ended, between two snapshots."""
    from monitor.compression import changes
    from monitor.inspection import open_stored

    with open_stored(config, network) as stored:
        last = stored.end_at(later)
        first = _end_before(stored, last) if earlier is None else stored.end_at(earlier)
        if first > last:
            raise InputError(f"--from {earlier} is after --to {later}")
        found = changes(stored.archive(first).named_graph(), stored.archive(last).named_graph())
    if as_json:
        print_json(
            {"network": stored.name, "from": format_time(first), "to": format_time(last), **vars(found)}
        )
        return
    print(f"{printable(stored.name)}, from {format_time(first)} to {format_time(last)}")
    _print_changes(found, top)


def _end_before(stored: "Stored", end: int) -> int:
    earlier = [snapshot.end for snapshot in stored.snapshots() if snapshot.end < end]
    if not earlier:
        raise InputError(f'"{stored.name}" has no snapshot before {format_time(end)} to compare with')
    return earlier[-1]


def _counts(interactions: "Interactions") -> "Longs":
    """The interactions of each tie, along the `pairs()` of their graph."""
    import numpy as np

    one, other = interactions.source.astype(np.int64), interactions.target
    return np.unique(np.minimum(one, other) << 32 | np.maximum(one, other), return_counts=True)[1]


def _print_changes(found: "Changes", top: int) -> None:
    print(f"members kept: {found.members_kept:,}; ties kept: {found.ties_kept:,}")
    lists = {
        "members who joined": found.joined,
        "members who left": found.left,
        "ties formed": [" - ".join(tie) for tie in found.formed],
        "ties ended": [" - ".join(tie) for tie in found.ended],
    }
    for title, lines in lists.items():
        print(f"\n{title}: {len(lines):,}")
        for line in lines[:top]:
            print(f"  {printable(line)}")
        if 0 < top < len(lines):
            print(f"  and {len(lines) - top:,} more; --top shows them")
