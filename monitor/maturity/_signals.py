"""The signals of a snapshot. Metrics, JSON, tables, the page and the docs all read this one declaration."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal


@dataclass(frozen=True)
class Signal:
    """`title` and `help` are for people."""

    name: str
    unit: Literal["count", "ratio", "seconds"]
    title: str
    help: str

    @property
    def metric(self) -> str:
        """Its name in Prometheus, which ends in the unit."""
        if self.unit == "count" or self.name.endswith(self.unit):
            return f"nop_{self.name}"
        return f"nop_{self.name}_{self.unit}"


def _count(title: str, help: str) -> Any:
    return field(default=0, metadata={"unit": "count", "title": title, "help": help})


def _optional(title: str, help: str, unit: str = "ratio") -> Any:
    return field(default=None, metadata={"unit": unit, "title": title, "help": help})


@dataclass(frozen=True)
class Signals:
    """What one window shows, and then its year. None means that they cannot show it, never zero."""

    members: int = _count("Members", "Members with an interaction in the window.")
    ties: int = _count("Ties", "Pairs of members that interacted in the window.")
    interactions: int = _count("Interactions", "Distinct interactions in the window.")
    compression_ratio: float | None = _optional(
        "Compression", "Size of the queryable k2-tree over that of an edge list. Follows size and density."
    )
    null_compression_ratio: float | None = _optional(
        "Compression if random", "The compression ratio of random graphs with the same degrees."
    )
    structure_gain: float | None = _optional(
        "Structure gain", "Share of tree size saved against random graphs with the same degrees."
    )
    structure_gain_error: float | None = _optional(
        "Uncertainty of the gain", "Standard error of the structure gain."
    )
    modularity: float | None = _optional("Modularity", "Modularity of the detected communities.")
    clustering: float | None = _optional(
        "Clustering", "Global clustering coefficient: the share of two-tie paths closed by a third tie."
    )
    communities: int | None = _optional("Communities", "Number of detected communities.", "count")
    reciprocity: float | None = _optional(
        "Reciprocity", "Share of the sender and recipient pairs in which the recipient also wrote back."
    )
    broadcast_share: float | None = _optional(
        "Broadcasts", "Share of interactions that got no answer, sent by members with five such recipients."
    )
    retention: float | None = _optional(
        "Retention", "Share of the activity that is by members seen in the look-back."
    )
    persistence: float | None = _optional(
        "Tie persistence", "Share of interactions on ties seen in the look-back; 0 if targets were shuffled."
    )
    continuity: float | None = _optional(
        "Community continuity", "How well ties keep to the previous window's communities; 0 by chance."
    )
    order_carryover: float | None = _optional(
        "Order carry-over",
        "Share of the saving from reordering that the previous window's order still gives.",
    )
    redundancy_ratio: float | None = _optional(
        "Redundancy coding", "Size of the copy-and-correct coding over that of Yale format. Off by default."
    )

    activity: int | None = _optional(
        "Activity", "Member-days in the year: pairs of a member and a day with a contribution.", "count"
    )
    contributors: int | None = _optional("Contributors", "Members with a contribution in the year.", "count")
    regulars: int | None = _optional(
        "Regulars", "Members active in at least 4 of the year's 13 stretches of 28 days.", "count"
    )
    regular_share: float | None = _optional(
        "Work by regulars", "Share of the last 28 days' activity that is by regulars."
    )
    lasting_core: int | None = _optional(
        "Lasting core", "Members who are regulars in this year and in the one before.", "count"
    )
    lasting_ties: float | None = _optional(
        "Lasting ties", "Share of the interactions within the lasting core on ties of the year before."
    )
    absence_factor: int | None = _optional(
        "Absence factor", "The fewest members who together have half of the year's activity.", "count"
    )
    top_share: float | None = _optional(
        "Busiest member", "The largest share of the year's activity that one has."
    )
    practice_gain: float | None = _optional(
        "Practice gain", "The structure gain of the year's graph of who works on which area."
    )
    practice_gain_error: float | None = _optional(
        "Uncertainty of the practice gain", "Standard error of the practice gain."
    )
    risk: float | None = _optional(
        "Risk", "Chance that the next year has under half the activity of this one."
    )
    new_contributors: int | None = _optional(
        "New contributors", "Members of the last 28 days who were not seen in the two years before.", "count"
    )
    newcomer_return: float | None = _optional(
        "Newcomers who return",
        "Of the year's newcomers of 12 weeks ago or more, the share who came a second day.",
    )
    threads: int | None = _optional(
        "Threads", "Threads opened in a window's time, up to a quarter of a window ago.", "count"
    )
    first_response_seconds: float | None = _optional(
        "Time to first response", "Median wait in those threads for a post by someone else.", "seconds"
    )
    unanswered_share: float | None = _optional(
        "Unanswered threads", "Share of those threads without a post by someone else."
    )


SIGNALS = tuple(Signal(each.name, **each.metadata) for each in fields(Signals))


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error."""

    value: float
    error: float
