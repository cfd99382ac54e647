"""What a mirror holds of each record, and its stored form. There is no field for what anyone wrote."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from monitor.sources._digest import digest
from monitor.sources._platforms._post import Account, Entry, Named, Post, Skip


class AccountAddress(NamedTuple):
    """A mail address that the platform knows to be an account's."""

    account: Account
    address: str


class Note(NamedTuple):
    """Something for the user to know about the source as a whole."""

    text: str


Item = Entry | AccountAddress | Note

_KINDS = {kind.__name__: kind for kind in (Account, AccountAddress, Note, Post, Skip)}
LAYOUT = digest([(name, kind._fields) for name, kind in _KINDS.items()])
"""A mirror of another layout is fetched anew."""


def dump(items: Sequence[Item]) -> bytes:
    return json.dumps(_plain(items), separators=(",", ":")).encode()


def load(stored: bytes) -> list[Item]:
    items: list[Item] = _DECODER.decode(stored.decode())
    return items


def names_in(items: Sequence[Item]) -> Iterator[str]:
    for item in items:
        match item:
            case Post():
                named = [item.author, item.addressee, *item.to]
            case AccountAddress():
                named = [item.account, item.address]
            case _:
                named = [item] if isinstance(item, Account) else []
        yield from filter(None, map(_name, named))


def without(items: Sequence[Item], is_erased: Callable[[str], bool]) -> list[Item]:
    """The posts of the erased stay, as those of a deleted account do."""

    def kept(named: Named | None) -> Any:
        return None if is_erased(_name(named) or "") else named

    return [
        item._replace(
            author=kept(item.author), addressee=kept(item.addressee), to=list(filter(kept, item.to))
        )
        if isinstance(item, Post)
        else item
        for item in items
        if isinstance(item, Post) or not any(map(is_erased, names_in([item])))
    ]


def _name(named: Named | None) -> str | None:
    return named.name if isinstance(named, Account) else named


def _plain(value: Any) -> Any:
    if type(value).__name__ in _KINDS:
        return {type(value).__name__: list(map(_plain, value))}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value


def _typed(stored: dict[str, Any]) -> Any:
    [(kind, values)] = stored.items()
    return _KINDS[kind](*values)


_DECODER = json.JSONDecoder(object_hook=_typed)
