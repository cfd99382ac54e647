"""What `init` finds when it looks at the sources that a user has named."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from monitor._errors import InputError
from monitor._times import format_time
from monitor.sources import (
    Place,
    ReadOptions,
    Remote,
    parse_place,
    probe,
    read,
    recognise,
    require_use_of_url,
    token_variable,
)

_WEB_ADDRESS = re.compile(r"https?://[^@/]+(/.*)?|(\w[\w-]*\.)+(com|org|net|io|dev|chat|to)(/\S*)?", re.I)
_SLOW = (
    ", but without a token GitHub allows 60 requests an hour, and each pull request takes one. "
    "For a quicker first load, add `token: {env: GITHUB_TOKEN}` to that source"
)


@dataclass(frozen=True)
class FirstLook:
    place: Place
    summary: str
    """For the user."""
    usable: bool = True
    last: int | None = None
    """The time of a local source's newest row."""


def look_at(written: Sequence[str], options: ReadOptions) -> list[FirstLook]:
    """Raises `InputError` for a source that gives nothing. Part of what an address stands for may fail."""
    looks: dict[object, FirstLook] = {}
    for each in written:
        if each == "-":
            raise InputError("standard input cannot be watched; give a file")
        found = [_look(place) for place in _places(each, options)]
        if not any(look.usable for look in found):
            raise InputError(found[-1].summary)
        for look in found:
            where = look.place.where
            key = where.identity if isinstance(where, Remote) else where
            if key not in looks or not looks[key].usable:
                looks[key] = look
    require_use_of_url([look.place for look in looks.values()], options)
    return list(looks.values())


def _places(written: str, options: ReadOptions) -> list[Place]:
    if _WEB_ADDRESS.fullmatch(written) and not os.path.lexists(written):
        return [Place(each, replace(options, url=each.url)) for each in recognise(written, options.url)]
    return [parse_place(written, options)]


def _look(place: Place) -> FirstLook:
    where = place.where
    if not isinstance(where, Remote):
        log = read(str(where), place.options)
        if not log.timed:
            raise InputError(f"{where} has no times, so there is nothing to watch; see --columns")
        span = f"from {format_time(log.traces.first)[:10]} to {format_time(log.traces.last)[:10]}"
        return FirstLook(place, f"{where}: {log.tally.rows:,} rows, {span}", last=log.traces.last)
    if where.kind == "git" and where.address != where.name:
        raise InputError(
            f"{where.name}: leave its password out of the address, and add a `token` to the config"
        )
    try:
        probe(where)
    except InputError as error:
        withheld = None if where.token or where.kind == "git" else token_variable(where.kind)
        hint = f". To send it {withheld}, name it as {where.name}" if withheld else ""
        return FirstLook(place, f"{error}{hint}", usable=False)
    return FirstLook(
        place, f"{where.name} can be read" + (_SLOW if (where.kind, where.token) == ("github", None) else "")
    )
