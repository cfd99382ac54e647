"""What scrapes and the overview show of a network, without waiting for the store."""

from dataclasses import dataclass, replace
from typing import Self

from monitor.report import Headline, Report, stored_headline, stored_report
from monitor.store import NetworkState, StoredNetwork


@dataclass(frozen=True)
class Status:
    """`report` has the last snapshot only.

    A snapshot is not shown while history is still being worked through, since it would not be today's.
    """

    report: Report
    state: NetworkState
    headline: Headline
    archive_bytes: int | None = None
    rounds: int = 0
    source_error: str | None = None
    loading: bool = False
    """The source's error is only that it has more to fetch."""
    again_in: float | None = None
    """Seconds after which the source would get further, so that the next round need not wait its turn."""
    analysis_error: str | None = None
    last_success: int | None = None
    seconds: float | None = None
    revision: int = 0

    @classmethod
    def of(cls, network: StoredNetwork) -> Self:
        report = stored_report(network, latest_only=True)
        headline = stored_headline(network)
        if not (network.state.settled and report.snapshots):
            return cls(replace(report, snapshots=[]), network.state, headline)
        return cls(report, network.state, headline, network.snapshots.archive_size(report.snapshots[0].end))
