"""From windows of interactions to their signals."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from monitor import compression
from monitor.community import modularity
from monitor.compression import redundancy_ratio, tree_bits
from monitor.graph import Ids, Interactions, NamedGraph, Names, Windows, pack, run_starts, unpack
from monitor.maturity._behaviour import Traffic, broadcast_share, persistence, reciprocity, retention
from monitor.maturity._gain import null_bits, null_samples, structure_gain
from monitor.maturity._groups import WindowCommunities, groups_of
from monitor.maturity._pool import side_by_side
from monitor.maturity._signals import Estimate, Signals
from monitor.maturity._snapshot import TeamFigures
from monitor.maturity._spans import Span
from monitor.maturity._structure import Structure, continuity, fit, order_carryover
from monitor.maturity._teams import Team, team_figures

LARGE_JOB = 4_000_000  # rows

_WORTH_THREADS = 50_000  # ties
_ROWS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Extras:
    """What to take from each window beyond the signals that verdicts need."""

    archive: bool = False
    redundancy: bool = False
    teams: tuple[Team, ...] = ()


@dataclass(frozen=True, eq=False)
class Job:
    """Consecutive windows and the slice of history that they need: all that a worker is given."""

    log: Interactions
    windows: Windows
    spans: tuple[Span, ...]
    extras: Extras = field(default_factory=Extras)
    threads: int = 1

    @property
    def is_large(self) -> bool:
        return len(self.log) > LARGE_JOB


@dataclass(frozen=True)
class Measurement:
    """One window before it is judged.

    `fit` is with the previous window, and `previous_interactions` is the volume of that one.
    """

    span: Span
    signals: Signals = field(default_factory=Signals)
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    fit: Estimate | None = None
    previous_interactions: int = 0
    groups: WindowCommunities = field(default_factory=WindowCommunities)
    teams: tuple[TeamFigures, ...] = ()
    archive: bytes | None = None


def measure(job: Job) -> list[Measurement]:
    """Each result depends on its own span alone, however the windows are grouped into jobs."""
    needs = [(span.end, span.previous, span.end - job.windows.step) for span in job.spans]
    last_use = {end: index for index, ends in enumerate(needs) for end in ends}
    shelf: dict[int | None, Structure | None] = {}
    measurements = []
    for index, (span, ends) in enumerate(zip(job.spans, needs, strict=True)):
        for end in ends:
            if end is not None and end not in shelf:
                shelf[end] = Structure.of(job.log.between(end - job.windows.length, end))
        now, previous, last_step = map(shelf.get, ends)
        measurements.append(_measure(job, span, now, previous, last_step) if now else Measurement(span))
        shelf = {end: kept for end, kept in shelf.items() if last_use[end] > index}
    return measurements


def _measure(
    job: Job, span: Span, now: Structure, previous: Structure | None, last_step: Structure | None
) -> Measurement:
    graph, named = now.graph, NamedGraph(now.graph, job.log.names[now.members])
    with side_by_side(job.threads if graph.ties >= _WORTH_THREADS else 1) as start:  # the slowest go first
        compressing = start(_compress, now, named.names if job.extras.archive else None)
        detecting = [start(_detect, each) for each in dict.fromkeys((now, previous, last_step)) if each]
        drawing = [start(null_bits, graph, span.end + each) for each in range(null_samples(graph.ties))]
        behaving = start(_behaviour, now, job.log.between(span.past_start, span.end - job.windows.length))
        carrying = start(order_carryover, previous, now) if previous else None
    for each in detecting:
        each.result()
    bits, archive = compressing.result()
    behaviour, broadcasts = behaving.result()
    nulls = [size for each in drawing if (size := each.result())]

    gain = structure_gain(bits, nulls, graph.ties) if nulls else None
    found = {**behaviour, "structure_gain": gain, "continuity": previous and continuity(previous, now)}
    estimates = {name: estimate for name, estimate in found.items() if estimate}
    edge_list_bits = graph.ties * 2 * (graph.members - 1).bit_length()
    signals = Signals(
        members=graph.members,
        ties=graph.ties,
        interactions=len(now.source),
        compression_ratio=bits / edge_list_bits,
        null_compression_ratio=statistics.fmean(nulls) / edge_list_bits if gain else None,
        structure_gain_error=gain.error if gain else None,
        modularity=modularity(graph, now.labels),
        clustering=now.ordering.clustering,
        communities=int(now.labels.max()) + 1,
        broadcast_share=broadcasts,
        order_carryover=carrying.result() if carrying else None,
        redundancy_ratio=redundancy_ratio(graph) if job.extras.redundancy else None,
        **{name: estimate.value for name, estimate in estimates.items()},  # type: ignore[arg-type]
    )
    return Measurement(
        span,
        signals,
        estimates,
        fit=fit(previous, now) if previous else None,
        previous_interactions=len(previous.source) if previous else 0,
        groups=groups_of(now, job.log.names, last_step, previous),
        teams=tuple(team_figures(team, named) for team in job.extras.teams),
        archive=archive,
    )


def _detect(window: Structure) -> Ids:
    return window.labels


def _compress(now: Structure, names: Names | None) -> tuple[int, bytes | None]:
    """The tree's bits and, given names, the archive."""
    order = now.ordering.order
    ordered = now.graph.take(order)
    archive = None if names is None else compression.pack(NamedGraph(ordered, names[order]), order="input")
    return tree_bits(ordered), archive


def _behaviour(window: Structure, past: Interactions) -> tuple[dict[str, Estimate | None], float | None]:
    traffic = Traffic.of(window.graph, window.source, window.target)
    estimates: dict[str, Estimate | None] = {"reciprocity": reciprocity(traffic) if past.directed else None}
    if len(past):
        place = np.full(len(past.names), -1, np.int32)
        place[window.members] = np.arange(len(window.members), dtype=np.int32)
        known = np.zeros(len(past.names), np.bool_)
        known[past.source] = known[past.target] = True
        estimates["retention"] = retention(traffic, known[window.members])
        estimates["persistence"] = persistence(traffic, *_among(place, past), directed=past.directed)
    return estimates, broadcast_share(traffic) if past.directed else None


def _among(place: Ids, past: Interactions) -> tuple[Ids, Ids]:
    """The past's pairs as their `place`s. Of a long past only the distinct ones, which take far less room."""
    if len(past) <= _ROWS_AT_ONCE:
        return place[past.source], place[past.target]
    pairs = np.empty(0, np.int64)
    for start in range(0, len(past), _ROWS_AT_ONCE):
        rows = past[start : start + _ROWS_AT_ONCE]
        pairs = np.append(
            pairs, pack(np.minimum(rows.source, rows.target), np.maximum(rows.source, rows.target))
        )
        pairs.sort()
        pairs = pairs[run_starts(pairs)]
    one, other = unpack(pairs)
    return place[one], place[other]
