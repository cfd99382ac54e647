"""Who a mail is from, and whom it is for."""

import re
from collections.abc import Sequence
from contextlib import suppress
from email.errors import MessageError
from email.header import decode_header, make_header
from functools import lru_cache

import polars as pl

from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._mbox import Message, messages
from monitor.sources._linking._posts import POST
from monitor.sources._members._identity import BOT_MARK
from monitor.sources._records import Collector, Records
from monitor.sources._times._clock import Clock
from monitor.sources._times._timing import timed

_LIST_FIELDS = frozenset(("list-id", "list-post", "mailing-list", "x-mailing-list", "x-beenthere"))
_ORIGINAL_FIELDS = ("x-original-from", "x-original-sender", "x-mailfrom")
_ENTRY = re.compile(r'(?:"[^"]{0,200}"|\([^()]{0,200}\)|[^,;])+')
_ADDRESS = re.compile(r'(?<![^\s<>"(),;:])([^\s<>"(),;:@]+)(?:@| at )([^\s<>"(),;:@]+)')
_ID = re.compile(r"<([^<>]+)>")
_MANY_RECIPIENTS = 50


def read_mail(name: str, files: Sequence[Input], options: ReadOptions) -> Records:
    """List mail answers the author of its parent. Personal mail goes to those in To and Cc."""
    posts = Collector(POST)
    for file in files:
        for message in messages(file, options.encoding):
            posts.add(f"{file.name} line", message.line, _post(message))
    records = posts.records()
    return timed(Records(_addressed(records.frame), records.tally), options, name, Clock())


def _post(message: Message) -> tuple[object, ...]:
    fields = message.fields
    listed = not _LIST_FIELDS.isdisjoint(fields) or fields.get("precedence", "").strip().lower() == "list"
    recipients = (
        _people(fields.get("to", "")) + _people(fields.get("cc", "")) + _people(fields.get("bcc", ""))
    )
    to = [] if listed or len(recipients) > _MANY_RECIPIENTS else [address for _, address in recipients]
    author = _author(message)
    if author and fields.get("auto-submitted", "no").strip().lower() != "no":
        author += BOT_MARK
    parents = _ids(fields.get("in-reply-to", ""))[:1] or _ids(fields.get("references", ""))[-1:]
    return (
        author,
        message.date,
        next(iter(_ids(fields.get("message-id", ""))), None),
        next(iter(parents), None),
        to,
        _ids(fields.get("list-id", ""))[:1],
    )


def _author(message: Message) -> str | None:
    """A list that puts its own address in From, to pass DMARC, keeps the author's in some other field."""
    fields = message.fields
    written = fields.get("from") or message.envelope.removeprefix("From ")
    name, address = _person(written[:1_000]) or ("", None)
    own = {address for key in ("list-post", "x-beenthere") for _, address in _people(fields.get(key, ""))}
    real, via, _ = name.rpartition(" via ")
    if address not in own and not (via and address):
        return address or _decoded(fields.get("from", "")) or None
    real = (real or name).strip("'\" ")
    for key in (*_ORIGINAL_FIELDS, "reply-to", "cc"):
        for other_name, other in _people(fields.get(key, "")):
            if other != address and other not in own and (key != "cc" or other_name == real):
                return other
    return real if via else None


def _people(written: str) -> list[tuple[str, str]]:
    return [person for entry in _ENTRY.findall(written) if (person := _person(entry[:1_000]))]


@lru_cache(maxsize=4_096)
def _person(written: str) -> tuple[str, str] | None:
    """Name and address, from `Ann <ann@host>` or from pipermail's `ann at host (Ann)`."""
    angled = re.search(r"<[^<>]*(@| at )[^<>]*>(?!.*<.*@)", written)
    found = _ADDRESS.search(written, *(angled.span() if angled else ()))
    if not found:
        return None
    name = written[: angled.start()] if angled else written[found.end() :]
    return _decoded(name).strip('"() '), f"{found[1]}@{found[2]}".lower()


def _decoded(text: str) -> str:
    with suppress(MessageError, LookupError, ValueError):  # undecoded, it still names the same person
        text = str(make_header(decode_header(text))) if "=?" in text else text
    return " ".join(text.encode(errors="replace").decode().split())


def _ids(written: str) -> list[str]:
    return ["".join(found.split()) for found in _ID.findall(written)] or written.split()[:1]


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
    return frame.with_columns(to=pl.when(personal).then("to"), parent=pl.when(~personal).then("parent"))
