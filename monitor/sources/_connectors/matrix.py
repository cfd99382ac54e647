"""Matrix: one room through its upgrades, or all rooms that the account has joined."""

import json
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote, unquote

from monitor._errors import InputError
from monitor.sources._connectors._connector import (
    Connector,
    Site,
    Visit,
    bearer,
    entries_of,
    listed,
    note,
    web_address,
)
from monitor.sources._connectors._items import Item
from monitor.sources._connectors._mirror import Page
from monitor.sources._digest import digest
from monitor.sources._platforms import matrix
from monitor.sources._platforms._fields import Record, at, text, texts

_API = "/_matrix/client/v3"
_ADDRESS = re.compile(r"(?:(.*?)/(?:#/(?:room/)?)?)??([#!][^/?\s]+)(?:[/?].*)?")
_ABOUT_THE_ROOM = ("m.room.create", "m.room.tombstone", "m.room.history_visibility", "m.room.redaction")
_FILTER = json.dumps({"types": [*matrix.SPOKEN, *_ABOUT_THE_ROOM], "lazy_load_members": True})
_MOST_EMPTY_PAGES = 10_000
_HIDDEN = "a room hides some of its history from accounts that had not joined it by then"
_EARLIER = "a room had a predecessor, which is not read since the account has not joined it"


def locate(address: str, url: str | None) -> Site:
    """From `SERVER`, `SERVER/ROOM`, or a room or a link to one with the server as `url`."""
    found = _ADDRESS.fullmatch(unquote(address))
    server, room = (found[1], found[2]) if found else (address, "")
    if not url and (not server or web_address(server) == "https://matrix.to"):
        raise InputError("give the address of your account's homeserver with --url")
    return Site(web_address(url or server).removesuffix(_API) + _API, room)


def pages(visit: Visit) -> Iterator[Page]:
    """The cursor `rooms` holds, for each room, the token from which to go on and the rooms next to it."""
    joined = texts(visit.client.get(visit.url("/joined_rooms")).body, "joined_rooms")
    rooms: dict[str, dict[str, Any]] = visit.mirror.cursor("rooms") or {}
    waiting = [_resolved(visit)] if visit.site.subject else sorted(joined)
    waiting = list(dict.fromkeys([*waiting, *rooms]))
    if not waiting:
        raise InputError("the account is in no room; join the rooms of your community with it")
    lacks_earlier = False
    for room in waiting:  # which grows
        if room in joined:
            yield from _timeline(visit, room, rooms)
        elif not rooms.get(room, {}).get("successor"):  # a room that was left would merely seem silent
            raise InputError(f"the account is not in the room {visit.client.quote(room)}; join it")
        earlier, later = (rooms.get(room, {}).get(side) for side in ("predecessor", "successor"))
        lacks_earlier |= bool(earlier) and earlier not in (*joined, *rooms)
        waiting += [each for each in (earlier in joined and earlier, later) if each and each not in waiting]
    yield Page(note("predecessor", _EARLIER if lacks_earlier else None))


def _resolved(visit: Visit) -> str:
    room = visit.site.subject
    if room.startswith("!"):
        return room
    return (
        text(visit.client.get(visit.url(f"/directory/room/{quote(room, safe='')}")).body, "room_id") or room
    )


def _timeline(visit: Visit, room: str, rooms: dict[str, dict[str, Any]]) -> Iterator[Page]:
    """A page without events is not the end. One without a token is, and the last token stays good."""
    path, known = f"/rooms/{quote(room, safe='')}", rooms.setdefault(room, {})
    empty = 0
    while empty < _MOST_EMPTY_PAGES:
        start = {"from": known["from"]} if "from" in known else {}
        answer = visit.client.get(visit.url(f"{path}/messages", dir="f", limit=1000, filter=_FILTER, **start))
        events = listed(answer, "chunk")
        records: dict[str, list[Item]] = {}
        for event in events:
            records |= _records(visit, room, event, known)
        end = text(answer.body, "end")
        is_last = end in (None, known.get("from"))
        known.update({"from": end} if end else {})
        yield Page(records, {"rooms": rooms}, reached=f"room {len(rooms)}")
        if is_last:
            return
        empty = 0 if events else empty + 1
    raise InputError("the pages of a room have no end")


def _records(visit: Visit, room: str, event: Record, known: dict[str, Any]) -> dict[str, list[Item]]:
    """Of one event. What it says of the room goes into `known`."""
    kind, content = text(event, "type"), at(event, "content")
    is_state = event.get("state_key") == ""  # anyone may send a message of these types
    if kind == "m.room.create" and is_state:
        known["predecessor"] = text(content, "predecessor", "room_id")
    elif kind == "m.room.tombstone" and is_state:
        known["successor"] = text(content, "replacement_room")
    elif kind == "m.room.history_visibility" and is_state:
        if text(content, "history_visibility") in ("joined", "invited"):
            return note("hidden", _HIDDEN)
    elif kind == "m.room.redaction":
        return _redacted(visit, room, text(content, "redacts") or text(event, "redacts") or "")
    elif kind in matrix.SPOKEN:
        return {_key(text(event, "event_id")): entries_of(matrix, [{"room_id": room, **event}])}
    return {}


def _redacted(visit: Visit, room: str, event_id: str) -> dict[str, list[Item]]:
    """A message that is stored already loses its links, as it has for whoever reads the room now."""
    if not visit.mirror.has(_key(event_id)):
        return {}
    url = visit.url(f"/rooms/{quote(room, safe='')}/event/{quote(event_id, safe='')}")
    answer = visit.client.get(url, allow=(403, 404))
    if answer.status != 200 or not isinstance(answer.body, dict):
        return {}
    return {_key(event_id): entries_of(matrix, [{"room_id": room, **answer.body}])}


def _key(event_id: str | None) -> str:
    return f"event {digest(event_id)}"


CONNECTOR = Connector(
    "matrix",
    locate,
    bearer,
    pages,
    token="the access token of an account that has joined the rooms",
    token_variables=("MATRIX_ACCESS_TOKEN", "MATRIX_TOKEN"),
    is_personal=True,
)
