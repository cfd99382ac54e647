"""Archives of public-inbox: git repositories in which each commit adds one mail."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from monitor._options import ReadOptions
from monitor.sources._bytes._git import git, git_lines, is_repository
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._mbox import Message, looks_like_mail, messages
from monitor.sources._limits import MAX_LINE_BYTES, MIB

_MAIL = re.compile(r"m|[0-9a-f]{2}/[0-9a-f]{38}")  # in versions 2 and 1
_LOG = (
    "log",
    "HEAD",
    "--root",
    "--raw",
    "--no-abbrev",
    "--no-renames",
    "--no-color",
    "--no-show-signature",
    "--format=",
)


def epochs(folder: Path) -> list[str]:
    """The repositories `0.git`, `1.git` and so on, over which a large archive is spread."""
    for place in (folder / "git", folder):
        if found := [each for each in place.glob("[0-9]*.git") if is_repository(each)]:
            return sorted(map(str, found), key=lambda name: (len(name), name))
    return []


def is_inbox(repository: str) -> bool:
    top = git_lines(repository, "ls-tree", "--name-only", "HEAD")
    if not all(re.fullmatch(r"[md]|[0-9a-f]{2}|ssoma\.index", name) for name in top):
        return False
    latest = _blobs(repository, "--max-count=10")[0][-1:]
    return any(looks_like_mail(head.decode(errors="replace")) for head in _heads(repository, latest))


def messages_in(repositories: Sequence[str], options: ReadOptions) -> Iterator[tuple[str, Message]]:
    """Each with its place. Those that were removed again, as spam is, are no part of the archive."""
    listed = [_blobs(repository) for repository in repositories]
    removed = {blob for _, gone in listed for blob in gone}
    for repository, (added, _) in zip(repositories, listed, strict=True):
        kept = [blob for blob in added if blob not in removed]
        for blob, head in zip(kept, _heads(repository, kept), strict=False):
            file = Input.of_bytes(f"{repository} blob {blob[:12]}", head)
            yield f"{file.name} line", next(messages(file, options.encoding), Message(1, "", {}))


def _blobs(repository: str, *limit: str) -> tuple[list[str], list[str]]:
    """Those of the mail that was added, oldest first, and of the mail that was removed."""
    added, removed = [], []
    for line in git_lines(repository, *_LOG, *limit, "--reverse", "--"):
        if line.startswith(":"):
            _, _, before, after, status, path = line.split(maxsplit=5)
            if status != "D" and _MAIL.fullmatch(path):
                added.append(after)
            elif status != "D" and path == "d":
                removed.append(after)
            elif status == "D" and "/" in path:
                removed.append(before)
    return list(dict.fromkeys(added)), removed


def _heads(repository: str, blobs: Sequence[str]) -> Iterator[bytes]:
    """Enough of each blob to hold its headers, or to show that they are too long."""
    with git(repository, "cat-file", "--batch", given="".join(f"{blob}\n" for blob in blobs)) as output:
        while line := output.readline().split():
            left = int(line[2]) + 1 if len(line) == 3 else 0
            head = output.read(min(left, 2 * MAX_LINE_BYTES))
            left -= len(head)
            while left and (rest := output.read(min(left, MIB))):
                left -= len(rest)
            yield head.partition(b"\n\n")[0] + b"\n\n"
