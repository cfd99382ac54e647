"""What the files of one source hold. They are judged together, since an export is more than one file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._glance import Glance
from monitor.sources._bytes._inputs import EmptyError, Input
from monitor.sources._formats import Format, GraphFormat, TableFormat, Unread, recognise
from monitor.sources._platforms._platform import Platform
from monitor.sources._records import Content, ReadOn
from monitor.sources._tables._layout import SchemaHint, layout_among
from monitor.sources._tables._pooling import LoneRecord, lone_record, pooled_tables
from monitor.sources._tables._table import Table


class Contents:
    """No file is looked at before something is asked."""

    def __init__(self, name: str, files: Sequence[Input], options: ReadOptions) -> None:
        self._name, self._files, self._options = name, files, options
        self._lone: dict[Glance, LoneRecord] = {}
        self.read_on: ReadOn | None = None
        """Once all has been read, and if it was one content: that one's."""

    @cached_property
    def _formats(self) -> dict[Glance, Format]:
        """Of the tables that hold one record under the same header, only the first has to be recognised."""
        found: dict[Glance, Format] = {}
        by_header: dict[object, Format] = {}
        last = None
        for file in self._files:
            glance = Glance(file, self._options)
            if not (isinstance(last, Platform) and last.claims(glance)):
                lone = lone_record(glance)
                last = (lone and by_header.get(lone.header)) or recognise(glance)
                if lone and isinstance(last, TableFormat) and last.name in lone.formats:
                    self._lone[glance], by_header[lone.header] = lone, last
            found[glance] = last
            glance.forget()
        return found

    @cached_property
    def _table_formats(self) -> list[TableFormat] | None:
        tables = [each for each in self._formats.values() if isinstance(each, TableFormat)]
        return tables if len(tables) == len(self._files) else None

    def table_openers(self) -> list[Callable[[], Table | None]]:
        """For each file, a function that gives its table. They all give None unless all files are tables."""
        return [partial(self._table, index) for index in range(len(self._files))]

    def __iter__(self) -> Iterator[Content]:
        for file in self._files:
            file.check_expansion()
        platforms = {each.name: each for each in self._formats.values() if isinstance(each, Platform)}
        found = self._exports(list(platforms.values())) if platforms else self._tables_and_graphs()
        for earlier, content in enumerate(found):
            self.read_on = None if earlier else content.read_on
            yield content

    def _table(self, index: int) -> Table | None:
        self._files[index].check_expansion()
        formats = self._table_formats
        return formats[index].open(self._files[index], self._options) if formats else None

    def _exports(self, platforms: list[Platform]) -> Iterator[Content]:
        """An export comes with other files, which hold no posts. But JSON that is broken may have."""
        claimed = {glance: found for glance, found in self._formats.items() if isinstance(found, Platform)}
        if self._options.format:  # which says what the export is, not that each of its files holds posts
            claimed = {glance: found for glance, found in claimed.items() if found.claims(glance)} or claimed
        own: dict[str, list[Glance]] = {platform.name: [] for platform in platforms}
        left_out = 0
        for glance in self._formats:
            if platform := claimed.get(glance) or next(
                (each for each in platforms if each.needs(glance)), None
            ):
                own[platform.name].append(glance)
            elif glance.start.strip() and glance.document != []:
                glance.require_sound_json()
                left_out += 1
            glance.forget()
        titles = " or ".join(platform.title for platform in platforms)
        notes = (f"files that are not {titles} were left out: {left_out:,}",) if left_out else ()
        for platform in platforms:
            for content in platform.read(self._name, own[platform.name], self._options):
                yield replace(content, records=(records.noting(*notes) for records in content.records))

    def _tables_and_graphs(self) -> Iterator[Content]:
        hint, found, others = SchemaHint(), False, self.table_openers()
        pools, pooled = pooled_tables(self._name, self._lone, self._options)
        single = (self._open(*each) for each in self._formats.items() if each[0] not in pooled)
        for read in chain(single, pools):
            if isinstance(read, Table):
                with self._unless_empty():
                    layout = layout_among(read, others, self._options, hint)
                    hint, read = layout.hint, layout.content(read)
            if isinstance(read, Content):
                yield read
                found = True
        if not found:
            raise EmptyError(f"{self._name} holds no file with records")

    def _unless_empty(self) -> AbstractContextManager[None]:
        """Among several files, one may have no records."""
        return suppress(EmptyError) if len(self._files) > 1 else nullcontext()

    def _open(self, glance: Glance, found: Format) -> Table | Content | None:
        if isinstance(found, Unread):
            raise InputError(f"{glance.file.name} is {found.advice}")
        if isinstance(found, GraphFormat):
            return found.read(glance.file, self._options)
        assert isinstance(found, TableFormat)
        with self._unless_empty():
            return found.open(glance.file, self._options)
        return None
