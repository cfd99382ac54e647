"""Which column is which: as the user says, else by the usual names, else by what the columns hold."""

from itertools import pairwise, product

import polars as pl

from monitor._errors import InputError
from monitor.sources._tables._cells import NULLS, are_timesets
from monitor.sources._tables._doubts import holds_messages, require_members
from monitor.sources._tables._roles import (
    PAIR,
    Roles,
    as_given,
    by_name,
    candidates,
    is_reply,
    listing,
    suffice,
)
from monitor.sources._tables._table import Table
from monitor.sources._tally import quoted
from monitor.sources._times._time_format import looks_like_time

_HOUR_OF_DAY = r"^\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AaPp][Mm])?$"
_HELP = "name them with --columns, as in source,target,-,time or source=from,target=to,time=sent"
_ROWS = 2_000

_Noted = tuple[Roles, tuple[str, ...]]


def find_roles(table: Table, given: tuple[str, ...]) -> _Noted:
    """The roles, and notes on what was assumed.

    The role `hour` is a time of day kept apart from its date, and `addressee` whom a post says it answers.
    """
    if not given and _is_matrix(table):
        raise InputError(f"{table.name} is an adjacency matrix; write one tie on each line, or GraphML")
    sample = table.sample.gather_every(len(table.sample) // _ROWS + 1)
    columns = [column.str.strip_chars().replace("", None) for column in sample]
    roles = as_given(given, table.header, len(columns), table.name) if given else {}
    notes: tuple[str, ...] = ()
    area, chosen = roles.get("area"), set(roles)
    if not given or "=" in given[0]:
        roles, notes = _completed(roles, table, columns)
        free = [at for at in candidates(table.header, "area") if at < len(columns)] if area is None else []
        named = set(roles.values())
        if not suffice(roles):
            roles = _members_by_content(roles, table, columns)
            names = {index: role for role, index in roles.items()}
            order = ",".join(names.get(index, "-") for index in range(max(names) + 1))
            if table.header or order != ",".join(("source", "target", "time")[: len(columns)]):
                notes = (f"the columns were taken as {order}; see --columns",)
        for index in (roles[role] for role in PAIR if role in roles and role not in chosen):
            require_members(table, index, columns[index], named=index in named)
        area = next((at for at in free if at not in roles.values()), area)
        if "time" not in roles and len(columns) > 2:
            notes += ("no column was recognised as the time; --columns names one",)
    elif not suffice(roles):
        raise InputError("--columns must name a source and a target, or an author and a thread or parent")
    if "time" in roles and (hour := _hour_column(roles, columns)) is not None:
        roles["hour"] = hour
    if area is not None and "time" in roles:
        roles["area"] = area
    shaped = _shaped(roles, table, columns)
    if "parent" in roles and not shaped.keys() & {"parent", "target"}:
        notes += ("posts have no id, so their parents were not used; --columns id=NAME names it",)
    return shaped, notes


def _is_matrix(table: Table) -> bool:
    """Square, with the same names across and down, or with nothing but 0 and 1."""
    sample = table.sample
    if not 5 <= sample.width == len(sample) + bool(table.header):
        return False
    across, down = table.header or sample.row(0), sample.to_series().tail(sample.width - 1)
    return list(across[1:]) == down.to_list() or all(each.is_in(["0", "1"]).all() for each in sample)


def _completed(given: Roles, table: Table, columns: list[pl.Series]) -> _Noted:
    """With the roles that the header names, and a column that can only be the time."""
    named = {role: index for role, index in by_name(table.header).items() if index not in given.values()}
    if given.keys() & {"thread", "parent"}:
        named.pop("target", None)
    if "time" in named and _mostly(columns[named["time"]].str.contains(_HOUR_OF_DAY)):
        del named["time"]
    roles = named | given
    if "time" not in roles and (time := _time_by_content(roles, table, columns)) is not None:
        roles["time"] = time
    if not roles.keys() >= set(PAIR):
        return roles, ()
    roles, notes = _alike(roles, given, table, columns)
    roles = roles if "target" in given else _pairs_or_posts(roles, table, columns)
    return roles, notes if roles.keys() & {"target", "addressee"} else ()


def _alike(roles: Roles, given: Roles, table: Table, columns: list[pl.Series]) -> _Noted:
    """Where members go by both id and name, a source and a target that go by the same."""
    taken = set(roles.values())
    spare = {role: [at for at in candidates(table.header, role)[:8] if at not in taken] for role in PAIR}
    pairs = list(product(*([roles[role]] + spare[role] * (role not in given) for role in PAIR)))
    pair = next((pair for pair in pairs if _overlap(*(columns[at] for at in pair))), pairs[0])
    source, target = (columns[at].drop_nulls() for at in pair)
    notes: tuple[str, ...] = ()
    if len(pairs) > 1:
        names = (quoted(table.header[at]) for at in pair)
        notes += ("the source is {} and the target {}; see --columns".format(*names),)
    recur = len(target) >= 20 and all(2 * each.n_unique() < len(each) for each in (source, target))
    if recur and set(source).isdisjoint(target) and not target.str.contains(r"[;,@\[{]").any():
        notes += ("no source is ever a target in the first rows; do both columns name members alike?",)
    return roles | dict(zip(PAIR, pair, strict=True)), notes


def _pairs_or_posts(roles: Roles, table: Table, columns: list[pl.Series]) -> Roles:
    """A forum may say whom a post answers only when that is not the opener of its thread."""
    posts = {role: at for role, at in roles.items() if role != "target"}
    target = columns[roles["target"]]
    if not (suffice(posts) and "time" in posts and is_reply(name := table.header[roles["target"]])):
        return roles
    if not target.count() and ("thread" in posts or "id" in posts):
        return posts
    if "thread" in posts and "mention" not in name.lower():
        unanswering = columns[posts["thread"]].filter(target.is_null() | target.is_in(NULLS)).drop_nulls()
        if unanswering.is_duplicated().any():
            return posts | {"addressee": roles["target"]}
    return roles


def _time_by_content(roles: Roles, table: Table, columns: list[pl.Series]) -> int | None:
    if len(columns) < 3:
        return None
    if timesets := [index for index, column in enumerate(columns) if are_timesets(column)]:
        return timesets[0]
    if table.remarks.startswith(("% sym", "% asym", "% bip")):  # KONECT: source, target, weight, time
        return 3 if len(columns) > 3 else None
    free = [index for index in range(len(columns)) if index not in roles.values()]
    times = [index for index in free if looks_like_time(columns[index])]
    if len(times) > 1:  # long ids look like times, but they are numbers and recur in both columns
        dates = [index for index in times if _numbers(columns[index]) is None]
        ids = {index for pair in pairwise(times) if _overlap(*(columns[i] for i in pair)) for index in pair}
        times = dates or [index for index in times if index not in ids]
    if len(times) > 1:
        raise InputError(f"{table.name}: more than one column could be the time; {_HELP}")
    return times[0] if times else None if table.header else _seconds_from_zero(table, columns)


def _seconds_from_zero(table: Table, columns: list[pl.Series]) -> int | None:
    """A first or last column that outgrows the members, and rises or is too large for a weight."""
    for index, others in ((len(columns) - 1, columns[:2]), (0, columns[1:3])):
        numbers, members = _numbers(columns[index]), _numbers(pl.concat(others))
        if numbers is None or (index == 0 and not _overlap(*others)):
            continue
        outside = numbers if members is None else numbers.filter(~numbers.is_between(*_span(members)))
        if len(outside) < 0.8 * len(numbers) or _span(numbers)[1] < 3_600 or _span(numbers)[0] < 0:
            continue
        if _mostly(numbers.diff() >= 0) or 2 * (numbers >= 1e6).sum() > len(numbers):
            return index
        if 2 * (numbers >= 3_600).sum() > len(numbers):
            raise InputError(f"{table.name}: column {index + 1} may hold times or weights; {_HELP}")
    return None


def _members_by_content(roles: Roles, table: Table, columns: list[pl.Series]) -> Roles:
    time = {"time": roles["time"]} if "time" in roles else {}
    free = [index for index, column in enumerate(columns) if index not in time.values() and column.count()]
    if len(free) > 2:
        free = [index for index in free if index > 0 or not _counts_rows(columns[index])]
    pairs = [pair for pair in pairwise(free) if _overlap(*(columns[index] for index in pair))]
    pairs = [(one, other) for one, other in pairs if not _mostly(columns[one] == columns[other])]
    weighted = all(_numbers(columns[index]) is not None for index in free[2:])
    if len(columns) == 2 and not pairs and sum(map(looks_like_time, columns)) == 1:
        pairs = []  # one member and a time
    elif len(free) >= 2 and weighted and not table.header:
        pairs = [(free[0], free[1])]
    elif len(free) == 2:
        pairs = pairs if roles.keys() & {"source", "target"} else [(free[0], free[1])]
    elif not time and not weighted:
        pairs = []
    pairs = [pair for pair in pairs if not {roles.get("id"), roles.get("thread")} & set(pair)]
    if not pairs or any(roles.get(role, at) != at for role, at in zip(PAIR, pairs[0], strict=True)):
        raise InputError(
            f"{table.name}: cannot tell the source, target and time {_why_not(table, columns, free)}"
        )
    return dict(zip(PAIR, pairs[0], strict=True)) | time


def _why_not(table: Table, columns: list[pl.Series], free: list[int]) -> str:
    """Naming the columns helps only if two of them could hold members, or members and threads."""
    if len(columns) == 1:
        return "(it has one column; if it has several, give --delimiter)"
    possible = [index for index in free if not holds_messages(columns[index])]
    if len(possible) < 2 or (len(columns) == 2 and any(map(looks_like_time, columns))):
        return f"({listing(table.header)}); no column says whom a row answers, or in which thread it stands"
    return f"({listing(table.header)}); {_HELP}"


def _hour_column(roles: Roles, columns: list[pl.Series]) -> int | None:
    time = roles["time"]
    if not _mostly(columns[time].str.contains(r"^[^:]*\d[-/. ][^:]+[-/. ]\d[^:]*$")):
        return None
    beside = (index for index in (time + 1, time - 1) if 0 <= index < len(columns))
    return next((index for index in beside if _mostly(columns[index].str.contains(_HOUR_OF_DAY))), None)


def _shaped(roles: Roles, table: Table, columns: list[pl.Series]) -> Roles:
    """Only the roles of a pair, or only those of a post."""
    if "target" in roles:
        return {role: index for role, index in roles.items() if role not in ("id", "thread", "parent")}
    if "time" not in roles:
        raise InputError(f"{table.name}: posts need a time ({listing(table.header)}); {_HELP}")
    if "parent" not in roles:
        return roles
    parents = columns[roles["parent"]]
    members = _overlap(parents, columns[roles["source"]])
    if "id" in roles and (not members or _overlap(parents, columns[roles["id"]])):
        return roles
    if members or (parents.count() < 20 and _numbers(parents) is None and "thread" not in roles):
        return _shaped(roles | {"target": roles["parent"]}, table, columns)  # `reply_to` may name a member
    if "thread" in roles:
        return {role: index for role, index in roles.items() if role != "parent"}
    raise InputError(f"{table.name}: posts have a parent but no id; name it, as in --columns id=post")


def _numbers(column: pl.Series) -> pl.Series | None:
    """The values, if most are numbers."""
    numbers = column.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).drop_nulls()
    return numbers if len(numbers) > 0.9 * column.count() else None


def _span(numbers: pl.Series) -> tuple[float, float]:
    values = numbers.to_numpy()
    return float(values.min()), float(values.max())


def _overlap(one: pl.Series, other: pl.Series) -> bool:
    first, second = set(one.drop_nulls()), set(other.drop_nulls())
    return 10 * len(first & second) > min(len(first), len(second))


def _counts_rows(column: pl.Series) -> bool:
    numbers = _numbers(column)
    return numbers is not None and len(numbers) > 20 and bool((numbers.diff() > 0).all())


def _mostly(flags: pl.Series) -> bool:
    return bool(flags.sum() > 0.9 * flags.count())
