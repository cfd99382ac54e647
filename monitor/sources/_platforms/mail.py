"""Mail: mbox files, pipermail archives and single messages.

List mail answers the author of its parent. Personal mail goes to those in To and Cc. Lists are areas.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import polars as pl

from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._mbox import Message, ends_between_headers, looks_like_mail, messages
from monitor.sources._identities import BOT_MARK
from monitor.sources._members._bots import why_bot
from monitor.sources._members._joining import Contact, Joins
from monitor.sources._platforms._platform import Platform
from monitor.sources._platforms._senders import author, contacts
from monitor.sources._records import NAMES, Addition, Collector, Content, Records, RereadError
from monitor.sources._times._dates import parse_date
from monitor.sources._times._time_format import TimeFormat
from monitor.sources._times._timing import timing_of

_SCHEMA = {
    **dict.fromkeys(("source", "name", "written", "id", "parent"), pl.String),
    **{"to": NAMES, "area": NAMES, "may_open": pl.Boolean},
}
_LIST_FIELDS = frozenset(("list-id", "list-post", "mailing-list", "x-mailing-list", "x-beenthere"))
_ID = re.compile(r"<([^<>]+)>")
_RELAY = r"^(no-?reply|do-?not-?reply|notifications?|jira|gitlab|github|git|bugzilla)([-+.][^@]*)?@"
_RELAYED_NAME = pl.col("name").str.replace(r" \(.*", "").replace("", None)  # as in `Ann Lee (Jira)`
_NAMED_ZONE = re.compile(r"\d:\d\d [A-Za-z][^-+\d]*$")
_ANSWER = re.compile(
    r"\s*(\[[^\]]{0,80}\]\s*)?(re|aw|sv)\s?:", re.IGNORECASE
)  # some mailers keep no other trace
_MANY_RECIPIENTS = 50


def read(source: str, files: Sequence[Glance], options: ReadOptions) -> list[Content]:
    found = (
        (f"{glance.file.name} line", message)
        for glance in files
        for message in messages(glance.file, options.encoding)
    )
    return [content(source, found, options)]


def content(source: str, mail: Iterable[tuple[str, Message]], options: ReadOptions) -> Content:
    """From messages and their places."""
    return _MailReader(options).content(source, mail)


class _MailReader:
    """What all the mail together decides: which senders relay, which recipients are lists, and who is who."""

    def __init__(self, options: ReadOptions) -> None:
        self._options, self._files = options, set[str]()

    def content(self, source: str, mail: Iterable[tuple[str, Message]]) -> Content:
        posts = self._collected(mail)
        self._relayed = _relayed_names(posts.frame)
        frame = _unrelayed(posts.frame, _relays(self._relayed))
        self._count, self._received = len(frame), _received(frame)
        self._lists = _lists(frame, _seeming_lists(self._received, frame["source"], self._count))
        self._timing = timing_of(posts, self._options, source, TimeFormat())
        records = self._timing.apply(Records(_addressed(frame, self._lists), posts.tally))
        self._senders = _senders(records.frame.with_columns(count=1))
        joins = self._joins()
        self._members = joins.members
        records = records.renamed(self._members, "source", "to").noting(*joins.notes)
        return Content(source, [records], other_names=joins.other_names, read_on=self._read_on)

    def _read_on(self, additions: Sequence[Addition]) -> Records:
        """New mail is taken on its own only if it leaves all those decisions as they are."""
        posts = self._collected(each for addition in additions for each in self._messages(addition))
        relays = _relays(self._relayed)
        self._relayed = pl.concat([self._relayed, _relayed_names(posts.frame)]).unique()
        frame = _unrelayed(posts.frame, relays)
        self._count += len(frame)
        self._received += _received(frame)
        records = self._timing.apply(Records(_addressed(frame, self._lists), posts.tally))
        senders = [self._senders, records.frame.with_columns(count=1)]
        self._senders = _senders(pl.concat(senders, how="diagonal_relaxed"))
        lists = _seeming_lists(self._received, self._senders["source"], self._count)
        if (_relays(self._relayed), lists, self._joins().members) != (relays, self._lists, self._members):
            raise RereadError
        return records.renamed(self._members, "source", "to")

    def _messages(self, addition: Addition) -> Iterator[tuple[str, Message]]:
        place, file = f"{addition.name} line", Input.of_bytes(addition.name, addition.gained)
        if addition.offset:
            is_mail = place in self._files and ends_between_headers(addition.end)
        else:
            is_mail = claims(Glance(file, self._options))
        if not (is_mail and ends_between_headers(addition.end + addition.gained)):
            raise RereadError
        found = messages(file, self._options.encoding, from_start=not addition.offset)
        return ((place, message) for message in found)

    def _collected(self, mail: Iterable[tuple[str, Message]]) -> Records:
        posts = Collector(_SCHEMA)
        for place, message in mail:
            self._files.add(place)
            posts.add(place, message.line, _post(message))
        return posts.records()

    def _joins(self) -> Joins:
        seen = self._senders.select("source", "name", "count").iter_rows()
        return Joins({Contact(address, name): count for address, name, count in seen}, self._options)


def _post(message: Message) -> tuple[object, ...]:
    fields = message.fields
    listed = not _LIST_FIELDS.isdisjoint(fields) or fields.get("precedence", "").strip().lower() == "list"
    to = (
        []
        if listed
        else [one.address for key in ("to", "cc", "bcc") for one in contacts(fields.get(key, ""))]
    )
    address, name = author(message) or (None, None)
    if address and (
        fields.get("auto-submitted", "no").strip().lower() != "no"
        or (name and why_bot(name) and not why_bot(address))
    ):
        address += BOT_MARK
    own = next(iter(_ids(fields.get("message-id", ""))), None)
    crowded = len(to) > _MANY_RECIPIENTS
    return (
        address,
        name,
        _date(message),
        own,
        _parent(fields),
        [] if crowded else to,
        _ids(fields.get("list-id", ""))[:1],
        not crowded and not _ANSWER.match(fields.get("subject", "")),
    )


def _date(message: Message) -> str | None:
    """A zone that is not known is taken as UTC, as RFC 5322 has it."""
    written = message.date
    if written and _NAMED_ZONE.search(written[:100]) and parse_date(written) is None:
        return re.sub(r"(?<=\d:\d\d) [A-Za-z].*", "", written)
    return written


def _parent(fields: Mapping[str, str]) -> str | None:
    """Old mailers write a sentence in In-Reply-To, which may end in the id, or hold an address or nothing."""
    reply, references = fields.get("in-reply-to", "").strip(), _ids(fields.get("references", ""))
    if reply.startswith("<") or len(reply.split()) == 1:
        return next(iter(_ids(reply)), None)
    return next(reversed(references or _ids(reply)), None)


def _ids(written: str) -> list[str]:
    return ["".join(found.split()) for found in _ID.findall(written)] or written.split()[:1]


def _senders(mail: pl.DataFrame) -> pl.DataFrame:
    """Each address and name with its `count` and first `time`, the earliest first."""
    contacts = mail.drop_nulls("source").group_by("source", pl.col("name").fill_null(""))
    return contacts.agg(pl.col("time").min(), pl.col("count").sum()).sort("time", "source", nulls_last=True)


def _relayed_names(mail: pl.DataFrame) -> pl.DataFrame:
    """The names under which the addresses of tools have written."""
    is_tool = pl.col("source").str.contains(_RELAY) & ~pl.col("source").str.ends_with(BOT_MARK)
    return mail.filter(is_tool).select("source", _RELAYED_NAME).unique()


def _relays(names: pl.DataFrame) -> list[str]:
    return sorted(set(names["source"].filter(names["source"].is_duplicated())))


def _unrelayed(mail: pl.DataFrame, relays: list[str]) -> pl.DataFrame:
    """Where a tool sends for several people from its own address, each is known by name."""
    relayed = pl.col("source").is_in(relays) & _RELAYED_NAME.is_not_null()
    return mail.with_columns(
        pl.when(relayed).then(_RELAYED_NAME).otherwise(column).alias(column) for column in ("source", "name")
    )


def _received(mail: pl.DataFrame) -> Counter[str]:
    recipients = mail["to"].list.unique().explode(empty_as_null=True).drop_nulls()
    return Counter(dict(recipients.value_counts().iter_rows()))


def _seeming_lists(received: Counter[str], senders: pl.Series, total: int) -> list[str]:
    """A list that does not mark its mail gets most of it, and never writes."""
    return sorted(to for to, count in received.items() if 2 * count > total and to not in senders)


def _lists(mail: pl.DataFrame, seeming: list[str]) -> list[str]:
    """Unlike someone's mailbox, a list also gets the answers of one member to another."""
    authors = mail.select(parent="id", asker="source").drop_nulls().unique("parent")
    answers = mail.join(authors, on="parent").filter(pl.col("asker") != pl.col("source"))
    return [to for to in seeming if answers["to"].list.contains(to).any()]


def _addressed(frame: pl.DataFrame, lists: list[str]) -> pl.DataFrame:
    """Gives each message either a parent or recipients."""
    to_list = pl.col("to").list.eval(pl.element().is_in(lists)).list.any()
    personal = (pl.col("to").list.len() > 0) & ~to_list
    return frame.with_columns(
        to=pl.when(personal).then("to"),
        parent=pl.when(~personal).then("parent"),
        opens=~personal & pl.col("may_open") & pl.col("parent").is_null() & pl.col("id").is_not_null(),
    )


def claims(glance: Glance) -> bool:
    return glance.document is None and looks_like_mail(glance.head)


PLATFORM = Platform("mbox", "mail", claims, read, needs=lambda glance: glance.options.format == "mbox")
