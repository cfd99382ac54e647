"""Which member a written name stands for. Names that are merely similar stay apart."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._lines import Text
from monitor.sources._tables._splitting import COMMENT, RowSplitter
from monitor.sources._tally import quoted

BOT_MARK = "[bot]"
"""GitHub's suffix. Readers add it to the names that their format marks as bots."""

_ADDRESS = re.compile(r"[^<>]*<([^<>\s@]+@[^<>\s@]+)>|([^<>\s@]+@[^<>\s@]+)")
_PADDING = " \t\r\n\0\xa0\u200b\u3000\ufeff"


class Identity:
    def __init__(self, options: ReadOptions) -> None:
        self.aliases = _read_aliases(options.aliases) if options.aliases else {}
        patterns = [_wildcards(pattern) for pattern in options.bots]
        if not options.keep_bots:
            patterns.append(r".*\[bot\](@.*)?")
        self._bot: Callable[[str], object] = re.compile("|".join(patterns) or "(?!)", re.I | re.S).fullmatch
        self._own_patterns = bool(options.bots)

    def member(self, written: str) -> str | None:
        """The member's name, which is empty if none was written. None for a bot."""
        if written.isalnum() and written.isascii() and not (self.aliases or self._own_patterns):
            return written
        name = "" if written == r"\N" else normal_name(written)  # as databases write a null
        member = self.aliases.get(name, name)
        return None if name and (self._bot(name) or self._bot(member)) else member


def normal_name(written: str) -> str:
    """The form in which a name is compared: trimmed, composed, and in lower case if it is an address."""
    name = unicodedata.normalize("NFC", written.strip(_PADDING))
    address = "@" in name and _ADDRESS.fullmatch(name)
    return (address[1] or address[2]).lower() if address else name


def _wildcards(pattern: str) -> str:
    """Only `*` and `?` are special, since brackets are common in the names of bots."""
    return re.sub(r"(\\\*)+", ".*", re.escape(pattern)).replace(r"\?", ".")


def _read_aliases(path: Path) -> dict[str, str]:
    """Each line lists the names of one member, the one to show first. Lines that share a name are joined."""
    lines = [line for _, line in Text(Input.of_file(path), None).lines()]
    listed = "\n".join(line for line in lines if not COMMENT.match(line))
    separator = max(",;\t", key=listed.count)
    groups: dict[str, list[str]] = {}
    reverse = False
    for index, cells in RowSplitter(str(path), lines, separator, 1).rows():
        if not lines[index].strip(" \t,;") or COMMENT.match(lines[index]):
            continue
        names = [name for name in map(normal_name, cells or ()) if name]
        if len(names) < 2:
            raise InputError(
                f"{path} line {index + 1}: {quoted(lines[index])} is not a member and its aliases, "
                "with commas between them"
            )
        if not groups and {"alias", "aliases"} & set(map(str.lower, names)):
            reverse = names[0].lower() == "alias"
            continue
        names = names[::-1] if reverse else names
        joined = list(dict.fromkeys(other for name in names for other in groups.get(name, [name])))
        groups |= dict.fromkeys(joined, joined)
    return {name: group[0] for name, group in groups.items()}
