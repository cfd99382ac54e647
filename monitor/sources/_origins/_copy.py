"""The local copy of a remote source as the origin of a log."""

from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor._times import FOREVER
from monitor.sources._bytes._git import git_lines
from monitor.sources._bytes._inputs import EmptyError
from monitor.sources._connectors._items import AccountAddress, Item, Note
from monitor.sources._connectors._remote import GIT, Copies, Remote
from monitor.sources._digest import digest
from monitor.sources._identities import OtherName
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._members._spelling import normal_name
from monitor.sources._origin import Part
from monitor.sources._origins._repository import Repository
from monitor.sources._platforms._collection import Collection
from monitor.sources._platforms._post import Account
from monitor.sources._records import Content
from monitor.sources._tally import Tally


class Copy:
    """It must have been fetched to its end."""

    def __init__(self, remote: Remote, copies: Copies, options: ReadOptions) -> None:
        self.name, self.options = remote.name, options
        self._remote, self._copies = remote, copies

    def fingerprint(self) -> str:
        if self._remote.kind == GIT:
            return self._clone().fingerprint()
        with self._remote.named(), self._copies.mirror(self._remote) as mirror:
            return mirror.revision

    def parts(self) -> nullcontext[list[Part]]:
        return nullcontext([Part(self.name, "whole", lambda: None)])

    def rotated(self) -> nullcontext[list[Part]]:
        return nullcontext([])

    def gather(self, gathering: Gathering) -> Log:
        if self._remote.kind == GIT:
            path = str(self._copies.path(self._remote))
            if git_lines(path, "ls-tree", "--name-only", "HEAD") in (["m"], ["d"]):
                raise InputError(f"{self.name} is a public-inbox archive; clone it, and give its folder")
            log = self._clone().gather(gathering)
        else:
            with self._remote.named(), self._copies.mirror(self._remote) as mirror:
                content = _content(self.name, mirror.records(), self.options)
            log = gathering.log([content])
        gathering.whole_since = {
            digest(self._remote.identity): log.traces.first if len(log.traces) else FOREVER
        }
        gathering.post_times = gathering.post_times[:0]
        return log

    def _clone(self) -> Repository:
        return Repository(
            str(self._copies.path(self._remote)), replace(self.options, format="git"), self.name
        )


def _content(name: str, records: Iterable[tuple[str, list[Item]]], options: ReadOptions) -> Content:
    posts, number = Collection(), 1
    addresses: dict[AccountAddress, None] = {}
    for _, items in records:
        for item in items:
            if isinstance(item, Note):
                posts.lost += Tally(notes=(f"{name}: {item.text}",))
            elif isinstance(item, AccountAddress):
                addresses[item] = None
            elif isinstance(item, Account):
                posts.meet(item)
            else:
                number = posts.add(f"{name} record", number, [item])
    if number == 1:
        raise EmptyError("it holds no posts")
    content = posts.content(name, options)
    bearers = {other.name: other.member for other in content.other_names}
    known = (
        OtherName(member, normal_name(address), "the address of its account", joined=False)
        for account, address in addresses
        if (member := bearers.get(account.id or ""))
    )
    return replace(content, other_names=[*content.other_names, *known])
