"""From the user's choice of data to the subject."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from monitor._errors import InputError
from monitor._times import parse_duration
from monitor.compression import MAGIC, unpack
from monitor.graph import Interactions
from monitor.inspection._stored import open_stored
from monitor.inspection._subject import Subject
from monitor.inspection._timeline import LogTimeline
from monitor.maturity import windows_for
from monitor.sources import Log, ReadOptions, read

_WHOLE = "this is the whole log; --window or --at picks one snapshot"


@contextmanager
def stored_subject(config: Path, network: str | None, at: str | None) -> Iterator[Subject]:
    with open_stored(config, network) as stored:
        end = stored.end_at(at)
        yield _with_ties(
            Subject(
                stored.name,
                stored.interactions(end),
                timeline=stored,
                end=end,
                archive=partial(stored.archive, end),
                stored_name=stored.stored_name,
            )
        )


def file_subject(
    path: str, reading: ReadOptions, window: str | None, step: str | None, at: str | None
) -> Subject:
    """All of the file, unless a snapshot is asked for."""
    subject = _archive_subject(Path(path))
    log = None
    if subject is None:
        log = read(path, reading)
        subject = Subject(log.name, log.interactions, log.timed, notes=_reading_notes(log))
    _with_ties(subject)
    if window is None and step is None and at is None:
        return replace(subject, notes=(_WHOLE, *subject.notes)) if subject.timed else subject
    if log is None or not log.timed:
        raise InputError(f"{path} has no times, so --window, --step and --at do not apply")
    length, stride = (None if text is None else parse_duration(text) for text in (window, step))
    timeline = LogTimeline(log, windows_for(log.span, length, stride, log.window), at)
    return _with_ties(replace(subject, timeline=timeline).at(timeline.end_at(None)))


def _archive_subject(path: Path) -> Subject | None:
    """The members of an anonymous archive go by their numbers."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            return None
        archive = unpack(MAGIC + file.read())
    graph, names = archive.graph, archive.named_graph().names
    ties = Interactions.from_columns(names, *graph.pairs(), np.zeros(graph.ties), directed=False)
    return Subject(path.stem, ties, timed=False, archive=partial(replace, archive, names=names))


def _reading_notes(log: Log) -> tuple[str, ...]:
    skipped = ", ".join(
        f"{count:,} {reason.replace('_', ' ')}" for reason, count in log.tally.skipped.items()
    )
    return (*log.tally.notes, *([f"records skipped in reading: {skipped}"] if skipped else []))


def _with_ties(subject: Subject) -> Subject:
    if not len(subject.interactions):
        advice = "; choose another snapshot with --at" if subject.timeline else ""
        raise InputError(f"there are no ties in {subject.label}{advice}")
    return subject
