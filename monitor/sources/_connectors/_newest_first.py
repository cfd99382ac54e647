"""Walking a list that can only be paged from its newest record backwards."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from monitor.sources._connectors._connector import Visit
from monitor.sources._connectors._mirror import Page


class Leaf(NamedTuple):
    """One page of the list."""

    page: Page
    marks: list[int]
    """The ids or times by which its records are sorted."""
    older: Any
    """The position of the page that follows, or None at the end."""


Read = Callable[[Any], Leaf]
"""From a position, which is None for the newest page."""


def newest_first(visit: Visit, name: str, read: Read, *, sweeps: bool = True) -> Iterator[Page]:
    """Walks back to what is `known`. A walk under way has a `position`, and a `top` at which it began.

    Such a list does not tell of changes to old records. So if it `sweeps`, a poll that finds little new also
    reads one older page again, a further one each time.
    """
    cursor = visit.mirror.cursor(name) or {}
    if cursor.get("position") is not None:
        cursor, _ = yield from _walk(name, read, cursor)
    cursor, second = yield from _walk(name, read, cursor)
    if sweeps and second is not None:
        leaf = read(cursor.get("sweep") or second)
        yield _with_cursor(leaf, name, {**cursor, "sweep": leaf.older})


def _walk(name: str, read: Read, cursor: dict[str, Any]) -> Generator[Page, None, tuple[dict[str, Any], Any]]:
    """Returns the cursor, and the position of the second page if the first was enough."""
    known, top, position = cursor.get("known"), cursor.get("top"), cursor.get("position")
    while True:
        leaf = read(position)
        top = max((*leaf.marks, top or known or 0))
        if leaf.older is None or (known is not None and leaf.marks and min(leaf.marks) <= known):
            cursor = {"known": top, "sweep": cursor.get("sweep")}
            yield _with_cursor(leaf, name, cursor)
            return cursor, leaf.older if position is None else None
        position = leaf.older
        yield _with_cursor(leaf, name, {**cursor, "top": top, "position": position})


def _with_cursor(leaf: Leaf, name: str, cursor: dict[str, Any]) -> Page:
    return replace(leaf.page, cursors={**leaf.page.cursors, name: cursor})
