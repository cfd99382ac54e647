"""From what SQLite raises to what went wrong."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError

from monitor._errors import InputError

_PROBE_BYTES = 1 << 18


class StoreError(OSError):
    """The file cannot be read or written just now, as on a full disk. The transaction left no trace."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path}: {cause}")
        self.cause = cause


class DamagedStoreError(StoreError, InputError):
    """The file does not hold what was written to it. Only the user can mend that."""

    def __init__(self, path: Path, found: str) -> None:
        super().__init__(path, f"is damaged: {found}; restore a backup, or move the file away")


def may_lack_room(error: sqlite3.Error) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)


@contextmanager
def explained(path: Path, *, writing_to: Path | None = None) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        written = writing_to or path
        if may_lack_room(error) and (cause := _why_unwritable(written.parent)):
            raise StoreError(written, cause) from error
        if str(error).startswith("Could not decode"):  # its text quotes the row
            raise DamagedStoreError(path, "a text is not UTF-8") from error
        raise StoreError(path, str(error)) from error
    except sqlite3.DatabaseError as error:
        if type(error) is not sqlite3.DatabaseError:
            raise
        raise DamagedStoreError(path, str(error)) from error
    except ValidationError as error:
        raise DamagedStoreError(path, f"a stored {error.title} cannot be read") from None


def _why_unwritable(folder: Path) -> str | None:
    """SQLite says "disk I/O error" and keeps the system's reason to itself, so ask the system again."""
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError as error:
        return f"the disk is full or takes no writes ({error.strerror})"
    return None
