"""The user's file of names that are one member."""

from pathlib import Path

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._lines import Text
from monitor.sources._members._spelling import normal_name
from monitor.sources._tables._splitting import COMMENT, RowSplitter
from monitor.sources._tally import quoted


def read_aliases(path: Path) -> dict[str, str]:
    """Each line lists the names of one member, the one to show first. Lines that share a name are joined."""
    lines = [line for _, line in Text(Input.of_file(path), None).lines()]
    listed = "\n".join(line for line in lines if not COMMENT.match(line))
    separator = max(",;\t", key=listed.count)
    groups: dict[str, list[str]] = {}
    reverse = False
    for index, cells in RowSplitter(str(path), lines, separator, 1).rows():
        if not lines[index].strip(" \t,;") or COMMENT.match(lines[index]):
            continue
        names = [name for name in map(normal_name, cells or ()) if name]
        if len(names) < 2:
            raise InputError(
                f"{path} line {index + 1}: {quoted(lines[index])} is not a member and its aliases, "
                "with commas between them"
            )
        if not groups and {"alias", "aliases"} & set(map(str.lower, names)):
            reverse = names[0].lower() == "alias"
            continue
        names = names[::-1] if reverse else names
        joined = list(dict.fromkeys(other for name in names for other in groups.get(name, [name])))
        groups |= dict.fromkeys(joined, joined)
    return {name: group[0] for name, group in groups.items()}
