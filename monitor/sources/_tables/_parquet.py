"""Parquet files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import polars as pl

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input, UnfinishedError, limit_expansion
from monitor.sources._limits import CHUNK_ROWS, MAX_NESTING, too_deep
from monitor.sources._tables._table import SAMPLE_ROWS, Chunk, FrameTable, as_text, limit_columns, numbered


class Parquet(FrameTable):
    def __init__(self, file: Input, options: ReadOptions) -> None:
        self.name, self._file = file.name, file
        with self._scan() as (scan, _):
            fields = scan.collect_schema().items()
            self._columns = dict(
                leaf
                for name, kind in fields
                for leaf in self._leaves(name, pl.selectors.by_name(name).as_expr(), kind, 1)
            )
            limit_columns(self.name, len(self._columns))
            self.header = tuple(self._columns)
            self.sample = as_text(numbered(self._select(scan.head(SAMPLE_ROWS), range(len(self.header))), 1))

    def frames(self, columns: Sequence[int]) -> Iterator[Chunk]:
        with self._scan() as (scan, rows):
            for start in range(0, rows, 4 * CHUNK_ROWS):
                yield Chunk(numbered(self._select(scan.slice(start, 4 * CHUNK_ROWS), columns), start + 1))

    def _select(self, scan: pl.LazyFrame, columns: Sequence[int]) -> pl.DataFrame:
        return scan.select(self._columns[self.header[at]].alias(str(at)) for at in columns).collect()

    def _leaves(self, name: str, column: pl.Expr, kind: object, depth: int) -> Iterator[tuple[str, pl.Expr]]:
        """Each column as times, integers, text or lists of text. Others cannot play a role."""
        if depth > MAX_NESTING:
            raise too_deep(self.name)
        if isinstance(kind, pl.Struct):
            for index, field in enumerate(kind.fields):
                yield from self._leaves(f"{name}.{field.name}", column.struct[index], field.dtype, depth + 1)
        elif isinstance(kind, pl.List) and not kind.inner.is_nested():
            yield name, column.cast(pl.List(pl.String), strict=False)
        elif kind in (pl.Datetime, pl.Date, pl.Int64):
            yield name, column
        elif isinstance(kind, pl.DataType) and kind.is_float():
            yield name, column.fill_nan(None).cast(pl.String)
        elif kind == pl.Binary:
            yield name, column.cast(pl.String, strict=False).fill_null(column.bin.encode("hex"))
        elif isinstance(kind, pl.DataType) and not kind.is_nested() and kind != pl.Duration:
            yield name, column.cast(pl.String)

    @contextmanager
    def _scan(self) -> Iterator[tuple[pl.LazyFrame, int]]:
        with self._file.on_disk() as path:
            try:
                scan = pl.scan_parquet(path.absolute(), glob=False, hive_partitioning=False)
                rows = scan.select(pl.len()).collect().item()
                limit_expansion(self.name, path.stat().st_size, 8 * rows)
                yield scan, rows
            except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
                cause = str(error).partition("\n")[0]
                kind = UnfinishedError if "PAR1" in cause or "footer" in cause else InputError
                raise kind(f"{self.name} cannot be read as Parquet: {cause}") from None
