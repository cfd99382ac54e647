"""A git repository as the origin of a log: the history of its HEAD, or the mail that it archives."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from functools import cache
from pathlib import Path

from monitor._options import ReadOptions
from monitor.sources._bytes._git import fields, git, git_lines, is_repository
from monitor.sources._bytes._inputs import EmptyError, reading
from monitor.sources._digest import digest
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._origin import Part
from monitor.sources._origins import _public_inbox
from monitor.sources._platforms import git as platform
from monitor.sources._platforms import mail
from monitor.sources._platforms.git import Commit, trailers

_LOG = (
    *("log", "HEAD", "--reverse", "--date-order", "--root", "-z", "--name-status", "--find-renames=100%"),
    *(
        "--encoding=UTF-8",
        "--no-show-signature",
        "--no-notes",
        "--no-ext-diff",
        "--no-color",
        "--no-relative",
    ),
    *("--format=%H%x00%P%x00%aN <%aE>%x00%at%x00%cN <%cE>%x00%ct%x00%b", "--"),
)


def holds_repository(path: Path) -> bool:
    with suppress(OSError):  # reading it as files will say why
        return is_repository(path) or bool(_public_inbox.epochs(path))
    return False


class Repository:
    def __init__(self, path: str, options: ReadOptions, name: str | None = None) -> None:
        self.name, self.options, self._path = name or path, options, path
        self._repositories = (not is_repository(Path(path)) and _public_inbox.epochs(Path(path))) or [path]

    def stamp(self) -> str:
        mailmap = Path(self._path, ".mailmap")
        states = [(_head(each), sorted(_boundaries(each))) for each in self._repositories]
        return digest(states, mailmap.stat().st_mtime_ns if mailmap.is_file() else None)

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
        return gathering.log([platform.content(self.name, map(_commits, filled), self.options)])


def _commits(repository: str) -> list[Commit]:
    """Git applies the mailmap to authors and committers by itself, but not to the names in trailers."""
    commits, boundaries = list(_logged(repository)), _boundaries(repository)
    names = list({name for commit in commits for _, name in commit.trailers})
    mapped = git_lines(repository, "check-mailmap", "--stdin", given="".join(f"{name}\n" for name in names))
    members = dict(zip(names, mapped, strict=False))
    for commit in commits:
        commit.trailers = [(kind, members.get(name, name)) for kind, name in commit.trailers]
        commit.is_boundary = commit.hash in boundaries
    return commits


def _logged(repository: str) -> Iterator[Commit]:
    shared = cache(str)  # names recur all through a history, and are held once
    with git(repository, *_LOG) as output:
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
