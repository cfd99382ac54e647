"""Walking a list that is sorted by the time of the last update, as GitHub's and GitLab's are.

Each page is asked for by the time at which the last one ended. Page numbers would meet the servers' caps, and
would skip a record whenever an earlier one is updated during the walk.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import httpx

from monitor._times import MINUTE, SECOND, format_time, parse_time
from monitor.sources._connectors._answer import Answer
from monitor.sources._connectors._connector import Visit, key, listed, note, number
from monitor.sources._connectors._http import page_size
from monitor.sources._connectors._items import Item
from monitor.sources._connectors._mirror import Page
from monitor.sources._digest import digest
from monitor.sources._platforms._fields import Record, text

_OVERLAP = MINUTE  # a record may show up a little later than those that were written after it
_FULL = "size of a full page"
_GONE = (404, 410)
_GONE_NOTE = "some issues or requests were deleted or hidden before their replies could be read"


@dataclass(frozen=True)
class UpdatedList:
    name: str
    url: httpx.URL
    since: str
    """The parameter for the earliest update. Its bound may be open or closed."""
    items: Callable[[list[Record]], list[Item]]
    replies_url: Callable[[Record], httpx.URL | None] = lambda _: None
    """Of a list that belongs to the record, and is read again whenever the record is updated."""
    settles_after: int = 0
    """For this long after a record's update, its replies may change without another."""


def oldest_first(visit: Visit, updated: UpdatedList) -> Iterator[Page]:
    """The cursor holds `since`, the earliest update that is `unsettled`, and at the end the `last` page.

    Whatever is updated moves to the end of the list. So while the last page stays the same, nothing is new.
    """
    cursor = visit.mirror.cursor(updated.name) or {}
    if last := cursor.get("last"):
        answer = visit.client.get(last["url"], etag=last["etag"], shrink=True)
        if answer.unchanged:
            return
        if not answer.next and _content(updated, answer) == last["content"]:
            yield Page(cursors={updated.name: {**cursor, "last": _last_page(visit, updated, answer)}})
            return
    yield from _walk(visit, updated, cursor.get("since"), cursor.get("unsettled"))


def _walk(visit: Visit, updated: UpdatedList, since: int | None, unsettled: int | None) -> Iterator[Page]:
    url = updated.url
    while True:
        answers = _until_later(visit, _from(url, updated, since), since)
        url, answer = answers[0].url, answers[-1]
        if sizes := [len(listed(each)) for each in answers if each.next]:
            yield Page(cursors={_FULL: min(*sizes, _full_size(visit, answer))})
        records = [record for each in answers for record in listed(each)]
        for record in records:
            if replies_url := updated.replies_url(record):
                is_settled = abs(answers[0].date * SECOND - _time(record)) > updated.settles_after
                yield from _replies(visit, updated, record, replies_url, is_settled=is_settled)
                unsettled = unsettled if is_settled else min(_time(record), unsettled or _time(record))
        newest = max(map(_time, records), default=None)
        cursor: dict[str, object]
        if answer.next:
            since = _before(newest, SECOND)
            cursor = {"since": since, "unsettled": unsettled}
        elif unsettled:
            cursor = {"since": _before(unsettled, _OVERLAP)}
        else:
            cursor = {"since": _before(newest, _OVERLAP) or since, "last": _last_page(visit, updated, answer)}
        found = {key(updated.name, number(record, "id")): updated.items([record]) for record in records}
        yield Page(found, {updated.name: cursor}, reached=_reached(updated, newest))
        if not answer.next:
            return


def _last_page(visit: Visit, updated: UpdatedList, answer: Answer) -> dict[str, str | None]:
    """A page that is full stays the same when the list grows, so its ETag would hide the news."""
    etag = answer.etag if len(listed(answer)) < _full_size(visit, answer) else None
    return {"url": str(answer.url), "etag": etag, "content": _content(updated, answer)}


def _full_size(visit: Visit, answer: Answer) -> int:
    """A server may give fewer records than it is asked for."""
    asked = page_size(answer.url) or 1
    return min(asked, visit.mirror.cursor(_FULL) or asked)


def _until_later(visit: Visit, url: httpx.URL, since: int | None) -> list[Answer]:
    """One page, or as many as it takes to get past a moment in which many records were updated."""
    answers = []
    for answer in visit.client.pages(url):
        answers.append(answer)
        next_since = _before(max(map(_time, listed(answer)), default=None), SECOND)
        if next_since is not None and (since is None or next_since > since):
            break
    return answers


def _replies(
    visit: Visit, updated: UpdatedList, record: Record, url: httpx.URL, *, is_settled: bool
) -> Iterator[Page]:
    own, version = key(f"{updated.name}, replies to", number(record, "id")), str(_time(record))
    if visit.mirror.has(own, version):
        return
    answers = list(visit.client.pages(url, allow=_GONE))
    if answers[0].status in _GONE:
        yield Page(note("gone", _GONE_NOTE))
    else:
        items = updated.items([reply for answer in answers for reply in listed(answer)])
        yield Page(
            {own: items}, version=version if is_settled else None, reached=_reached(updated, _time(record))
        )


def _from(url: httpx.URL, updated: UpdatedList, since: int | None) -> httpx.URL:
    return url if since is None else url.copy_set_param(updated.since, format_time(since))


def _before(time: int | None, margin: int) -> int | None:
    return None if time is None else time // SECOND * SECOND - margin


def _time(record: Record) -> int:
    return parse_time(text(record, "updated_at") or "")


def _content(updated: UpdatedList, answer: Answer) -> str:
    records = listed(answer)
    return digest(list(map(_time, records)), updated.items(records))


def _reached(updated: UpdatedList, time: int | None) -> str | None:
    return None if time is None else f"{updated.name} up to {format_time(time)[:10]}"
