"""Git's commits.

An author answers those who last changed the same files. Whoever commits or merges another's work has answered
them. Folders are areas.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache

import polars as pl

from monitor._options import ReadOptions
from monitor.sources._identities import BOT_MARK
from monitor.sources._members._bots import why_bot
from monitor.sources._members._identity import Identity
from monitor.sources._members._joining import Contact, Joins
from monitor.sources._records import NAMES, Collector, Content, Records, RereadError
from monitor.sources._tally import Tally
from monitor.sources._times._time_format import TimeFormat
from monitor.sources._times._timing import timing_of

SWEEPING = 30
"""A commit of more files than this is a reformatting or an import, and so is a merge of more authors."""

_SCHEMA = {
    **dict.fromkeys(("source", "written", "idle"), pl.String),
    **dict.fromkeys(("to", "by", "coauthors", "area"), NAMES),
}
_TRAILER = re.compile(
    r"^(co-authored|co-developed|reviewed|acked|tested)-by:([^<>\n]*<[^<>\n]+>)", re.I | re.M
)
_FORGE = re.compile(r"(noreply|no-reply|gerrit|gitlab)@|.*gerritcodereview")
"""Committers that stand for whoever pressed the button."""

_APPLIED = "applied"
"""Marks the post of a committer who is not the author."""

_SHALLOW = "the clone is shallow, so earlier history is missing; `git fetch --unshallow` gets it"


@dataclass
class Commit:
    """People are written as `Name <address>`."""

    hash: str
    parents: Sequence[str]
    author: str
    time: str
    committer: str
    commit_time: str
    trailers: list[tuple[str, str]]
    changes: list[tuple[str, str]] = field(default_factory=list)
    """Each file's name before and after."""
    is_boundary: bool = False
    """Its parents were not cloned, so what it changed is not known."""


def trailers(message: str) -> list[tuple[str, str]]:
    return [(kind.lower(), name.strip()) for kind, name in _TRAILER.findall(message)]


def content(source: str, histories: Iterable[Iterable[Commit]], options: ReadOptions) -> Content:
    """From the commits of one or more repositories, parents first."""
    return Walk(source, options).content(histories)


class Walk:
    """Goes through commits, and remembers who last changed each file."""

    latest: Commit

    def __init__(self, source: str, options: ReadOptions) -> None:
        self._source, self._options = source, options
        self._member = cache(Identity(options).member)
        self._seen: Counter[Contact] = Counter()
        self._coauthorships: dict[tuple[Contact, Contact], None] = {}
        self._last_author: dict[str, str] = {}
        self._posts = Collector(_SCHEMA, line=pl.String)
        self._applied = 0
        """Posts of committers, which are no commits of their own."""
        self._notes: tuple[str, ...] = ()

    def content(self, histories: Iterable[Iterable[Commit]]) -> Content:
        for history in histories:
            self._last_author = {}
            self._follow(history)
        joins = Joins(self._seen, self._options, self._coauthorships)
        self._members = joins.members
        records = self._take_posts().noting(*joins.notes)
        self._timing = timing_of(records, self._options, self._source, TimeFormat("s"))
        return Content(self._source, [self._timing.apply(records)], other_names=joins.other_names)

    def go_on(self, commits: Iterable[Commit]) -> Records:
        """After `content`, with commits that come after all of the last history's."""
        self._follow(commits)
        if Joins(self._seen, self._options, self._coauthorships).members != self._members:
            raise RereadError
        return self._timing.apply(self._take_posts())

    def _take_posts(self) -> Records:
        posts, applied = self._posts.records(), self._applied
        self._posts, self._applied = Collector(_SCHEMA, line=pl.String), 0
        posts = posts.renamed(self._members, "source", "to", "by", "coauthors")
        # What passes between one person's addresses is no act of its own.
        is_own = (pl.col("idle") == _APPLIED) & (pl.col("to").list.first() == pl.col("source"))
        kept = posts.frame.filter(~is_own.fill_null(False))
        extra = applied + len(kept) - len(posts.frame)
        return Records(kept, posts.tally + Tally(rows=-applied, extra=extra, notes=self._notes))

    def _follow(self, history: Iterable[Commit]) -> None:
        commits: dict[str, Commit] = {}
        merges = []
        for commit in history:
            if len(commit.parents) > 1:
                merges.append(commit)
            elif commit.is_boundary:
                self._notes = (_SHALLOW,)
                self._add(commit, (self._meet(commit.author), commit.time, "shallow", [], [], [], []))
            else:
                self._change(commit)
            commits[commit.hash], commit.changes, self.latest = commit, [], commit
        merged = _merged_authors(commits)
        for merge in merges:
            authors = merged.get(merge.hash, [])
            idle = "sweeping" if len(authors) > SWEEPING else "merge"
            others = [each for each in authors if each != _contact(merge.author).address and idle == "merge"]
            self._post(merge, idle, others, [])

    def _change(self, commit: Commit) -> None:
        author, sweeping = _contact(commit.author).address, len(commit.changes) > SWEEPING
        previous = [self._last_author.get(before) for before, _ in commit.changes]
        is_person = bool(self._member(author))
        for (_, after), earlier in zip(commit.changes, previous, strict=True):
            if owner := author if is_person and not (sweeping and earlier) else earlier:
                self._last_author[after] = owner
        to = [] if sweeping else [earlier for earlier in dict.fromkeys(previous) if earlier]
        folders = [] if sweeping else sorted({after.rpartition("/")[0] or "." for _, after in commit.changes})
        self._post(commit, "sweeping" if sweeping else None, to, folders)
        committer = _contact(commit.committer).address
        if committer and committer != author and not _FORGE.match(committer):
            self._applied += 1
            self._add(
                commit,
                (self._meet(commit.committer), commit.commit_time, _APPLIED, [author], [], [], folders),
            )

    def _post(self, commit: Commit, idle: str | None, to: list[str], folders: list[str]) -> None:
        author = self._meet(commit.author)
        coauthors, by = [], []
        for kind, name in commit.trailers:
            if kind.startswith("co-"):
                self._coauthorships[_contact(commit.author), _contact(name)] = None
                coauthors.append(self._meet(name))
            else:
                by.append(self._meet(name))
        self._add(commit, (author, commit.time, idle, to + coauthors, by, coauthors, folders))

    def _add(self, commit: Commit, post: tuple[object, ...]) -> None:
        self._posts.add(f"{self._source} commit", commit.hash[:12], post)

    def _meet(self, written: str) -> str:
        self._seen[contact := _contact(written)] += 1
        return contact.address


def _merged_authors(commits: dict[str, Commit]) -> dict[str, list[str]]:
    """For each merge, whose commits it brought in: those along each merged branch that were not yet there.

    Merging the main line into a branch brings in nothing, since the main line is gone through first.
    """
    reached: set[str] = set()

    def new_along(tip: str) -> Iterator[Commit]:
        while tip in commits and tip not in reached:
            reached.add(tip)
            yield (commit := commits[tip])
            tip = commit.parents[0] if commit.parents else ""

    merged: dict[str, list[str]] = {}
    for head in reversed(commits):
        waiting = list(new_along(head))  # a stack, with the oldest on top
        while waiting:
            merge = waiting.pop()
            if branch := [commit for parent in merge.parents[1:] for commit in new_along(parent)]:
                merged[merge.hash] = list(dict.fromkeys(_contact(commit.author).address for commit in branch))
                waiting += branch
    return merged


@lru_cache(maxsize=1 << 14)
def _contact(written: str) -> Contact:
    """Known by the address, or by the name where there is none. A bot's name marks its address."""
    name, _, address = written.encode(errors="backslashreplace").decode().removesuffix(">").rpartition("<")
    name = name.strip()
    member = address.strip().lower() or name
    return Contact(member + BOT_MARK if why_bot(name) and not why_bot(member) else member, name)
