"""`members`: who was joined or left out in reading, and why."""

import csv
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor._text import printable
from monitor._writing import text_to
from monitor.cli._output import JsonOption, print_json
from monitor.cli._reading import SourcesArgument, reads_files
from monitor.cli._writing import check_output

if TYPE_CHECKING:
    from monitor.sources import Log

app = typer.Typer()


@app.command()
@reads_files
def members(
    paths: SourcesArgument,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Also write an alias file to start from. A new file."
        ),
    ] = None,
    as_json: JsonOption = False,
    *,
    reading: ReadOptions,
) -> None:
    """List who was joined or left out in reading, and why."""
    for path in paths:
        check_output(output, path)
    if output and output.is_file() and output.stat().st_size:
        raise InputError(f"--output {output} exists, and may hold your own aliases; give a new file")

    from monitor.sources import read

    found = _document(read(paths, reading))
    if output:
        _write_aliases(found["members"], output)
    if as_json:
        print_json(found)
    else:
        _print(found)


def _document(log: "Log") -> dict[str, Any]:
    others = defaultdict(list)
    for other in log.identities.other_names:
        if other.joined:
            others[other.member].append({"name": other.name, "why": other.why})
    names = sorted({*log.interactions.names, *log.contributions.names, *log.listed}, key=str.casefold)
    return {
        "members": [{"name": name, "joined": others[name]} for name in names],
        "left_out": [{"name": name, "why": why} for name, why in sorted(log.identities.bots.items())],
        "suspected_bots": [
            {"name": name, "why": why} for name, why in sorted(log.identities.suspects.items())
        ],
    }


def _print(found: dict[str, Any]) -> None:
    joined = [
        f"{member['name']} is also {other['name']}: {other['why']}"
        for member in found["members"]
        for other in member["joined"]
    ]
    left_out, suspected = (
        [f"{each['name']}: {each['why']}" for each in found[key]] for key in ("left_out", "suspected_bots")
    )
    print(f"Members: {len(found['members']):,}")
    for title, lines in (
        ("Names joined to a member", joined),
        ("Left out", left_out),
        ("Kept, but may be bots; --bot NAME leaves one out", suspected),
    ):
        print(f"\n{title}: {len(lines):,}")
        for line in lines:
            print(f"  {printable(line)}")


def _write_aliases(listed: list[dict[str, Any]], output: Path) -> None:
    """Members with one name are there as comments, ready to be put on a line together."""
    with text_to(output) as out:
        out.write(
            "# One member on each line: the name to show, then the other names. Use it with --aliases.\n"
        )
        rows = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for member in listed:
            if member["joined"]:
                rows.writerow([member["name"], *(other["name"] for other in member["joined"])])
        out.writelines(f"# {printable(member['name'])}\n" for member in listed if not member["joined"])
