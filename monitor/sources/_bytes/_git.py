"""Running the `git` command."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from monitor._errors import InputError
from monitor.sources._limits import MIB

_PIPE_BYTES = MIB // 4  # so that git goes on while we work on what it has given


def is_repository(path: Path) -> bool:
    bare = all(os.path.exists(path / name) for name in ("HEAD", "objects", "refs"))  # noqa: PTH110 (never raises)
    return bare or os.path.exists(path / ".git")  # noqa: PTH110


def own_environment() -> dict[str, str]:
    """In which git speaks English, and works on our repository even when started from a hook of another."""
    others = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")
    return {key: value for key, value in os.environ.items() if key not in others} | {"LC_ALL": "C"}


@contextmanager
def git(repository: str, *arguments: str, given: str = "") -> Iterator[IO[bytes]]:
    """Never fetches."""
    environment = own_environment() | {"GIT_ALLOW_PROTOCOL": ""}
    # The user named this repository, so it may be another's. None of our commands runs its hooks.
    place = Path(repository).resolve()
    trust = ("-c", f"safe.directory={place}", "-c", "core.fsmonitor=false")
    command = ["git", *trust, "-C", str(place), *arguments]
    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as errors:
        stdin.write(given.encode())
        stdin.seek(0)
        try:
            process = subprocess.Popen(
                command,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=environment,
                pipesize=_PIPE_BYTES,
            )
        except FileNotFoundError:
            raise InputError(f"{repository} is a git repository, but git is not installed") from None
        with process:
            assert process.stdout
            yield process.stdout
        if process.returncode:
            errors.seek(0)
            cause = errors.read(1_000).decode(errors="replace").strip().partition("\n")[0]
            raise InputError(f"{repository}: git says: {cause}")


def git_lines(repository: str, *arguments: str, given: str = "") -> list[str]:
    with git(repository, *arguments, given=given) as output:
        return output.read().decode(errors="backslashreplace").split("\n")[:-1]


def fields(stream: IO[bytes]) -> Iterator[str]:
    """What `-z` puts NUL bytes between."""
    rest = b""
    while more := stream.read(_PIPE_BYTES // 4):
        whole, end, rest = (rest[-MIB:] + more).rpartition(
            b"\0"
        )  # a long message has its trailers at the end
        if end:
            yield from whole.decode(errors="backslashreplace").split("\0")
