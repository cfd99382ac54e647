"""Where interactions come from: tables, mail, repositories, chat, databases and graph files."""

from monitor._options import ReadOptions
from monitor.sources._connectors._remote import Copies, Remote, token_variable
from monitor.sources._entry import probe, read, recognise, watch, watch_places, watch_query
from monitor.sources._formats import check_format
from monitor.sources._identities import Identities, OtherName
from monitor.sources._limits import MAX_PUSH_BYTES
from monitor.sources._log import Batch, Log, Outcome, Source
from monitor.sources._members._spelling import normal_name
from monitor.sources._places import Place, Sql, parse_place, require_use_of_url
from monitor.sources._push import parse_push
from monitor.sources._tally import UNREADABLE, Tally

__all__ = [
    "MAX_PUSH_BYTES",
    "UNREADABLE",
    "Batch",
    "Copies",
    "Identities",
    "Log",
    "OtherName",
    "Outcome",
    "Place",
    "ReadOptions",
    "Remote",
    "Source",
    "Sql",
    "Tally",
    "check_format",
    "normal_name",
    "parse_place",
    "parse_push",
    "probe",
    "read",
    "recognise",
    "require_use_of_url",
    "token_variable",
    "watch",
    "watch_places",
    "watch_query",
]
