"""Several sources as the origin of one log."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext

import numpy as np

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.graph import Contributions, Interactions
from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._digest import digest
from monitor.sources._identities import Identities, OtherName
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._members._across import Membership, join_across
from monitor.sources._members._identity import Identity
from monitor.sources._origin import Origin, Part
from monitor.sources._tally import Tally

_JOINED = "names joined to one in another source: {:,}; `nop-monitor members` lists them"
_SAME_PERSON = "a pair holds two names of one member"


class SeveralSources:
    """Each source is read with its own options, but aliases and `keep_apart` hold across all."""

    def __init__(self, origins: Sequence[Origin]) -> None:
        self.origins, self.options = origins, ReadOptions()
        self.name = " + ".join(origin.name for origin in origins)

    def fingerprint(self) -> str:
        return digest([origin.fingerprint() for origin in self.origins])

    def parts(self) -> nullcontext[list[Part]]:
        return nullcontext([Part(self.name, "whole", lambda: None)])

    def rotated(self) -> nullcontext[list[Part]]:
        return nullcontext([])

    def gather(self, gathering: Gathering) -> Log:
        logs, notes = [], []
        for origin in self.origins:
            own = Gathering(origin.name, origin.options)
            try:
                logs.append(log := origin.gather(own))
            except EmptyError:
                notes.append(f"{origin.name} holds nothing")
                continue
            except InputError as error:
                raise error if origin.name in str(error) else InputError(f"{origin.name}: {error}") from None
            if not log.timed or log.window:
                raise InputError(f"{origin.name} is a graph or a series of them, and so no part of a log")
            gathering.post_times = np.append(gathering.post_times, own.perishable_times(log))
            gathering.whole_since |= own.whole_since
        if not logs:
            raise EmptyError(f"{self.name}: none of them holds a record")
        aliases = {
            name: member for each in self.origins for name, member in Identity(each.options).aliases.items()
        }
        keep_apart = any(origin.options.keep_apart for origin in self.origins)
        joins = join_across(list(map(_membership, logs)), aliases, keep_apart=keep_apart)
        return _merged(self.name, logs, joins, Tally(notes=tuple(notes)))


def _membership(log: Log) -> Membership:
    return Membership({*log.interactions.names, *log.contributions.names}, log.identities.other_names)


def _merged(name: str, logs: Sequence[Log], joins: Sequence[OtherName], tally: Tally) -> Log:
    members = {join.name: join.member for join in joins}
    interactions, loops = [], 0
    for log in logs:
        pairs = log.interactions
        names = np.array(_renamed(pairs.names, members), object)
        loops += int(np.count_nonzero(names[pairs.source] == names[pairs.target]))
        interactions.append(
            Interactions.from_columns(names, pairs.source, pairs.target, pairs.time, directed=pairs.directed)
        )
        tally += log.tally
    if loops:
        tally += Tally(candidates=-loops, skipped={"self": loops}, examples={"self": _SAME_PERSON})
    if joins:
        tally += Tally(notes=(_JOINED.format(len(joins)),))
    contributions = _contributions([log.contributions for log in logs], members)
    identities = _identities([log.identities for log in logs], joins, members)
    return Log(
        name, Interactions.merge(interactions), tally, contributions=contributions, identities=identities
    )


def _contributions(parts: Sequence[Contributions], members: Mapping[str, str]) -> Contributions:
    member_starts = np.cumsum([0, *(len(part.names) for part in parts)])
    area_starts = np.cumsum([0, *(len(part.areas) for part in parts)])
    return Contributions.from_columns(
        [name for part in parts for name in _renamed(part.names, members)],
        np.concatenate([part.areas for part in parts]),
        member=np.concatenate([part.member + member_starts[index] for index, part in enumerate(parts)]),
        area=np.concatenate([part.area + area_starts[index] for index, part in enumerate(parts)]),
        thread=np.concatenate([part.thread for part in parts]),
        opens=np.concatenate([part.opens for part in parts]),
        time=np.concatenate([part.time for part in parts]),
    )


def _identities(
    parts: Sequence[Identities], joins: Sequence[OtherName], members: Mapping[str, str]
) -> Identities:
    """Without the ids of accounts, since one number means another person on each platform."""
    others = [
        each._replace(member=members.get(each.member, each.member))
        for part in parts
        for each in part.other_names
    ]
    others = [
        each for each in others if each.name != each.member and (each.joined or not each.name.isdigit())
    ]
    return Identities(
        tuple(dict.fromkeys((*joins, *others))),
        {name: why for part in parts for name, why in part.bots.items()},
        {members.get(name, name): why for part in parts for name, why in part.suspects.items()},
    )


def _renamed(names: Iterable[str], members: Mapping[str, str]) -> list[str]:
    return [members.get(name, name) for name in names]
