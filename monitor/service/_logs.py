"""The service's log, as text or as JSON. Logs travel further than the store, so they name no member."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime
from typing import Literal

from monitor._text import printable

_QUOTED = re.compile(r'".*"')


def without_quotes(message: str) -> str:
    """A message about rows, without what it quotes of them. A name may itself hold quotation marks.

    >>> without_quotes('log.csv line 7: "Ann "Red" Lee,bo" has 2 fields')
    'log.csv line 7: "..." has 2 fields'
    """
    return _QUOTED.sub('"..."', printable(message))


class _Formatter(logging.Formatter):
    def __init__(self, style: Literal["text", "json"]) -> None:
        super().__init__()
        self._as_json = style == "json"

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": f"{datetime.fromtimestamp(record.created, UTC):%Y-%m-%dT%H:%M:%SZ}",
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
        }
        if record.exc_info and (error := record.exc_info[1]):  # without its text, which may be a name
            entry["exception"] = "".join(traceback.format_tb(error.__traceback__)) + type(error).__name__
        if self._as_json:
            return json.dumps(entry)
        line = "{time} {level} {message}".format_map(entry)
        return f"{line}\n{entry['exception']}" if "exception" in entry else line


def start_logging(style: Literal["text", "json"]) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(style))
    logging.basicConfig(handlers=[handler], force=True)
    logging.captureWarnings(True)
