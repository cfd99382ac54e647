"""Polars and pandas frames as sources. They go the way of a Parquet file, so their columns are read alike."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from monitor._errors import InputError
from monitor.sources import Log, ReadOptions, read

_NAME = "frame"


def is_frame(source: object) -> bool:
    """Without importing pandas, which need not be installed."""
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__}
    return isinstance(source, pl.DataFrame | pl.LazyFrame) or ("pandas", "DataFrame") in kinds


def read_frame(frame: Any, options: ReadOptions) -> Log:
    with tempfile.TemporaryDirectory(prefix="nop-monitor-") as folder:
        path = Path(folder, _NAME)
        try:
            table = frame if isinstance(frame, pl.DataFrame | pl.LazyFrame) else _from_pandas(frame)
            table.lazy().sink_parquet(path, compression="uncompressed")
        except pl.exceptions.PolarsError as error:
            raise InputError(f"the frame cannot be read: {str(error).partition(chr(10))[0]}") from None
        try:
            log = read(path, replace(options, format="parquet"))
        except InputError as error:
            raise InputError(str(error).replace(str(path), "the frame")) from None
    examples = {reason: text.replace(str(path), _NAME) for reason, text in log.tally.examples.items()}
    return replace(log, name=_NAME, tally=replace(log.tally, examples=examples))


def _from_pandas(frame: Any) -> pl.DataFrame:
    """Column by column, since Polars' own conversion needs PyArrow. A named index counts as columns."""
    if any(frame.index.names):
        frame = frame.reset_index()
    return pl.DataFrame([_series(str(name), column) for name, column in frame.items()])


def _series(name: str, column: Any) -> pl.Series:
    if column.dtype.kind == "M":
        in_utc = column if column.dt.tz is None else column.dt.tz_convert(None)
        return pl.Series(name, in_utc.to_numpy("datetime64[us]"))
    return pl.Series(name, column.astype(object).where(column.notna(), None).tolist(), strict=False)
