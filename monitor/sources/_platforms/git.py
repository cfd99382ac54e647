"""Git repositories, read through the `git` command."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import polars as pl

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._limits import MIB
from monitor.sources._linking._gather import Gathering
from monitor.sources._linking._posts import NAMES
from monitor.sources._log import Log
from monitor.sources._members._identity import BOT_MARK, Identity
from monitor.sources._origin import Part, digest
from monitor.sources._records import Collector, Content, Records
from monitor.sources._times._clock import Clock
from monitor.sources._times._timing import timed

SWEEPING_FILES = 30
"""A commit that changes more files than this is a reformatting or an import, not an answer to anyone."""

_SCHEMA = {
    "source": pl.String,
    "written": pl.String,
    "to": NAMES,
    "by": NAMES,
    "coauthors": NAMES,
    "area": NAMES,
    "idle": pl.String,
}
_TRAILER = re.compile(
    r"^(co-authored|co-developed|reviewed|acked|tested)-by:([^<>\n]*<[^<>\n]+>)", re.I | re.M
)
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
    *("--format=%H%x00%P%x00%aN <%aE>%x00%at%x00%b", "--"),
)


@dataclass
class _Commit:
    hash: str
    parents: str
    author: str
    time: str
    trailers: list[tuple[str, str]]
    changes: list[tuple[str, str]] = field(default_factory=list)
    """Each file's name before and after."""


def is_repository(path: Path) -> bool:
    bare = all(os.path.exists(path / name) for name in ("HEAD", "objects", "refs"))  # noqa: PTH110 (never raises)
    return bare or os.path.exists(path / ".git")  # noqa: PTH110


class Repository:
    """The history of HEAD. An author answers those who last changed the same files. Folders are areas."""

    def __init__(self, path: str, options: ReadOptions) -> None:
        self.name, self.options = path, options

    def stamp(self) -> str:
        mailmap = Path(self.name, ".mailmap")
        return digest(self._head(), mailmap.stat().st_mtime_ns if mailmap.is_file() else None)

    def parts(self) -> nullcontext[list[Part]]:
        return nullcontext([Part(self.name, "whole", lambda: None)])

    def rotated(self) -> nullcontext[list[Part]]:
        return nullcontext([])

    def gather(self, gathering: Gathering) -> Log:
        if not self._head():
            raise EmptyError(f"{self.name} is a repository without commits")
        posts = self._posts()
        named = pl.concat([posts.frame[column].explode() for column in ("to", "by")]).drop_nulls().unique()
        members = self._mailmapped([name for name in named if name.endswith(">")])
        frame = posts.frame.with_columns(
            pl.col("to", "by", "coauthors").list.eval(pl.element().replace(members))
        )
        records = timed(Records(frame, posts.tally), self.options, self.name, Clock("s"))
        return gathering.log([Content(self.name, [records])])

    def _posts(self) -> Records:
        identity, posts = Identity(self.options), Collector(_SCHEMA, line=pl.String)
        last_author: dict[str, str] = {}
        for commit in self._commits():
            author, sweeping = _member(commit.author), len(commit.changes) > SWEEPING_FILES
            previous = [last_author.get(before) for before, _ in commit.changes]
            person = bool(identity.member(author))
            for (_, after), earlier in zip(commit.changes, previous, strict=True):
                if owner := author if person and not (sweeping and earlier) else earlier:
                    last_author[after] = owner
            to = [] if sweeping else [earlier for earlier in dict.fromkeys(previous) if earlier]
            coauthors = [name for kind, name in commit.trailers if kind.startswith("co-")]
            by = [name for kind, name in commit.trailers if not kind.startswith("co-")]
            idle = "sweeping" if sweeping else "merge" if " " in commit.parents else None
            folders = [] if sweeping else sorted({_folder(after) for _, after in commit.changes})
            post = (author, commit.time, to + coauthors, by, coauthors, folders, idle)
            posts.add(f"{self.name} commit", commit.hash[:12], post)
        return posts.records()

    def _commits(self) -> Iterator[_Commit]:
        with self._git(*_LOG) as output:
            fields, commit = _fields(output), None
            for first in fields:
                status = first.lstrip("\n")
                if commit and status[:1].isupper():
                    before = next(fields, "")
                    commit.changes.append((before, next(fields, "") if status[0] in "RC" else before))
                elif status:
                    if commit:
                        yield commit
                    parents, author, time, body = (next(fields, "") for _ in range(4))
                    trailers = [(kind.lower(), name.strip()) for kind, name in _TRAILER.findall(body)]
                    commit = _Commit(status, parents, author, time, trailers)
            if commit:
                yield commit

    def _mailmapped(self, names: list[str]) -> dict[str, str]:
        """Git maps authors by itself, but not the names in trailers."""
        if not names:
            return {}
        with self._git("check-mailmap", "--stdin", given="".join(f"{name}\n" for name in names)) as output:
            mapped = output.read().decode(errors="backslashreplace").split("\n")
        return dict(zip(names, map(_member, mapped), strict=False))

    def _head(self) -> bytes:
        with self._git("rev-list", "--max-count=1", "--ignore-missing", "HEAD", "--") as output:
            return output.read()

    @contextmanager
    def _git(self, *arguments: str, given: str = "") -> Iterator[IO[bytes]]:
        """Never fetches, and reads this repository even when started from a hook of another."""
        others = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")
        environment = {key: value for key, value in os.environ.items() if key not in others}
        environment |= {"GIT_ALLOW_PROTOCOL": "", "LC_ALL": "C"}
        command = ["git", "-C", str(Path(self.name).absolute()), *arguments]
        with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as errors:
            stdin.write(given.encode())
            stdin.seek(0)
            try:
                git = subprocess.Popen(
                    command, stdin=stdin, stdout=subprocess.PIPE, stderr=errors, env=environment
                )
            except FileNotFoundError:
                raise InputError(f"{self.name} is a git repository, but git is not installed") from None
            with git:
                assert git.stdout
                yield git.stdout
            if git.returncode:
                errors.seek(0)
                cause = errors.read(1_000).decode(errors="replace").strip().partition("\n")[0]
                raise InputError(f"{self.name}: git says: {cause}")


def _fields(stream: IO[bytes]) -> Iterator[str]:
    rest = b""
    while more := stream.read(MIB):
        *fields, rest = (rest[-MIB:] + more).split(b"\0")  # of a longer message, the trailers are at the end
        yield from (field.decode(errors="backslashreplace") for field in fields)


def _folder(file: str) -> str:
    return file.rpartition("/")[0] or "."


def _member(contact: str) -> str:
    """The address in `Name <address>`, or the name where there is none."""
    name, _, address = contact.removesuffix(">").rpartition("<")
    member = address.strip().lower() or name.strip()
    return member + BOT_MARK if name.strip().endswith(BOT_MARK) and BOT_MARK not in member else member
