"""IRC logs of Supybot, Limnoria, irssi, ZNC and WeeChat.

A line that begins with a nick and a colon or comma answers that member, which is IRC's reply link.
Channels are areas.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._platforms._collection import Collection
from monitor.sources._platforms._platform import Platform
from monitor.sources._platforms._post import Account, Entry, Post, Skip
from monitor.sources._records import Content

_NICK = r"[~&@%+ ]?(?P<nick>[\w\[\]\\`^{}|][-\w\[\]\\`^{}|./]{0,40})"
_STAMP = re.compile(
    r"\[?(?:(?P<date>\d{4}-\d\d-\d\d)[T ])?"
    r"(?P<time>\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[-+]\d\d:?\d\d)?)\]?(?P<rest>\s.*)"
)
_SAID = re.compile(rf"\s+<{_NICK}>(?:\s(?P<text>.*)|$)")
_ACTED = re.compile(rf"\s+\*\s{_NICK}\s(?P<text>.*)")
_TABBED = re.compile(rf"\t{_NICK}\t(?P<text>.*)")  # WeeChat
_ADDRESSED = re.compile(rf"{_NICK}[:,](?:\s|$)")
_NEW_DAY = re.compile(r"--- (?:Log opened|Day changed) \w+ (\w+ \d+) (?:[\d:]+ )?(\d{4})")
_DAY_IN_NAME = re.compile(r"[-_./]?((?:19|20)\d\d)[-_./]?([01]\d)[-_./]?([0-3]\d)(?!\d)")


def claims(glance: Glance) -> bool:
    if glance.options.columns or glance.document is not None:
        return False
    lines = [found["rest"] for found in map(_STAMP.match, glance.lines) if found]
    if 2 * len(lines) < len(glance.lines):
        return False
    if any(
        _SAID.match(line) or line.startswith(("\t-->\t", "\t<--\t", " -!- ", "  *** ", " *** "))
        for line in lines
    ):
        return True
    # Times, nicks and text between tabs could be a table of pairs, but for the text.
    said = [found["text"] for found in map(_TABBED.match, lines) if found and "\t" not in found["text"]]
    sentences = {each for each in said if each.count(" ") > 1 and not each.istitle()}
    return glance.file.base.endswith(".weechatlog") or 2 * len(sentences) > len(lines)


def read(source: str, files: Sequence[Glance], options: ReadOptions) -> list[Content]:
    posts = Collection()
    for glance in files:
        name = glance.file.name
        days = _DAY_IN_NAME.findall(name)
        path = PurePath(_DAY_IN_NAME.sub(lambda day: "/" * ("/" in day[0]), name))
        channel = path.name.removesuffix(".gz").rpartition(".")[0] or path.parent.name or path.name
        for number, entry in entries(glance.text().lines(), channel, "-".join(days[-1]) if days else None):
            if isinstance(entry, Post) and entry.time is None:
                raise InputError(
                    f"{name} is an IRC log without dates; put the day in its name, as in 2024-03-01.log"
                )
            posts.add(f"{name} line", number, [entry])
    return [posts.content(source, options)]


def entries(lines: Iterable[tuple[int, str]], channel: str, day: str | None) -> Iterator[tuple[int, Entry]]:
    """Each with its line. `day` holds until a line gives another."""
    for number, line in lines:
        if new_day := _NEW_DAY.match(line):
            day = " ".join(new_day.groups())
        if fingerprint := _STAMP.match(line):
            day = fingerprint["date"] or day
            spoken = (
                _SAID.match(fingerprint["rest"])
                or _ACTED.match(fingerprint["rest"])
                or _TABBED.match(fingerprint["rest"])
            )
            time = day and f"{day} {fingerprint['time']}"
            yield number, post(spoken["nick"], time, spoken["text"] or "", channel) if spoken else Skip()
        elif line.strip():
            yield (
                number,
                Skip()
                if line.startswith(("---", "***"))
                else Skip("malformed", "does not begin with a time"),
            )


def post(nick: str, time: str | None, said: str, channel: str) -> Post:
    addressed = _ADDRESSED.match(said)
    author = Account(nick.lower(), nick)  # nicks are the same in any case
    return Post(
        author, time, addressee=addressed["nick"] if addressed else None, channel=channel, areas=[channel]
    )


PLATFORM = Platform("irc", "IRC", claims, read)
