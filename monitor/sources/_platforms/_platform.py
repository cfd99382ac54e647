"""What the registry knows of a platform, and the two usual ways of reading one: as JSON and as CSV."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._platforms._collection import Collection
from monitor.sources._platforms._fields import Record
from monitor.sources._platforms._post import Entry, Skip
from monitor.sources._records import Content
from monitor.sources._tables._delimited import Delimited
from monitor.sources._tables._roles import plain
from monitor.sources._tally import Tally

Entries = Callable[[Record, Input], Iterable[Entry]]
"""From a record, and the file that it is from."""


@dataclass(frozen=True)
class Platform:
    name: str
    """As `--format` takes it."""
    title: str
    claims: Callable[[Glance], bool]
    """Whether the file can only be this platform's."""
    read: Callable[[str, Sequence[Glance], ReadOptions], Iterable[Content]]
    """All of a source's files that are the platform's, together."""
    needs: Callable[[Glance], bool] = lambda _: False
    """Whether the file belongs to it too, once another has been claimed."""


@dataclass(frozen=True)
class Columns:
    """The header of a platform's CSV. Rows become records with these keys; a repeated one holds a list."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    def fit(self, glance: Glance) -> bool:
        wanted = set(map(plain, self.required))
        return any(wanted <= header for header in headers(glance))

    def rows(self, glance: Glance) -> Iterator[tuple[int, Record | Tally]]:
        """Each with its line, and now and then the account of the lines that are no rows."""
        named = tuple(f"={name}" for name in self.required)
        try:
            table = Delimited(glance.file, replace(glance.options, columns=named))
        except EmptyError:
            return
        header = list(map(plain, table.header))
        places = {
            name: [str(index) for index, other in enumerate(header) if other == plain(name)]
            for name in (*self.required, *self.optional)
        }
        if not all(places[name] for name in self.required):
            raise InputError(
                f"{table.name}: cannot find the columns {', '.join(self.required)}; see --delimiter"
            )
        for chunk in table.chunks(sorted({int(index) for found in places.values() for index in found})):
            yield 0, chunk.lost
            for row in chunk.cells.iter_rows(named=True):
                cells = {name: [(row[at] or "").strip() for at in found] for name, found in places.items()}
                yield (
                    row["line"],
                    {name: one if len(one) > 1 else one[0] for name, one in cells.items() if one},
                )

    def collect(self, glance: Glance, entries: Entries, posts: Collection) -> None:
        first = self.required[0]
        for line, row in self.rows(glance):
            if isinstance(row, Tally):
                posts.lost += row
            else:
                again = plain(str(row[first])) == plain(first)  # as in files joined end to end
                posts.add(
                    f"{glance.file.name} line",
                    line,
                    [Skip("header", "a header")] if again else entries(row, glance.file),
                )


def headers(glance: Glance) -> Iterator[frozenset[str]]:
    """The plain names in each line that may be a header. None if the user has named the columns."""
    if glance.options.columns or glance.document is not None:
        return iter(())
    return map(_names, glance.lines[:10])


@lru_cache(maxsize=16)
def _names(line: str) -> frozenset[str]:
    return frozenset(map(plain, re.split(r"[,;\t|]", line, maxsplit=2_000)))


def holds(glance: Glance, knows: Callable[[Record], bool]) -> bool:
    """Whether one of the file's first JSON records is known. Never if the user has named the columns."""
    if not glance.options.columns:
        for record in glance.first_records:
            if isinstance(record, dict) and knows(record):
                return True
    return False


def collect_json(glance: Glance, entries: Entries, posts: Collection) -> None:
    name, number = glance.file.name, 1
    for line, record in glance.records():
        found = (
            entries(record, glance.file)
            if isinstance(record, dict)
            else [Skip("malformed", "is not a JSON record")]
        )
        if line is None:
            number = posts.add(f"{name} record", number, found, counting=True)
        else:
            posts.add(f"{name} line", line, found)


def of_records(
    name: str, title: str, knows: Callable[[Record], bool], entries: Entries, tables: Sequence[Columns] = ()
) -> Platform:
    """A platform whose files hold JSON records that it `knows`, or are one of its `tables`."""

    def claims(glance: Glance) -> bool:
        return holds(glance, knows) or any(table.fit(glance) for table in tables)

    def known_entries(record: Record, file: Input) -> Iterable[Entry]:
        return entries(record, file) if knows(record) else [Skip("malformed", f"is no record of {title}")]

    def read(source: str, files: Sequence[Glance], options: ReadOptions) -> list[Content]:
        posts = Collection()
        for glance in files:
            if table := next((table for table in tables if table.fit(glance)), None):
                table.collect(glance, entries, posts)
            else:
                collect_json(glance, known_entries, posts)
        return [posts.content(source, options)]

    return Platform(name, title, claims, read)
