"""Files that say who is in which group: a table, or the `CommData.Txt` of the ComComGra algorithm."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from monitor._errors import InputError
from monitor.report import spreadsheet_text

_MEMBER_HEADINGS = ("member", "name", "user", "username", "email", "node", "label", "id")
_GROUP_HEADINGS = ("group", "community", "team", "cluster", "department", "class")

_Entry = tuple[int, str, str]  # line, member, group


def read_groups(path: Path) -> dict[str, str]:
    """Each member's group. A file that starts with a lone number is read as `CommData.Txt`."""
    text = _decode(path)
    first = next(filter(None, map(str.strip, text.splitlines())), "")
    groups: dict[str, str] = {}
    for line, member, group in _paper(path, text) if first.isdecimal() else _table(path, text, first):
        if groups.setdefault(member, group) != group:
            raise InputError(
                f'{path} line {line}: "{member}" is in both "{groups[member]}" and "{group}"; '
                "a member can have only one group"
            )
    if not groups:
        raise InputError(f"{path} lists no members; write a line such as alice,design for each")
    return groups


def write_groups(path: Path, rows: Iterable[tuple[str, str]]) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as out:
        csv.writer(out).writerows([("member", "group"), *(map(spreadsheet_text, row) for row in rows)])


def _decode(path: Path) -> str:
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text; save it as CSV in UTF-8") from None


def _table(path: Path, text: str, first: str) -> Iterator[_Entry]:
    """Member and group are the first two columns, unless a header names them."""
    delimiter = next((each for each in "\t,;" if each in first), " ")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"{path} line {reader.line_num}: {error}") from None
    header = [cell.casefold() for cell in rows[0][1]] if rows else []
    named = [
        next((header.index(heading) for heading in headings if heading in header), None)
        for headings in (_MEMBER_HEADINGS, _GROUP_HEADINGS)
    ]
    member, group = named
    if member is not None and group is not None:
        rows = rows[1:]
    else:
        member, group = 0, 1
    for line, cells in rows:
        ambiguous = delimiter == " " and any(cells[max(member, group) + 1 :])
        if ambiguous or len(cells) <= max(member, group) or not cells[member]:
            raise InputError(f"{path} line {line}: expected a member and a group, as in alice,design")
        if cells[group]:
            yield line, cells[member], cells[group]


def _paper(path: Path, text: str) -> Iterator[_Entry]:
    """The count of communities; then for each its code, its count of members, and their codes."""
    words = ((line, word) for line, row in enumerate(text.splitlines(), 1) for word in row.split())

    def take(count: int, what: str) -> list[tuple[int, str]]:
        taken = list(islice(words, min(count, len(text))))
        if len(taken) < count:
            raise InputError(f"{path} ends before {what}")
        return taken

    def number(what: str) -> int:
        ((line, word),) = take(1, what)
        if not word.isdecimal() or len(word) > 18:
            raise InputError(f'{path} line {line}: "{word}" stands where {what} should be')
        return int(word)

    communities = number("the count of communities")
    for index in range(communities):
        ((_, code),) = take(1, f"community {index + 1} of {communities}")
        size = number(f"the count of members of community {code}")
        for line, member in take(size, f"the {size} members of community {code} are listed"):
            yield line, member, code
    for line, word in words:
        raise InputError(f'{path} line {line}: "{word}" follows the last of {communities} communities')
