"""A git repository as the origin of a log: the history of its HEAD, or the mail that it archives."""

import math
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from functools import cache
from itertools import islice
from pathlib import Path

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._git import fields, git, git_lines, is_repository
from monitor.sources._bytes._inputs import EmptyError, reading
from monitor.sources._digest import digest
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._origin import Part
from monitor.sources._origins import _public_inbox
from monitor.sources._platforms import mail
from monitor.sources._platforms.git import Commit, Walk, trailers
from monitor.sources._records import Records, RereadError

_COMMITS_AT_ONCE = 1000
_MAILMAP = ".mailmap"
_LOG = (
    *("log", "--reverse", "--date-order", "--root", "-z", "--name-status", "--find-renames=100%"),
    *(
        "--encoding=UTF-8",
        "--no-show-signature",
        "--no-notes",
        "--no-ext-diff",
        "--no-color",
        "--no-relative",
    ),
    "--format=%H%x00%P%x00%aN <%aE>%x00%at%x00%cN <%cE>%x00%ct%x00%b",
)


def holds_repository(path: Path) -> bool:
    with suppress(OSError):  # reading it as files will say why
        return is_repository(path) or bool(_public_inbox.epochs(path))
    return False


class Repository:
    def __init__(self, path: str, options: ReadOptions, name: str | None = None) -> None:
        self.name, self.options, self._path = name or path, options, path
        self._repositories = (not is_repository(Path(path)) and _public_inbox.epochs(Path(path))) or [path]

    def fingerprint(self) -> str:
        return digest(list(map(_head, self._repositories)), self._setting())

    def parts(self) -> nullcontext[list[Part]]:
        return nullcontext([Part(self.name, "whole", lambda: None)])

    def rotated(self) -> nullcontext[list[Part]]:
        return nullcontext([])

    def gather(self, gathering: Gathering) -> Log:
        filled = list(filter(_head, self._repositories))
        if not filled:
            raise EmptyError(f"{self.name} is a repository without commits")
        if self.options.format != "git" and _public_inbox.is_inbox(filled[0]):
            return gathering.log(
                [mail.content(self.name, _public_inbox.messages_in(filled, self.options), self.options)]
            )
        setting, walk = self._setting(), Walk(self.name, self.options)

        def more() -> Records:
            commits = _commits_after(walk.latest, self._path)
            if self._setting() != setting or any(
                _MAILMAP in names for each in commits for names in each.changes
            ):
                raise RereadError
            return walk.go_on(commits)

        gathering.more = more if self._repositories == [self._path] else None
        return gathering.log([walk.content(_commits(each, "HEAD") for each in filled)])

    def _setting(self) -> object:
        """What decides, besides the commits, how they are read."""
        mailmap = Path(self._path, _MAILMAP)
        boundaries = [sorted(_boundaries(each)) for each in self._repositories]
        return boundaries, mailmap.stat().st_mtime_ns if mailmap.is_file() else None


def _commits_after(head: Commit, repository: str) -> list[Commit]:
    """Raises `RereadError` unless a whole reading would have them after `head`, on top of its line."""
    try:
        commits = list(_commits(repository, f"{head.hash}..HEAD"))
    except InputError:  # the history was written anew, and `head` is gone
        raise RereadError from None
    line, descendants = {head.hash}, {head.hash}
    for commit in commits:
        if not descendants.isdisjoint(commit.parents):
            descendants.add(commit.hash)
            line |= {commit.hash} if commit.parents[0] in line else set()
        elif not _seconds(commit) > _seconds(head):
            raise RereadError
    if not commits or commits[-1].hash not in line:
        raise RereadError
    return commits


def _seconds(commit: Commit) -> float:
    return int(commit.commit_time) if commit.commit_time.isdecimal() else math.nan


def _commits(repository: str, revisions: str) -> Iterator[Commit]:
    """Git applies the mailmap to authors and committers by itself, but not to the names in trailers."""
    logged, boundaries, members = _logged(repository, revisions), _boundaries(repository), dict[str, str]()
    while commits := list(islice(logged, _COMMITS_AT_ONCE)):
        if names := list({name for commit in commits for _, name in commit.trailers} - members.keys()):
            given = "".join(f"{name}\n" for name in names)
            members.update(
                zip(names, git_lines(repository, "check-mailmap", "--stdin", given=given), strict=False)
            )
        for commit in commits:
            commit.trailers = [(kind, members.get(name, name)) for kind, name in commit.trailers]
            commit.is_boundary = commit.hash in boundaries
            yield commit


def _logged(repository: str, revisions: str) -> Iterator[Commit]:
    shared = cache(str)  # names recur all through a history, and are held once
    with git(repository, *_LOG, revisions, "--") as output:
        found, commit = fields(output), None
        for first in found:
            status = first.lstrip("\n")
            if commit and status[:1].isupper():
                before = shared(next(found, ""))
                commit.changes.append((before, next(found, "") if status[0] in "RC" else before))
            elif status:
                if commit:
                    yield commit
                parents, author, time, committer, commit_time, body = (next(found, "") for _ in range(6))
                commit = Commit(
                    status,
                    parents.split(),
                    shared(author),
                    time,
                    shared(committer),
                    commit_time,
                    trailers(body),
                )
        if commit:
            yield commit


def _head(repository: str) -> list[str]:
    return git_lines(repository, "rev-list", "--max-count=1", "--ignore-missing", "HEAD", "--")


def _boundaries(repository: str) -> set[str]:
    """The commits at which a shallow clone was cut off."""
    listing = Path(repository, "\n".join(git_lines(repository, "rev-parse", "--git-path", "shallow")))
    with reading(str(listing)):
        return set(listing.read_text(errors="replace").split()) if listing.is_file() else set()
