"""Finding one person in several sources, by login, by address and by the user's aliases."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from monitor.sources._identities import EARLIER_NAME, OtherName
from monitor.sources._members._joining import is_generic, is_personal

_LOGINS = (
    re.compile(r"(?!\d+$)([^\s@]+)"),
    re.compile(r"(?:\d+\+)?([^@]+)@users\.noreply\.github\.com"),
    re.compile(r"\d+-([^@]+)@users\.noreply\.gitlab\.com"),
    re.compile(r"@([^:]+):.+"),  # Matrix
)


class Membership(NamedTuple):
    """Who is in one source."""

    members: Collection[str]
    other_names: Sequence[OtherName]


def join_across(
    sources: Sequence[Membership], aliases: Mapping[str, str], *, keep_apart: bool = False
) -> list[OtherName]:
    """Each name that is to give way to another: to the alias file's first, else to the earliest source's.

    Equal names are one member as they are. With `keep_apart`, only aliases join.
    """
    rank: dict[str, int] = {}
    for name in (*aliases.values(), *(name for source in sources for name in sorted(source.members))):
        rank.setdefault(name, len(rank))
    shown = set(aliases.values())
    towards: dict[str, str] = {}
    why: dict[str, str] = {}

    def first(name: str) -> str:
        while name in towards:
            name = towards[name]
        return name

    for reason, group in _groups(sources, aliases, keep_apart):
        for other in group[1:]:
            kept, joined = sorted((first(group[0]), first(other)), key=rank.__getitem__)
            if kept != joined and joined not in shown:  # else the alias file says that they are two people
                towards[joined], why[joined] = kept, reason
    return [OtherName(first(name), name, why[name]) for name in towards]


def _groups(
    sources: Sequence[Membership], aliases: Mapping[str, str], keep_apart: bool
) -> Iterator[tuple[str, list[str]]]:
    bearers: dict[tuple[str, str], list[str]] = defaultdict(list)
    for source in sources:
        own: dict[tuple[str, str], set[str]] = defaultdict(set)
        names = [OtherName(member, member, "") for member in sorted(source.members)]
        for member, name, why, _ in (
            *names,
            *(each for each in source.other_names if each.member in source.members),
        ):
            if name in aliases and not (name.isdigit() and name != member):  # each platform has its own ids
                yield "in the alias file", [aliases[name], member]
            if not keep_apart and why != EARLIER_NAME:  # which may be someone else's by now
                for sign in _signs(name):
                    own[sign].add(member)
        for sign, members in own.items():
            if len(members) == 1:  # else it cannot tell them apart
                bearers[sign] += members
    for (kind, _), group in bearers.items():
        yield f"the same {kind} in another source", group


def _signs(name: str) -> Iterator[tuple[str, str]]:
    if "@" in name[1:] and is_personal(name):
        yield "address", name
    for pattern in _LOGINS:
        if (found := pattern.fullmatch(name)) and not is_generic(login := found[1].casefold()):
            yield "login", login
