"""`compress` and `decompress`: a graph to an archive, and back."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from monitor._errors import InputError
from monitor._text import printable
from monitor._writing import replacing
from monitor.cli._output import JsonOption, print_json
from monitor.cli._reading import reads_files
from monitor.cli._writing import FormatOption, OutputOption, check_output

if TYPE_CHECKING:
    from monitor.graph import NamedGraph
    from monitor.sources import Log, ReadOptions

app = typer.Typer()


@app.command()
@reads_files
def compress(
    path: Annotated[str, typer.Argument(help="A graph file or a log; - for standard input.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The archive to write.")],
    order: Annotated[
        Literal["input", "dfs", "minhash", "best"],
        typer.Option(help="Of the members. best takes seconds to find the smallest tree."),
    ] = "best",
    k: Annotated[
        str, typer.Option("--k", metavar="K,K,...", help="One K from 2 to 7, or several to choose from.")
    ] = "2,3,4",
    anonymous: Annotated[bool, typer.Option("--anonymous", help="Leave out the members' names.")] = False,
    thorough: Annotated[
        bool | None,
        typer.Option("--thorough/--quick", help="A smaller file or a faster one. Thorough goes with best."),
    ] = None,
    as_json: JsonOption = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Store who is tied to whom in a small archive."""
    check_output(output, path)

    from monitor.compression import Archive, parse_ks
    from monitor.sources import read

    ks = parse_ks(k)
    log = read(path, reading)
    if log.timed and not len(log.interactions):
        raise InputError(f"{log.name} holds no interactions, so there is no graph to store")
    named = _as_listed(log)
    archive = Archive.of(named, order=order, ks=ks, anonymous=anonymous)
    data = archive.to_bytes(thorough=order == "best" if thorough is None else thorough)
    tree, notes = archive.tree, _notes(log, named)
    with replacing(output) as file:
        file.write(data)

    if as_json:
        sizes = {"tree_nodes": tree.nodes, "tree_bits": tree.bits, "file_bytes": len(data)}
        how = {"order": order, "k": tree.ks, "skipped": dict(log.tally.skipped), "notes": notes}
        print_json({"members": tree.members, "ties": tree.ties, **sizes, **how})
        return
    print(f"{printable(str(output))}: {tree.members:,} members, {tree.ties:,} ties")
    print(f"file: {len(data):,} bytes{_per_tie(8 * len(data), tree.ties)}")
    print(f"tree: {tree.nodes:,} nodes, {tree.bits:,} bits{_per_tie(tree.bits, tree.ties)}")
    skipped = [
        f"{count:,} skipped: {reason.replace('_', ' ')}" for reason, count in log.tally.skipped.items()
    ]
    for note in [*skipped, *notes]:
        print(f"note: {printable(note)}", file=sys.stderr)


@app.command()
def decompress(
    file: Annotated[Path, typer.Argument(help="An archive.")],
    output: OutputOption = None,
    format: FormatOption = None,
    spreadsheet: Annotated[
        bool, typer.Option("--spreadsheet", help="Put an apostrophe before names that look like formulas.")
    ] = False,
) -> None:
    """Print an archive's ties as CSV, with the names exactly as they were stored."""
    check_output(output, file)

    from monitor.compression import unpack

    try:
        archive = unpack(file.read_bytes())
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    from monitor.report import write_graph

    write_graph(archive.named_graph(), output, format, exact=not spreadsheet)


def _as_listed(log: "Log") -> "NamedGraph":
    """The members with a tie, in the order of the file or else of their first interaction."""
    import numpy as np

    from monitor.graph import NamedGraph

    interactions = log.interactions.compact()
    named = interactions.graph()
    if log.listed:
        places = {name: place for place, name in enumerate(log.listed)}
        first = np.array([places.get(name, len(places)) for name in named.names.tolist()], np.int64)
    else:
        first = np.full(len(named.names), 2 * len(interactions))
        np.minimum.at(first, interactions.source, np.arange(0, 2 * len(interactions), 2))
        np.minimum.at(first, interactions.target, np.arange(1, 2 * len(interactions), 2))
    order = np.argsort(first, kind="stable").astype(np.int32)
    return NamedGraph(named.graph.take(order), named.names[order])


def _notes(log: "Log", named: "NamedGraph") -> list[str]:
    """What was assumed, and what the archive leaves out."""
    notes = list(log.tally.notes)
    if loners := len(set(log.listed).difference(named.names.tolist())):
        notes.append(f"members left out for having no tie: {loners:,}")
    if log.timed:
        notes.append("an archive keeps who is tied to whom, and not when, how often or in which direction")
    return notes


def _per_tie(bits: int, ties: int) -> str:
    return f", {bits / ties:.2f} bits a tie" if ties else ""
