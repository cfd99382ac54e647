"""WhatsApp's export of a chat, from Android or iOS. It has no reply links. A group is an area."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._platforms._collection import Collection
from monitor.sources._platforms._platform import Platform
from monitor.sources._platforms._post import Account, Entry, Named, Post, Skip
from monitor.sources._records import Content

_INVISIBLE = dict.fromkeys(map(ord, "\u200e\u200f\u202a\u202b\u202c\u202d\u202e\ufeff"))
_LINE = re.compile(
    r"(?P<bracket>\[)?(?P<date>\d{1,4}[-/.] ?\d\d?[-/.] ?\d{1,4})\.?[,\u060c]?\s(?P<before>[^\d\[\]]{0,12})"
    r"(?P<time>\d\d?[:.]\d\d(?:[:.]\d\d)?)(?P<after>[^\d\[\]-]{0,18}?)"
    r"(?(bracket)\]|(?:\s[-\u2013]|:))\s(?P<rest>.*)"
)
_SPOKEN = re.compile(r'(?:~\s)?([^:"\u201c\u201e\u00ab]{1,60}):(?:\s(.*)|$)')
_MENTION = re.compile(r"@\u2068(?:~\s)?([^\u2068\u2069]{1,60})\u2069|@(\d{7,15})\b")
_ENCRYPTION = re.compile(r"Messages (and calls|(you send )?to this \w+( and calls)?) are .{0,20}end-to-end")
"""The notice with which a chat begins. It may be signed with the group's name."""
_HALVES = {
    **dict.fromkeys(("am", "vorm", "上午", "凌晨", "清晨", "早上", "오전", "午前", "ص"), " am"),
    **dict.fromkeys(("pm", "nachm", "abends", "下午", "中午", "傍晚", "晚上", "오후", "午後", "م"), " pm"),
}


def claims(glance: Glance) -> bool:
    if glance.options.columns or glance.document is not None:
        return False
    found = [_LINE.match(line.translate(_INVISIBLE)) for line in glance.lines]
    return any(found[:5]) and any(each and _SPOKEN.match(each["rest"]) for each in found)


def read(source: str, files: Sequence[Glance], options: ReadOptions) -> list[Content]:
    posts = Collection()
    for glance in files:
        path = PurePath(glance.file.name)
        chat = path.parent.name.removesuffix(".zip") if path.stem == "_chat" else path.stem
        found = list(entries(glance.text().lines(), chat or path.stem))
        # A chat of two is named after one of them.
        is_group = len({entry.author for _, entry in found if isinstance(entry, Post)}) > 2
        for number, entry in found:
            in_area = entry._replace(areas=[entry.channel]) if is_group and isinstance(entry, Post) else entry
            posts.add(f"{glance.file.name} line", number, [in_area])
    return [posts.content(source, options)]


def entries(lines: Iterable[tuple[int, str]], chat: str) -> Iterator[tuple[int, Entry]]:
    """Each with its line. A line without a date goes on with the message before it."""
    named: list[Named] = []
    for number, line in lines:
        visible = line if line.isascii() else line.translate(_INVISIBLE)
        if found := _LINE.match(visible):
            named, spoken = [], _SPOKEN.match(found["rest"])
            # On iOS a notice has a sender too, and a mark before its text. Media have one before the date.
            is_marked = found["bracket"] and ": \u200e" in line and not line.startswith("\u200e")
            if not spoken or is_marked or _ENCRYPTION.match(spoken[2] or ""):
                yield number, Skip()
            else:
                yield number, Post(_account(spoken[1]), _time(found), channel=chat, to=named)
        named += [name or phone for name, phone in _MENTION.findall(visible)]


def _account(sender: str) -> Account:
    """Whoever is not among the exporter's contacts goes by their number, and is mentioned by its digits."""
    is_phone = re.fullmatch(r"\+[\d\s()\u2011-]+", sender)
    return Account(re.sub(r"\D", "", sender) if is_phone else None, sender)


def _time(found: re.Match[str]) -> str:
    half = re.sub(r"[\s.]", "", found["before"] + found["after"]).lower()
    written = f"{found['date'].replace(' ', '')} {found['time'].replace('.', ':')}{_HALVES.get(half, '')}"
    return written if written.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), written)


PLATFORM = Platform("whatsapp", "WhatsApp", claims, read)
