"""Which member a written name stands for. Names that are merely similar stay apart."""

import re
from collections.abc import Iterable

from monitor._options import ReadOptions
from monitor.sources._identities import OtherName
from monitor.sources._members._aliases import read_aliases
from monitor.sources._members._bots import why_bot
from monitor.sources._members._spelling import normal_name, trimmed_name


class Identity:
    """Applies the user's aliases and leaves out bots, and remembers where it did."""

    def __init__(self, options: ReadOptions) -> None:
        self.aliases = read_aliases(options.aliases) if options.aliases else {}
        self.bots: dict[str, str] = {}
        self._keep_bots = options.keep_bots
        self._pattern = (
            re.compile("|".join(map(_wildcards, options.bots)), re.I | re.S) if options.bots else None
        )
        self._introduced: dict[str, list[OtherName]] = {}
        self._other_names: dict[OtherName, None] = {}

    @property
    def other_names(self) -> tuple[OtherName, ...]:
        """Of the members met so far."""
        return tuple(self._other_names)

    def introduce(self, others: Iterable[OtherName]) -> None:
        """An alias or a pattern that was given for one of these names then holds for its member."""
        for other in others:
            self._introduced.setdefault(other.member, []).append(other)

    def member(self, written: str) -> str | None:
        """The member's name, which is empty if none was written. None for a bot."""
        if (
            written.isalnum()
            and written.isascii()
            and not (self.aliases or self._pattern or self._introduced)
        ):
            return written if self._keep_bots or not self._is_bot(written, written, ()) else None
        name = "" if written == r"\N" else normal_name(written)  # as databases write a null
        if not name:
            return ""
        others = self._introduced.get(name, [])
        names = [name, *(other.name for other in others)]
        member = next((self.aliases[each] for each in names if each in self.aliases), name)
        if self._is_bot(name, member, names):
            return None
        found = [*others, OtherName(member, name, "in the alias file")]
        if not written.isascii() and (spaced := trimmed_name(written)) != name:
            found.append(OtherName(member, spaced, "the same but for a no-break space"))
        self._other_names |= {each._replace(member=member): None for each in found if each.name != member}
        return member

    def _is_bot(self, name: str, member: str, names: Iterable[str]) -> bool:
        why = None if self._keep_bots else why_bot(name) or (why_bot(member) if member != name else None)
        if not why and self._pattern and any(map(self._pattern.fullmatch, (member, *names))):
            why = "matches --bot"
        if why:
            self.bots[name] = why
        return bool(why)


def _wildcards(pattern: str) -> str:
    """Only `*` and `?` are special, since brackets are common in the names of bots."""
    return re.sub(r"(\\\*)+", ".*", re.escape(pattern)).replace(r"\?", ".")
