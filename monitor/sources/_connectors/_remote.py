"""A source that lives on a server, and the place where copies of such sources are kept."""

import hashlib
import importlib
import os
import pkgutil
import shutil
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from monitor._errors import InputError
from monitor.sources import _connectors
from monitor.sources._connectors._clone import is_git_url, without_credentials
from monitor.sources._connectors._mirror import Erased, Mirror, layout, open_mirror
from monitor.sources._connectors._pace import Pace

if TYPE_CHECKING:  # they bring in httpx, which reading a file does not need
    from monitor.sources._connectors._connector import Connector, Site

GIT = "git"
_EXPORTS_ONLY = {
    "discord": "Discord's developer policy forbids using its API to map who talks to whom",
    "slack": "Slack's API cannot tell which old threads have new replies",
}


@cache
def connectors() -> dict[str, "Connector"]:
    names = (found.name for found in pkgutil.iter_modules(_connectors.__path__) if found.name[0] != "_")
    found = (importlib.import_module(f"{_connectors.__name__}.{name}").CONNECTOR for name in names)
    return {connector.name: connector for connector in found}


@dataclass(frozen=True)
class Remote:
    """Raises `InputError` for an address that cannot be one of its kind."""

    kind: str
    """`git`, or the name of a connector."""
    address: str = field(repr=False)
    url: str | None = None
    token: str | None = field(default=None, repr=False)
    user: str | None = None
    variable: str | None = None
    """The environment variable that the token is from, if that was not the user's choice."""

    def __post_init__(self) -> None:
        with self.named():
            for secret in filter(None, (self.token, self.user)):
                if not (secret.isascii() and secret.isprintable()) or secret != secret.strip():
                    raise InputError("its token and user must each be one line of ASCII")
            if self.kind != GIT:
                connectors()[self.kind].locate(self.address, self.url)
            elif self.url:
                raise InputError("its address says where it is, so --url has no use")

    @classmethod
    def parse(cls, written: str, url: str | None = None) -> "Remote | None":
        """From `KIND:ADDRESS` or a git URL, with the token that the environment holds. None for a path."""
        kind, colon, address = written.partition(":")
        if os.path.lexists(written) or not colon:
            return None
        if is_git_url(written):
            return cls(GIT, written, url)
        if kind == GIT:
            return cls(GIT, address if is_git_url(address) else str(Path(address).absolute()), url)
        if kind in _EXPORTS_ONLY:
            raise InputError(f"{_EXPORTS_ONLY[kind]}; give the path of an export instead")
        return cls.with_environment(kind, address, url) if kind in connectors() else None

    @classmethod
    def with_environment(cls, kind: str, address: str, url: str | None) -> "Remote":
        if not (variable := token_variable(kind)):
            return cls(kind, address, url)
        user = os.environ.get(connectors()[kind].user_variable or "") or None
        return cls(kind, address, url, os.environ[variable].strip(), user, variable)

    @property
    def name(self) -> str:
        """As the user would write it, but without any password."""
        address = without_credentials(self.address)
        return address if self.kind == GIT else f"{self.kind}:{address.rpartition('@')[2].partition('?')[0]}"

    @property
    def site(self) -> "Site":
        """Not for git."""
        return connectors()[self.kind].locate(self.address, self.url)

    @property
    def identity(self) -> tuple[str, ...]:
        """The same for all spellings of the address, and whatever the token."""
        return (GIT, self.name) if self.kind == GIT else (self.kind, *self.site)

    @contextmanager
    def named(self) -> Iterator[None]:
        """Errors raised within begin with the source's name."""
        try:
            yield
        except InputError as error:
            error.args = (f"{self.name}: {error}",)
            raise


def token_variable(kind: str) -> str | None:
    """The first of the connector's environment variables that is set."""
    return next(
        (name for name in connectors()[kind].token_variables if os.environ.get(name, "").strip()), None
    )


@dataclass(frozen=True)
class Copies:
    """A folder of mirrors and clones, which only its owner may read."""

    folder: Path
    key: str | None = field(default=None, repr=False)
    """Encrypts the mirrors."""
    erased: Erased = lambda _: ()
    pace: Pace = field(default_factory=Pace)

    @classmethod
    def of_user(cls) -> "Copies":
        cache = Path(os.environ.get("XDG_CACHE_HOME", ""))
        return cls((cache if cache.is_absolute() else Path.home() / ".cache") / "nop-monitor" / "sources")

    def path(self, remote: Remote) -> Path:
        is_personal = remote.kind != GIT and connectors()[remote.kind].is_personal
        identity = (*remote.identity, *((remote.user, bool(remote.token)) if is_personal else ()))
        stem = f"{remote.kind}-{hashlib.sha256(ascii(identity).encode()).hexdigest()[:16]}"
        return self.folder.absolute() / (
            f"{stem}.git" if remote.kind == GIT else f"{stem}-{layout(self.key)}.db"
        )

    def mirror(self, remote: Remote) -> AbstractContextManager[Mirror]:
        return open_mirror(self.path(remote), self.key, self.erased)

    @contextmanager
    def locked(self, remote: Remote) -> Iterator[None]:
        """Another process that wants the same copy waits for its turn."""
        from filelock import FileLock

        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = FileLock(self.path(remote).with_suffix(".lock"))
            lock.acquire()
        except OSError as error:
            raise InputError(f"cannot keep its copy in {self.folder}: {error.strerror}") from None
        try:
            yield
        finally:
            lock.release()

    def scrub(self) -> None:
        """Takes the erased out of the mirrors. A clone stays as its server has it."""
        for path in self.folder.glob("*.db"):
            if path.stem.endswith(layout(self.key)):
                with open_mirror(path, self.key, self.erased) as mirror:
                    mirror.scrub()
            else:
                path.unlink()

    def keep_only(self, remotes: Collection[Remote]) -> None:
        stems = {self.path(remote).stem for remote in remotes}
        for path in self.folder.glob("*-*.*"):
            if path.stem in stems:
                continue
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
