"""Taking values out of records. A value that is missing or of the wrong type is no value."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from monitor.sources._bytes._json import Stream

Record = Mapping[str, Any]

_QUOTED = re.compile(
    r"```(?s:.*?)(?:```|\Z)|`[^`\n]*`|^ *>.*|\[quote(?s:.*?)(?:\[/quote\]|\Z)"
    r"|<(pre|code|blockquote)\b(?s:.*?)(?:</\1>|\Z)",
    re.MULTILINE,
)
_MENTION = re.compile(r"(?<![\w/@.])@(\w+(?:[-.]+\w+)*+)(?![/@])")


def at(record: Any, *path: str) -> Any:
    for key in path:
        record = record.get(key) if isinstance(record, dict) else None
    return record


def text(record: Any, *path: str) -> str | None:
    """A string or a number."""
    value = at(record, *path)
    if isinstance(value, str):
        return value or None
    return str(value) if type(value) in (int, float) else None


def each(record: Any, *path: str) -> Iterator[Record]:
    """The objects in a list. An object stands for a list of one."""
    value = at(record, *path)
    entries = value if isinstance(value, list | Stream) else [value]
    return (entry for entry in entries if isinstance(entry, dict))


def first(record: Any, *path: str) -> Record:
    """The first of `each`, without using up a stream."""
    value = at(record, *path)
    return next(each(value.first if isinstance(value, Stream) else value), {})


def texts(record: Any, *path: str) -> list[str]:
    value = at(record, *path)
    return [
        entry for entry in (value if isinstance(value, list) else [value]) if entry and isinstance(entry, str)
    ]


def unquoted(body: str) -> str:
    """Markdown or HTML without its code and quotations."""
    return _QUOTED.sub(" ", body)


def mentions(body: str | None) -> list[str]:
    """The names after an @, as in `thanks @ann`."""
    return _MENTION.findall(unquoted(body)) if body and "@" in body else []
