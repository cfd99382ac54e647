"""What became of the communities between an earlier snapshot and the one inspected."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from monitor._errors import InputError
from monitor._times import format_time
from monitor.community import Change, match_communities
from monitor.graph import Names
from monitor.inspection._answer import Row, counted
from monitor.inspection._groups import Groups, groups_of, listed_groups
from monitor.inspection._subject import Subject

_WORDS = {
    "birth": "{after} was born with {size:,} members, {moved:,} of them from other communities",
    "death": "{before} died; {moved:,} of its {size:,} members are in other communities",
    "split": "{after} split from {before}, taking {moved:,} members, and now has {size:,}",
    "merge": "{before} merged into {after}, bringing {moved:,} of its {size:,} members",
}


@dataclass(frozen=True)
class GroupChanges:
    """`pasts` has for each community the one that it `was`, and that one's size `before`."""

    pasts: Sequence[Row]
    since: str | None = None
    rows: Sequence[Row] = ()
    summary: Sequence[str] = ()


def changes_since(subject: Subject, groups: Groups, file: Path | None, since: str | None) -> GroupChanges:
    """The user's own groups are the same throughout, so only their sizes change."""
    earlier = _earlier(subject, since)
    if earlier is None:
        return GroupChanges([{"was": None, "before": None}] * len(groups.names))
    old = listed_groups(earlier, file) if file else groups_of(earlier, None)
    when = format_time(earlier.end)
    sizes = dict(zip(old.names, np.bincount(old.labels).tolist(), strict=True))
    if file:
        pasts = [{"was": name, "before": sizes.get(name, 0)} for name in groups.names]
        return GroupChanges(pasts, when, summary=[f"Sizes before are those of {when}."])

    everyone, places = np.unique(np.append(earlier.names, subject.names), return_inverse=True)
    before, after = np.full((2, len(everyone)), -1, np.int32)
    before[places[: len(old.labels)]], after[places[len(old.labels) :]] = old.labels, groups.labels
    matching = match_communities(before, after)
    continued = [None if label < 0 else old.names[label] for label in matching.continues]
    rows = [_change_row(change, old.names, groups.names) for change in matching.changes]
    summary = f"Since {when}, {counted(matching.moved, 'member')} moved to another community."
    return GroupChanges(
        [{"was": name, "before": sizes.get(name)} for name in continued], when, rows, [summary]
    )


def _change_row(change: Change, old: Names, new: Names) -> Row:
    row = change._asdict()
    row["before"] = None if change.before is None else old[change.before]
    row["after"] = None if change.after is None else new[change.after]
    return {**row, "change": _WORDS[change.kind].format(**row)}


def _earlier(subject: Subject, since: str | None) -> Subject | None:
    """Left out, `since` is the last snapshot with ties whose window does not overlap the subject's."""
    timeline = subject.timeline
    if timeline is None:
        if since:
            raise InputError("--since compares two snapshots; give a log with times, and --window or --at")
        return None
    active = [snapshot.end for snapshot in timeline.snapshots() if snapshot.signals.ties]
    until = timeline.end_at(since) if since else subject.end - timeline.windows.length
    end = max((end for end in active if end <= until), default=None)
    if since and (end is None or end >= subject.end):
        raise InputError(f"--since {since} must name a snapshot with ties before {format_time(subject.end)}")
    return None if end is None else subject.at(end)
