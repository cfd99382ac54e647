"""Looking inside a file or a stored snapshot: which group changed, and who holds it together."""

from monitor.inspection._answer import Inspection, as_document, print_tables
from monitor.inspection._communities import communities
from monitor.inspection._cut import cut
from monitor.inspection._opening import file_subject, stored_subject
from monitor.inspection._operations import cocited, filtered, shrunk
from monitor.inspection._path import path
from monitor.inspection._rank import rank
from monitor.inspection._redundancy import redundancy
from monitor.inspection._stored import Stored, open_stored
from monitor.inspection._strength import strength
from monitor.inspection._subject import Subject

__all__ = [
    "Inspection",
    "Stored",
    "Subject",
    "as_document",
    "cocited",
    "communities",
    "cut",
    "file_subject",
    "filtered",
    "open_stored",
    "path",
    "print_tables",
    "rank",
    "redundancy",
    "shrunk",
    "stored_subject",
    "strength",
]
