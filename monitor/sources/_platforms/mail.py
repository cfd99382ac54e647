"""Mail: mbox files, pipermail archives and single messages.

List mail answers the author of its parent. Personal mail goes to those in To and Cc. Lists are areas.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._mbox import Message, looks_like_mail, messages
from monitor.sources._identities import BOT_MARK
from monitor.sources._members._bots import why_bot
from monitor.sources._members._joining import Contact, Joins
from monitor.sources._platforms._platform import Platform
from monitor.sources._platforms._senders import author, contacts
from monitor.sources._records import NAMES, Collector, Content, Records
from monitor.sources._times._clock import Clock
from monitor.sources._times._dates import parse_date
from monitor.sources._times._timing import timed

_SCHEMA = {
    **dict.fromkeys(("source", "name", "written", "id", "parent"), pl.String),
    **{"to": NAMES, "area": NAMES, "may_open": pl.Boolean},
}
_LIST_FIELDS = frozenset(("list-id", "list-post", "mailing-list", "x-mailing-list", "x-beenthere"))
_ID = re.compile(r"<([^<>]+)>")
_RELAY = r"^(no-?reply|do-?not-?reply|notifications?|jira|gitlab|github|git|bugzilla)([-+.][^@]*)?@"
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
    posts = Collector(_SCHEMA)
    for place, message in mail:
        posts.add(place, message.line, _post(message))
    records = posts.records()
    records = timed(Records(_addressed(_unrelayed(records.frame)), records.tally), options, source, Clock())
    senders = records.frame.sort("time", "source", nulls_last=True).drop_nulls("source")
    counts = senders.group_by("source", pl.col("name").fill_null(""), maintain_order=True).len()
    joins = Joins({Contact(address, name): count for address, name, count in counts.iter_rows()}, options)
    records = records.renamed(joins.members, "source", "to").noting(*joins.notes)
    return Content(source, [records], other_names=joins.other_names)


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


def _unrelayed(frame: pl.DataFrame) -> pl.DataFrame:
    """Where a tool sends for several people from its own address, each is known by name."""
    name = pl.col("name").str.replace(r" \(.*", "").replace("", None)  # as in `Ann Lee (Jira)`
    is_relay = pl.col("source").str.contains(_RELAY) & ~pl.col("source").str.ends_with(BOT_MARK)
    relayed = is_relay & name.is_not_null() & (name.n_unique().over("source") > 1)
    return frame.with_columns(
        pl.when(relayed).then(name).otherwise(column).alias(column) for column in ("source", "name")
    )


def _addressed(frame: pl.DataFrame) -> pl.DataFrame:
    """Finds the lists that do not mark their mail, and gives each message either a parent or recipients.

    Such a list never writes, and gets most mail, including answers from one member to another.
    """
    received = frame.select("parent", "source", pl.col("to").list.unique()).explode("to").drop_nulls("to")
    authors = frame.select(parent="id", asker="source").drop_nulls().unique("parent")
    lists = (
        received.join(authors, on="parent", how="left")
        .filter(~pl.col("to").is_in(frame["source"].drop_nulls().implode()))
        .group_by("to")
        .agg(count=pl.len(), answers=(pl.col("asker") != pl.col("source")).any())
        .filter(pl.col("answers") & (2 * pl.col("count") > len(frame)))
    )
    to_list = pl.col("to").list.eval(pl.element().is_in(lists["to"].implode())).list.any()
    personal = (pl.col("to").list.len() > 0) & ~to_list
    return frame.with_columns(
        to=pl.when(personal).then("to"),
        parent=pl.when(~personal).then("parent"),
        opens=~personal & pl.col("may_open") & pl.col("parent").is_null() & pl.col("id").is_not_null(),
    )


def claims(glance: Glance) -> bool:
    return glance.document is None and looks_like_mail(glance.head)


PLATFORM = Platform("mbox", "mail", claims, read, needs=lambda glance: glance.options.format == "mbox")
