"""What a watcher needs to know of the place that it watches."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

from monitor._options import ReadOptions
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._tables._table import Table


class NotYetError(Exception):
    """A file is being written, and cannot be read before it is complete."""


@dataclass(frozen=True)
class Part:
    """One file of a source, or its query."""

    name: str
    fingerprint: str
    """Changes whenever the content may have."""
    table: Callable[[], Table | None]
    """None if it is not a table."""


class Origin(Protocol):
    name: str
    options: ReadOptions

    def fingerprint(self) -> str:
        """Cheap to get, and changes whenever the content may have."""

    def parts(self) -> AbstractContextManager[list[Part]]: ...

    def rotated(self) -> AbstractContextManager[list[Part]]:
        """The files to which earlier content may have been moved, newest first."""

    def gather(self, gathering: Gathering) -> Log:
        """Everything at once."""
