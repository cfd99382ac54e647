"""Interactions sent in the body of a request."""

import re
from dataclasses import replace
from email.message import Message

from monitor._errors import InputError
from monitor._options import DECLARATIONS, ReadOptions
from monitor.graph import Interactions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._formats import TableFormat, recognise
from monitor.sources._limits import MAX_PUSH_BYTES, size
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._tables._layout import Layout, SchemaHint
from monitor.sources._tally import Tally
from monitor.sources._times._plausible import PlausibleRange

_NAME = "request"
_FORMATS = ("csv", "json", "jsonl")


def parse_push(body: bytes, content_type: str, options: ReadOptions) -> Log:
    """Rows with a source, a target and a time: JSON, JSON Lines or delimited text, plain or packed.

    The format is told from the body, since clients often send a default content type. Its charset counts.
    """
    try:
        return _parsed(body, content_type, options)
    except InputError as error:
        raise InputError(_with_keys(str(error))) from None


def _parsed(body: bytes, content_type: str, options: ReadOptions) -> Log:
    if len(body) > MAX_PUSH_BYTES:
        raise InputError(f"the request is larger than the limit of {size(MAX_PUSH_BYTES)}")
    options = replace(options, encoding=options.encoding or _charset(content_type))
    file = Input.of_bytes(_NAME, body)
    if len(file.head(MAX_PUSH_BYTES + 1)) > MAX_PUSH_BYTES:
        raise InputError(f"the request unpacks to more than the limit of {size(MAX_PUSH_BYTES)}")
    try:
        found = recognise(Glance(file, options))
        table = (
            found.open(file, options) if isinstance(found, TableFormat) and found.name in _FORMATS else None
        )
        layout = table and Layout.infer(table, options, SchemaHint())
    except EmptyError:
        if not file.head().strip():
            raise InputError("the request holds no rows") from None
        return Log(_NAME, Interactions.from_rows([]), Tally())  # an exporter with nothing new sends []
    if not (table and layout and layout.timing and "target" in layout.roles):
        raise InputError("the request must hold rows with a source, a target and a time, as JSON or CSV")
    # A few rows cannot show what is usual, so they may not vouch for their own times.
    is_given = options.earliest is not None or options.time_unit is not None
    plausible = PlausibleRange(layout.timing.plausible.earliest) if is_given else PlausibleRange()
    layout = replace(layout, timing=replace(layout.timing, plausible=plausible))
    return Gathering(_NAME, options).log([layout.content(table)])


def _with_keys(message: str) -> str:
    """Whoever pushes has no command line, so advice on a flag becomes advice on its key in the config."""
    keys = {flag: key for key, declared in DECLARATIONS.items() for flag in declared.flag.split("/")}
    keys |= {"--day-first": "day_first: true", "--month-first": "day_first: false"}

    def key(found: re.Match[str]) -> str:
        return f"source.{keys[found[0]]}" if found[0] in keys else found[0]

    advised = re.sub(r'"[^"]*"|--[a-z-]+', key, message)
    return message if advised == message else f"{advised} (keys of the network's config)"


def _charset(content_type: str) -> str | None:
    header = Message()
    header["Content-Type"] = " ".join(content_type.split())
    return header.get_content_charset() or None
