"""Zulip: the messages of all public channels, or without a token those of the web-public ones."""

import base64
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from monitor._errors import InputError
from monitor._times import SECOND, format_time
from monitor.sources._connectors._connector import (
    Connector,
    Visit,
    entries_of,
    key,
    listed,
    note,
    number,
    whole_site,
)
from monitor.sources._connectors._items import AccountAddress, Item
from monitor.sources._connectors._mirror import Page
from monitor.sources._platforms import zulip
from monitor.sources._platforms._fields import Record, at, text
from monitor.sources._platforms._post import Account

_BATCH = 1_000
_LOOK_BACK = 500  # messages that each poll reads again, since recent topics are often moved or renamed
_LIMITED = "the server withholds older messages, as it does on a limited plan"


class _Messages(NamedTuple):
    page: Page
    senders: set[int]
    last: int
    is_newest: bool


def pages(visit: Visit) -> Iterator[Page]:
    """The cursor holds the `last` message, whether that was the newest, and where the `sweep` is."""
    cursor = visit.mirror.cursor("messages") or {"last": 0, "at_rest": False, "sweep": 0}
    known = (
        visit.mirror.last_keys(key("message", cursor["last"]), _LOOK_BACK + 1) if cursor["at_rest"] else []
    )
    start = cursor["last"]
    if cursor["at_rest"]:
        start = int(known[-1].split()[1]) if len(known) > _LOOK_BACK else 0
    after, had_users = start, False
    while True:
        found = _read(visit, after)
        if found.is_newest and found.last == start and (known or not start):
            raise InputError("it shows no recent message; check that its channels are open to this reader")
        strangers = [each for each in found.senders if not visit.mirror.has(key("user", each))]
        if strangers and visit.has_token and not had_users:
            had_users = True
            yield _users(visit, found.senders)
        after = found.last
        cursor = {**cursor, "last": after, "at_rest": found.is_newest}
        yield replace(found.page, cursors={"messages": cursor})
        if found.is_newest:
            break
    if start and known:  # moves of older topics are found a page in each poll
        found = _read(visit, cursor["sweep"])
        yield replace(
            found.page, cursors={"messages": {**cursor, "sweep": found.last if found.last < start else 0}}
        )


def _read(visit: Visit, after: int) -> _Messages:
    """Without a narrow, an account gets only what was sent to it. Servers before 9.0 say "streams"."""
    path, operand = ("/api/v1/messages", "public") if visit.has_token else ("/json/messages", "web-public")
    for operator in ("channels", "streams"):
        narrow = json.dumps([{"operator": operator, "operand": operand}])
        url = visit.url(
            path, anchor=after, num_before=0, num_after=_BATCH, narrow=narrow, include_anchor="false"
        )
        answer = visit.client.get(url, allow=(400, 401) if operator == "channels" else ())
        if answer.status == 200:
            break
    # Servers before 6.0 ignore include_anchor.
    messages = {place: each for each in listed(answer, "messages") if (place := number(each, "id")) > after}
    is_newest = at(answer.body, "found_newest") is True
    if not messages and not is_newest:
        raise InputError(f"the pages of {path} have no end")
    last = max(messages, default=after)
    records = {key("message", place): entries_of(zulip, [message]) for place, message in messages.items()}
    if at(answer.body, "history_limited") is True:
        records |= note("limited", _LIMITED)
    covers = (
        (key("message", min(messages)), key("message", 2**63 if is_newest else last)) if messages else None
    )
    page = Page(records, covers=covers, reached=_day(messages[last]) if messages else None)
    return _Messages(page, {number(each, "sender_id") for each in messages.values()}, last, is_newest)


def _users(visit: Visit, senders: set[int]) -> Page:
    """Only this list says who is a bot. Senders that it lacks are noted too, so as not to ask again."""
    records: dict[str, list[Item]] = {key("user", each): [] for each in senders}
    answer = visit.client.get(visit.url("/api/v1/users"), allow=(400, 403, 404))
    if answer.status != 200:
        return Page(
            records | note("users", "its users cannot be listed, so bots are told by their names only")
        )
    for user in listed(answer, "members"):
        account = Account(text(user, "user_id"), text(user, "full_name"), user.get("is_bot") is True)
        address = text(user, "delivery_email") or text(user, "email") or ""
        is_real = address and not address.startswith(f"user{account.id}@")  # the placeholder of a hidden one
        addresses: list[Item] = [AccountAddress(account, address)] if is_real else []
        records[key("user", number(user, "user_id"))] = [account] if account.bot else addresses
    return Page(records | note("users", None))


def _day(message: Record) -> str | None:
    seconds = message.get("timestamp")
    return (
        f"up to {format_time(seconds * SECOND)[:10]}"
        if type(seconds) is int and 0 <= seconds < 2**35
        else None
    )


def _authorize(token: str, user: str | None) -> Mapping[str, str]:
    if not user and ":" not in token:
        raise InputError("an API key needs the address of its account: `user` in a config, else ZULIP_EMAIL")
    pair = f"{user}:{token}" if user else token
    return {"authorization": f"Basic {base64.b64encode(pair.encode()).decode()}"}


CONNECTOR = Connector(
    "zulip",
    whole_site,
    _authorize,
    pages,
    token="a bot's API key and address",
    token_variables=("ZULIP_API_KEY", "ZULIP_TOKEN"),
    user_variable="ZULIP_EMAIL",
    is_personal=True,
)
