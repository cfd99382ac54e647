"""Interactions sent in the body of a request."""

from dataclasses import replace
from email.message import Message

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._formats._recognise import recognise
from monitor.sources._formats._registry import table_openers
from monitor.sources._limits import MAX_PUSH_BYTES, size
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._tables._layout import Layout, Precedent
from monitor.sources._times._era import Era

_NAME = "request"
_FORMATS = ("csv", "json", "jsonl")


def parse_push(body: bytes, content_type: str, options: ReadOptions) -> Log:
    """Rows with a source, a target and a time: JSON, JSON Lines or delimited text, plain or packed.

    The format is told from the body, since clients often send a default content type. Its charset counts.
    """
    if len(body) > MAX_PUSH_BYTES:
        raise InputError(f"the request is larger than the limit of {size(MAX_PUSH_BYTES)}")
    options = replace(options, encoding=options.encoding or _charset(content_type))
    file = Input.of_bytes(_NAME, body)
    if len(file.head(MAX_PUSH_BYTES + 1)) > MAX_PUSH_BYTES:
        raise InputError(f"the request unpacks to more than the limit of {size(MAX_PUSH_BYTES)}")
    try:
        table = table_openers([file], options)[0]() if recognise(file, options) in _FORMATS else None
        layout = table and Layout.infer(table, options, Precedent())
    except EmptyError:
        raise InputError("the request holds no rows") from None
    if not (table and layout and layout.timing and "target" in layout.roles):
        raise InputError("the request must hold rows with a source, a target and a time, as JSON or CSV")
    # A few rows cannot show what is usual, so they may not vouch for their own times.
    told = options.earliest is not None or options.time_unit is not None
    era = Era(layout.timing.era.earliest) if told else Era()
    layout = replace(layout, timing=replace(layout.timing, era=era))
    return Gathering(_NAME, options).log([layout.content(table)])


def _charset(content_type: str) -> str | None:
    header = Message()
    header["Content-Type"] = " ".join(content_type.split())
    return header.get_content_charset() or None
