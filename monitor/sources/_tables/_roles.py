"""What a column is for, as told by its name or by the user."""

import re
from collections.abc import Sequence

from monitor._errors import InputError, did_you_mean
from monitor.sources._tally import quoted

Roles = dict[str, int]
"""Each role's column."""

PAIR = "source", "target"

_USUAL = {
    "source": "source src from sender fromnode sourcenode replier node1 vertex1 user1 person1 member1 id1"
    " nodea usera persona ego caller rater giver follower author user actor poster member owner commenter"
    " creator createdby login screenname nick von absender",
    "target": "target dst dest destination tgt trg to recipient receiver tonode targetnode node2 vertex2"
    " user2 person2 member2 id2 nodeb userb personb alter callee ratee followee addressee parentauthor"
    " parentuser replytouser replytoauthor inreplytouser inreplytoscreenname mention mentioned empfänger",
    "time": "timestamp datetime time ts createdat created createdutc createdon creationdate creationtime"
    " sentat sent senton postedat posted occurredat eventtime date when unixtime unixts epoch t day at"
    " datum zeit year",
    "parent": "parent parentpost parentcomment parentmessage replyto inreplyto repliedto replytopost"
    " replytomessage inreplytostatus replytopostnumber referencemessage messagereferencemessage",
    "thread": "thread threadts topic discussion conversation issue issuenumber pullrequest ticket link"
    " question issueurl pullrequesturl",
    "id": "postnumber id postid messageid commentid msgid tweetid",
    "area": "area tag category channel label",
}
_SUFFIXES = {
    "time": ("", "utc", "s", "ms", "us", "ns", "iso", "sent", "created", "posted"),
    "id": ("",),
    "parent": ("", "id"),
    "thread": ("", "id", "number"),
    "area": ("", "s", "name", "sname", "slug", "id"),
}
_MEMBER_SUFFIXES = ("", "s", "id", "user", "userid", "login", "username", "email", "address", "name")
_NAMES = {
    role: [name + end for name in names.split() for end in _SUFFIXES.get(role, _MEMBER_SUFFIXES)]
    for role, names in _USUAL.items()
}
_RANKS = {role: {name: rank for rank, name in enumerate(names)} for role, names in _NAMES.items()}
_GIVEN = {role: role for role in _USUAL} | {"author": "source", "from": "source", "to": "target"}
_FOR_SOURCE = ("target", "dest", "dst", "tgt", "trg")
_UNUSED = ("-", "_", "", "weight")


def plain(name: str) -> str:
    """`Created At (UTC)` and `created_at` are one name."""
    return re.sub(r"\(.*\)|[\W_]", "", name[:100].casefold())


def by_name(header: Sequence[str]) -> Roles:
    """The roles whose usual names are in the header, but for the area, which takes what the others leave."""
    names = _plain_names(header)
    roles = {role: found[0] for role in _RANKS if role != "area" and (found := _ranked(names, role))}
    if "source" in names and not ("target" in roles and names[roles["target"]].startswith(_FOR_SOURCE)):
        others = by_name(["" if name == "source" else name for name in names])  # it may say "web" or "app"
        roles = others if "source" in others else roles
    if "source" in roles and not suffice(roles) and "postid" in names:  # comments, and the post they are on
        return {role: at for role, at in roles.items() if role != "id"} | {"thread": names.index("postid")}
    return roles


def candidates(header: Sequence[str], role: str) -> list[int]:
    """The columns with a usual name for the role, the likeliest first."""
    return _ranked(_plain_names(header), role)


def _ranked(names: list[str], role: str) -> list[int]:
    ranks = _RANKS[role]
    return [at for _, at in sorted((ranks[name], at) for at, name in enumerate(names) if name in ranks)]


def _plain_names(header: Sequence[str]) -> list[str]:
    """Without an object that holds them all, as in `data.source` and `data.target`."""
    parts = [name.partition(".") for name in header]
    wrapped = len({outer for outer, _, _ in parts}) == 1 and all(inner for _, _, inner in parts)
    return [plain(inner) for _, _, inner in parts] if wrapped else list(map(plain, header))


def is_reply(name: str) -> bool:
    """Whether a target of this name is empty for a post that answers no one."""
    return "parent" in by_name([name]) or bool(re.search("reply|parent|mention", name.lower()))


def suffice(roles: Roles) -> bool:
    return "source" in roles and not roles.keys().isdisjoint(("target", "thread", "parent"))


def is_header(row: Sequence[str], columns: Sequence[str]) -> bool:
    """Whether the row holds the names that the user gave, or else enough of the usual ones."""
    if wanted := {plain(entry.partition("=")[2]) for entry in columns if "=" in entry}:
        return wanted <= set(map(plain, row))
    return suffice(by_name(row))


def as_given(columns: Sequence[str], header: Sequence[str], width: int, where: str) -> Roles:
    """From `source,target,-,time`, from `source=from`, or from the names of source, target and time."""
    entries = [entry.strip() for entry in columns]
    if all("=" in entry for entry in entries):
        pairs = (entry.split("=", 1) for entry in entries)
        given = [(_role(role), _column(name, header, width, where)) for role, name in pairs]
    elif any("=" in entry for entry in entries):
        raise InputError("--columns takes roles by position (source,target,time) or by name (source=from)")
    elif len(entries) in (2, 3) and _are_names(entries, header):
        indexes = (_column(name, header, width, where) for name in entries)
        given = list(zip(("source", "target", "time"), indexes, strict=False))
    else:
        given = [(_role(role), index) for index, role in enumerate(entries) if role.lower() not in _UNUSED]
        if any(index >= width for _, index in given):
            raise InputError(f"{where} has {width} columns, but --columns names {len(entries)}")
    if len(dict(given)) < len(given) or len({index for _, index in given}) < len(given):
        raise InputError("--columns names a role or a column twice")
    return dict(given)


def _are_names(entries: Sequence[str], header: Sequence[str]) -> bool:
    roles = all(entry.lower() in (*_GIVEN, *_UNUSED) for entry in entries)
    return not roles and set(map(plain, entries)) <= set(map(plain, header))


def _role(word: str) -> str:
    if (role := _GIVEN.get(word.strip().lower())) is None:
        raise InputError(
            f"--columns: unknown role {quoted(word)}{did_you_mean(word, _GIVEN)}; "
            "use source, target, time, author, thread, parent, id, area, or - to pass over a column"
        )
    return role


def _column(name: str, header: Sequence[str], width: int, where: str) -> int:
    for fold in (str.strip, plain):
        if fold(name) in (names := list(map(fold, header))):
            return names.index(fold(name))
    if re.fullmatch("[0-9]{1,4}", name) and 1 <= int(name) <= width:
        return int(name) - 1
    raise InputError(f"{where} has no column {quoted(name)}{did_you_mean(name, header)}; {listing(header)}")


def listing(header: Sequence[str]) -> str:
    shown = ", ".join(map(quoted, header[:20])) + (", ..." if len(header) > 20 else "")
    return f"its columns are {shown}" if header else "it has no header"
