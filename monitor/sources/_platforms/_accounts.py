"""Which member each account is, and under what name."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from monitor.sources._identities import BOT_MARK, EARLIER_NAME, OtherName
from monitor.sources._members._spelling import normal_name
from monitor.sources._platforms._post import Account, Named


def name_members(met: Sequence[Named]) -> tuple[dict[Named, str | None], list[OtherName]]:
    """For accounts and mentions in order of their last use. A mention of no one known gives None.

    Where several ids go by one name, each is shown as `Alex (user1)`.
    """
    accounts = {each: _tidied(each) for each in met if isinstance(each, Account)}
    ids_of: dict[str | None, set[str]] = defaultdict(set)
    for account in accounts.values():
        if account.id and account.name:
            ids_of[account.name].add(account.id)
    groups: dict[Account, list[Account]] = defaultdict(list)
    for written, account in accounts.items():
        ids = {account.id} if account.id else ids_of[account.name]
        groups[Account(id=min(ids)) if len(ids) == 1 else Account(name=account.name)].append(written)

    names = {key: [name for one in group if (name := accounts[one].name)] for key, group in groups.items()}
    latest = {key: (names[key] or [key.id or ""])[-1] for key in groups}
    bearers = Counter(latest.values())
    members: dict[Named, str | None] = {}
    others, known = [], defaultdict(set)
    for key, group in groups.items():
        name = latest[key]
        member = f"{name} ({key.id})" if key.id and bearers[name] > 1 else name
        if any(account.bot for account in group) and not member.endswith(BOT_MARK):
            member += BOT_MARK
        members |= dict.fromkeys(group, member or None)
        for other in dict.fromkeys(filter(None, (key.id, *names[key]))):
            known[other.casefold()].add(member)
            if other == name != member:
                others.append(OtherName(member, other, "the name of its account", joined=False))
            elif other not in bearers:  # or it is someone else's now
                why = "the id of its account" if other == key.id else EARLIER_NAME
                others.append(OtherName(member, other, why, joined=other != key.id))
    for mention in met:
        if isinstance(mention, str):
            meant = known[_tidy(mention).casefold()]
            members[mention] = min(meant) if len(meant) == 1 else None
    return members, others


def _tidied(account: Account) -> Account:
    return Account(_tidy(account.id or "") or None, _tidy(account.name or "") or None, account.bot)


def _tidy(name: str) -> str:
    return normal_name(name.encode(errors="backslashreplace").decode())
