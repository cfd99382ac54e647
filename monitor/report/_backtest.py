"""Holding warnings and risks to account on a log's own history."""

import statistics
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from monitor._errors import InputError
from monitor._times import format_time
from monitor.maturity import YEAR, Event, Snapshot
from monitor.report._report import Report

RISK_BANDS = (0, 0.05, 0.1, 0.2, 0.4, 1)


@dataclass(frozen=True)
class Sequel:
    """A warning, and the snapshot a year later if the log reaches that far."""

    warning: Event
    later: Snapshot | None

    @property
    def share(self) -> float | None:
        """The next year's activity over the level that the warning was measured against."""
        if self.later is None or not self.warning.level:
            return None
        return (self.later.signals.activity or 0) / self.warning.level


@dataclass(frozen=True)
class RiskBand:
    """Of the `snapshots` with a risk from `low` to `high`: their mean `risk`, and how many `halved`."""

    low: float
    high: float
    snapshots: int
    risk: float
    halved: float


@dataclass(frozen=True)
class Backtest:
    """`base_rate` is the share of the snapshots with a risk after which activity halved."""

    network: str
    years: float
    sequels: Sequence[Sequel]
    bands: Sequence[RiskBand]
    base_rate: float | None


def backtest(report: Report) -> Backtest:
    """No snapshot uses later data, so the warnings of a report are those that would have been sent."""
    if not report.timed:
        raise InputError(f"{report.network} has no times, so there is no history to test on")
    snapshots = report.snapshots
    trials = [
        (each.signals.risk, outcome)
        for each in snapshots
        if each.signals.risk is not None and (outcome := halved(snapshots, each)) is not None
    ]
    return Backtest(
        report.network,
        years=(snapshots[-1].end - snapshots[0].end) / YEAR if snapshots else 0,
        sequels=[Sequel(each, a_year_later(snapshots, each.at)) for each in report.warnings],
        bands=risk_bands(trials),
        base_rate=statistics.fmean(outcome for _, outcome in trials) if trials else None,
    )


def a_year_later(snapshots: Sequence[Snapshot], time: int) -> Snapshot | None:
    index = bisect_left(snapshots, time + YEAR, key=lambda snapshot: snapshot.end)
    return snapshots[index] if index < len(snapshots) else None


def halved(snapshots: Sequence[Snapshot], snapshot: Snapshot) -> bool | None:
    """Whether the year after this snapshot had under half the activity of the year before it."""
    later = a_year_later(snapshots, snapshot.end)
    if later is None:
        return None
    return 2 * (later.signals.activity or 0) < (snapshot.signals.activity or 0)


def risk_bands(trials: Sequence[tuple[float, bool]]) -> list[RiskBand]:
    """From pairs of a risk and whether activity then halved."""
    bands = []
    for low, high in pairwise(RISK_BANDS):
        if inside := [(risk, outcome) for risk, outcome in trials if low <= risk < high]:
            risk, outcome = map(statistics.fmean, zip(*inside, strict=True))
            bands.append(RiskBand(low, high, len(inside), risk, outcome))
    return bands


def backtest_document(found: Backtest) -> dict[str, Any]:
    return {
        "network": found.network,
        "years": found.years,
        "warnings": [
            {
                "at": format_time(sequel.warning.at),
                "kind": sequel.warning.kind,
                "reason": sequel.warning.reason,
                "level": sequel.warning.level,
                "next_year": sequel.later and sequel.later.signals.activity,
                "next_year_share": sequel.share,
                "stage_a_year_later": sequel.later and sequel.later.stage,
            }
            for sequel in found.sequels
        ],
        "base_rate": found.base_rate,
        "risk_bands": [vars(band) for band in found.bands],
    }
