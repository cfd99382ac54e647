"""The `inspect` commands and their own options."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from monitor.cli._inspect._shared import inspects

if TYPE_CHECKING:
    from monitor.inspection import Inspection, Subject

commands = typer.Typer(
    help="Look inside a file or a stored snapshot: which group changed, and whom to talk to.",
    no_args_is_help=True,
)

_Groups = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Your own groups: a member,group table, or a CommData.Txt."),
]
_View = Annotated[str | None, typer.Option(metavar="NAME", help="Work out only this member's ties.")]
_Copy = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the result as CSV or .graphml.")
]
_MinWeight = Annotated[int, typer.Option(min=1, metavar="N", help="Leave out ties of a lower weight.")]


@commands.command()
@inspects
def communities(
    subject: "Subject",
    groups: _Groups = None,
    since: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="The snapshot to compare with.  [default: a window earlier]"),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write a member,group table.")
    ] = None,
) -> "Inspection":
    """List communities, the ties between them, and their changes."""
    from monitor import inspection

    return inspection.communities(subject, groups, since, output)


@commands.command()
@inspects
def cut(
    subject: "Subject",
    seed: Annotated[list[str], typer.Option(metavar="NAME", help="A member to start from. Repeatable.")],
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="The most members.")] = 50,
    hub_cap: Annotated[
        int, typer.Option(min=1, metavar="N", help="Pass over members with more ties.")
    ] = 1000,
    threshold: Annotated[
        float, typer.Option(min=0, max=1, metavar="SHARE", help="The least share of partners inside.")
    ] = 0,
    border: Annotated[bool, typer.Option(help="Stop where conductance starts to rise.")] = True,
) -> "Inspection":
    """Grow a community from a few of its members."""
    from monitor import inspection

    return inspection.cut(subject, seed, limit, hub_cap, threshold, border)


@commands.command()
@inspects
def strength(
    subject: "Subject",
    groups: _Groups = None,
    by_community: Annotated[
        bool, typer.Option("--by-community", help="Group by community instead of by NearByFactor.")
    ] = False,
    member: Annotated[str | None, typer.Option(metavar="NAME", help="Explain one member's figures.")] = None,
) -> "Inspection":
    """Part each group into its strong members, the core, and its weak ones."""
    from monitor import inspection

    return inspection.strength(subject, groups, by_community, member)


@commands.command()
@inspects
def path(
    subject: "Subject",
    source: Annotated[str, typer.Option("--from", metavar="NAME", help="Who seeks an introduction.")],
    target: Annotated[str, typer.Option("--to", metavar="NAME", help="To whom.")],
    without: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="As if this member had left. Repeatable.")
    ] = None,
    min_weight: _MinWeight = 1,
) -> "Inspection":
    """Find the shortest chain of introductions between two members."""
    from monitor import inspection

    return inspection.path(subject, source, target, without or [], min_weight)


@commands.command()
@inspects
def redundancy(subject: "Subject") -> "Inspection":
    """Find who shares partners, and so could stand in for whom."""
    from monitor import inspection

    return inspection.redundancy(subject)


@commands.command()
@inspects
def rank(
    subject: "Subject",
    by: Annotated[
        Literal["pagerank", "hub", "authority", "degree", "betweenness"],
        typer.Option(help="What to sort by."),
    ] = "pagerank",
    weighted: Annotated[
        bool, typer.Option("--weighted", help="Let every interaction count in PageRank and HITS.")
    ] = False,
    samples: Annotated[
        int | None,
        typer.Option(
            min=2,
            metavar="N",
            help="Members to estimate betweenness from.  [default: all up to 2,000, else 256]",
        ),
    ] = None,
) -> "Inspection":
    """Rank members by PageRank, HITS, degree and betweenness."""
    from monitor import inspection

    return inspection.rank(subject, by, weighted, samples)


@commands.command("filter")
@inspects
def filter_(
    subject: "Subject",
    min_degree: Annotated[
        int, typer.Option(min=1, metavar="N", help="Leave out members with fewer ties.")
    ] = 1,
    max_degree: Annotated[int | None, typer.Option(min=1, metavar="N", help="Or with more.")] = None,
    min_weight: _MinWeight = 1,
    max_weight: Annotated[int | None, typer.Option(min=1, metavar="N", help="Or of a higher.")] = None,
    member: _View = None,
    output: _Copy = None,
) -> "Inspection":
    """Keep members by degree and ties by weight."""
    from monitor import inspection

    return inspection.filtered(subject, (min_degree, max_degree), (min_weight, max_weight), member, output)


@commands.command()
@inspects
def shrink(
    subject: "Subject",
    groups: _Groups = None,
    keep: Annotated[
        list[str] | None, typer.Option(metavar="GROUP", help="Leave this group's members apart. Repeatable.")
    ] = None,
    member: _View = None,
    output: _Copy = None,
) -> "Inspection":
    """Shrink each community or group to one node."""
    from monitor import inspection

    return inspection.shrunk(subject, groups, keep or [], member, output)


@commands.command()
@inspects
def cocitation(
    subject: "Subject", min_weight: _MinWeight = 1, member: _View = None, output: _Copy = None
) -> "Inspection":
    """Tie members by how many others address them both."""
    from monitor import inspection

    return inspection.cocited(subject, min_weight, member, output)
