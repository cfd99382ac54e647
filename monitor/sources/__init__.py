"""Where interactions come from: tables, mail, repositories, chat, databases and graph files."""

from monitor._options import ReadOptions
from monitor.sources._entry import read, watch, watch_query
from monitor.sources._formats import check_format
from monitor.sources._identities import Identities, OtherName
from monitor.sources._limits import MAX_PUSH_BYTES
from monitor.sources._log import Batch, Log, Outcome, Source
from monitor.sources._members._spelling import normal_name
from monitor.sources._push import parse_push
from monitor.sources._tally import UNREADABLE, Tally

__all__ = [
    "MAX_PUSH_BYTES",
    "UNREADABLE",
    "Batch",
    "Identities",
    "Log",
    "OtherName",
    "Outcome",
    "ReadOptions",
    "Source",
    "Tally",
    "check_format",
    "normal_name",
    "parse_push",
    "read",
    "watch",
    "watch_query",
]
