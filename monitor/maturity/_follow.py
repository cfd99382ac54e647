"""The one path from interactions to stages, which `analyze` and the service share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from monitor._errors import InputError
from monitor._times import SECOND, format_duration, format_time
from monitor.graph import History, Interactions, Traces, Windows
from monitor.maturity import _words
from monitor.maturity._criteria import Thresholds
from monitor.maturity._groups import identify
from monitor.maturity._measure import LARGE_JOB, Extras, Job, measure
from monitor.maturity._pool import Pool, in_order
from monitor.maturity._responses import responses
from monitor.maturity._snapshot import Snapshot
from monitor.maturity._spans import Span, span_of
from monitor.maturity._stretch import Stretch
from monitor.maturity._verdict import Memory, judge
from monitor.maturity._year import Years

_MOST_WINDOWS = 50_000
_WINDOWS_A_JOB = (12, 64)  # a job's first few windows redo the structures before them
_INTERACTIONS_A_JOB = 1_000_000


@dataclass(frozen=True)
class Method:
    """Everything besides the rows that snapshots depend on. A release that judges anew raises `rule`."""

    windows: Windows
    directed: bool = True
    thresholds: Thresholds = field(default_factory=Thresholds)
    extras: Extras = field(default_factory=Extras)
    rule: int = 2


@dataclass(frozen=True)
class Step:
    """A snapshot, the memory from which to go on after it, and its graph if archives were asked for.

    `stretches` were summed up for it, and are complete. Whoever keeps them spares later steps their rows.
    """

    snapshot: Snapshot
    memory: Memory
    archive: bytes | None
    stretches: tuple[Stretch, ...] = ()


def follow(
    traces: Traces,
    method: Method,
    ends: Sequence[int],
    pool: Pool,
    memory: Memory | None = None,
    kept: Callable[[int], Stretch | None] = lambda index: None,
) -> Iterator[Step]:
    """Measure the windows at `ends` side by side in `pool`, and judge them in turn.

    `memory` is that of the snapshot before the first end, if there is one. `kept` gives the stretches of
    earlier steps by their index.
    """
    memory = memory or Memory()
    years, jobs = Years(traces, kept), _jobs(traces.interactions, method, ends, pool.size)
    for seen in chain.from_iterable(in_order(measure, jobs, pool)):
        year = years.at(seen.span.end, memory.year)
        threads, unanswered, seconds = responses(traces.contributions, seen.span.end, method.windows.length)
        signals = replace(
            seen.signals, threads=threads, unanswered_share=unanswered, first_response_seconds=seconds
        )
        memory, snapshot = judge(
            memory,
            replace(seen, signals=signals),
            year,
            method.windows,
            method.thresholds,
            directed=method.directed,
        )
        yield Step(snapshot, memory, seen.archive, years.take_closed(seen.span.end))


def describe(graph: Interactions, extras: Extras, threads: int) -> Snapshot:
    """The structure signals of a graph without times. Its stage cannot be known."""
    span = Span(end=0, start=-SECOND, past_start=-SECOND, previous=None, coverage=0)
    (seen,) = measure(Job(graph, Windows(SECOND, SECOND), (span,), extras, threads))
    groups, _ = identify(seen.groups, (), 0)
    signals = replace(seen.signals, broadcast_share=None)
    return Snapshot(
        0, "unknown", _words.NO_TIMES, signals, communities=groups.communities, links=groups.links
    )


def ends_due(traces: Traces, windows: Windows, ends: range, series: int | None) -> Sequence[int]:
    """A `series` of dated graphs has a snapshot for each, though months do not keep step with any window."""
    if (windows.length, windows.step) != (series, series):
        return ends
    return [end for end in ends if traces.count_until(end) > traces.count_until(end - windows.length)]


def check_window_count(ends: range) -> None:
    if len(ends) > _MOST_WINDOWS:
        raise InputError(
            f"a step of {format_duration(ends.step)} from {format_time(ends[0])} to {format_time(ends[-1])} "
            f"makes {len(ends):,} windows, and the limit is {_MOST_WINDOWS:,}; choose a longer window or step"
        )


def _jobs(history: History[Interactions], method: Method, ends: Sequence[int], workers: int) -> Iterator[Job]:
    """Runs of windows that shrink toward the end, so that all workers finish together.

    A large run takes two threads, which halves how many are in memory at once.
    """
    shortest, longest = _WINDOWS_A_JOB
    while ends:
        run = ends[: min(max(len(ends) // (2 * workers), shortest), longest)]
        opening = history.count_until(run[0])
        spans = tuple(
            span_of(history, method.windows, end)
            for index, end in enumerate(run)
            if index < shortest or history.count_until(end) - opening <= _INTERACTIONS_A_JOB
        )
        ends = ends[len(spans) :]
        start, end = min(span.start for span in spans), spans[-1].end
        is_large = history.count_until(end) - history.count_until(start) > LARGE_JOB
        threads = workers if len(ends) <= shortest else min(workers, 2) if is_large else 1
        yield Job(history.between(start, end).compact(), method.windows, spans, method.extras, threads)
