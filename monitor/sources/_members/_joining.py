"""Finding the addresses of one person, in git and mail.

Two addresses are joined when they are one GitHub account, or when both mostly go by the same full name.
Since each address counts under one name only, a shared one never makes a bridge between two people.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from monitor._options import ReadOptions
from monitor.sources._identities import OtherName
from monitor.sources._members._bots import why_bot
from monitor.sources._members._identity import Identity
from monitor.sources._members._spelling import normal_name

_NOREPLY = re.compile(r"(?:(\d+)\+)?([^@]+)@users\.noreply\.github\.com")
_WORD = re.compile(r"[^\s.,()]{2,}")
_EAST_ASIAN = re.compile(r"[\u4e00-\u9fff\uac00-\ud7a3]{3,}")
"""Full names that are written as one word. Two characters may be a given name alone."""
_GENERIC_WORDS = frozenset(
    """
    account admin administrator anonymous author build committee contributors debian default deploy developer
    developers doe ec2-user example first firstname full git github gitlab guest info localhost maintainers
    name nobody none noreply no-reply owner root service support system team test ubuntu unknown user
    username vagrant you your
    """.split()
)
_GENERIC_MAILBOXES = ("root", "none", "nobody", "noreply", "no-reply", "unknown", "user", "you", "ubuntu")


class Contact(NamedTuple):
    address: str
    """Or the name again, where there is no address."""
    name: str


class Joins:
    """`seen` says how often each contact occurs, the earliest first. A member goes by their earliest address.

    `trailers` pairs the author of a commit with each of its co-authors.
    """

    def __init__(
        self,
        seen: Mapping[Contact, int],
        options: ReadOptions,
        trailers: Iterable[tuple[Contact, Contact]] = (),
    ) -> None:
        self._identity = identity = Identity(options)
        addresses = dict.fromkeys(contact.address for contact in seen)
        people = [each for each in addresses if is_personal(each) and identity.member(each)]
        people = [] if options.keep_apart else sorted(people, key=lambda address: "@" not in address)
        self._rank = {address: rank for rank, address in enumerate(people)}
        self._towards: dict[str, str] = {}
        self._why: dict[str, str] = {}
        self._alias = {each: identity.aliases[each] for each in people if each in identity.aliases}
        for why, groups in (
            ("the same GitHub account", _accounts(people)),
            ("the same full name", _namesakes(seen)),
            ("a commit's author, named again in its trailer", _own_trailers(trailers)),
        ):
            for group in groups:
                known = [address for address in group if address in self._rank]
                for other in known[1:]:
                    self._join(known[0], other, why)

    @property
    def members(self) -> dict[str, str]:
        """For each address that was joined to another."""
        return {address: self._first(address) for address in self._towards}

    @property
    def other_names(self) -> list[OtherName]:
        return [
            OtherName(normal_name(member), normal_name(address), self._why[address])
            for address, member in self.members.items()
        ]

    @property
    def notes(self) -> tuple[str, ...]:
        if not self._towards:
            return ()
        return (
            f"addresses joined to another of the same person: {len(self._towards):,}; "
            "`nop-monitor members` lists them, and --keep-apart turns this off",
        )

    def _first(self, address: str) -> str:
        while address in self._towards:
            address = self._towards[address]
        return address

    def _join(self, one: str, other: str, why: str) -> None:
        first, later = sorted((self._first(one), self._first(other)), key=self._rank.__getitem__)
        given = {self._alias[each] for each in (first, later) if each in self._alias}
        if first == later or len(given) > 1:  # the alias file says that they are two people
            return
        self._towards[later], self._why[later] = first, why
        if given:
            self._alias[first] = given.pop()


def is_personal(address: str) -> bool:
    mailbox, at, _ = address.partition("@")
    return not (at and mailbox in _GENERIC_MAILBOXES) and not why_bot(address)


def _accounts(addresses: Iterable[str]) -> Iterator[list[str]]:
    """A login may be given up and taken by someone else, so it joins only where it has had one id."""
    by_id, by_login = defaultdict(list), defaultdict(list)
    ids = defaultdict(set)
    for found in filter(None, map(_NOREPLY.fullmatch, addresses)):
        by_login[found[2]].append(found[0])
        if found[1]:
            by_id[found[1]].append(found[0])
            ids[found[2]].add(found[1])
    yield from by_id.values()
    yield from (group for login, group in by_login.items() if len(ids[login]) <= 1)


def _namesakes(seen: Mapping[Contact, int]) -> Iterable[list[str]]:
    names: dict[str, Counter[str]] = defaultdict(Counter)
    for contact, count in seen.items():
        name = _folded(contact.name)
        if _is_full(name) and "@" not in name and not is_generic(name):
            names[contact.address][name] += count
    groups = defaultdict(list)
    for address, counts in names.items():
        [(name, count)] = counts.most_common(1)
        if 2 * count > counts.total():
            groups[name].append(address)
    return groups.values()


def _own_trailers(trailers: Iterable[tuple[Contact, Contact]]) -> Iterator[list[str]]:
    """GitHub signs a squashed branch with the account, and lists its commits' address as a co-author."""
    for author, coauthor in trailers:
        if _handles(author) & _handles(coauthor):
            yield [author.address, coauthor.address]


def _handles(contact: Contact) -> set[str]:
    account = _NOREPLY.fullmatch(contact.address)
    names = (_folded(contact.name), account[2] if account else "")
    return {name for name in names if name and not is_generic(name)}


def _folded(name: str) -> str:
    return " ".join(normal_name(name).casefold().split())


def _is_full(name: str) -> bool:
    return len(_WORD.findall(name)) > 1 or bool(_EAST_ASIAN.fullmatch(name.replace(" ", "")))


def is_generic(name: str) -> bool:
    return not _GENERIC_WORDS.isdisjoint(_WORD.findall(name))
