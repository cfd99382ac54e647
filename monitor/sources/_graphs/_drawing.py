"""What every graph format comes down to: nodes with labels, and edges that may have times."""

from collections.abc import Iterable, Mapping

import polars as pl

from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input
from monitor.sources._records import Collector, Content, Records
from monitor.sources._tables._roles import by_name, plain
from monitor.sources._times._timing import timed


class Drawing:
    """A graph file, as it is being read."""

    def __init__(self, file: Input, options: ReadOptions) -> None:
        self.name, self._options = file.name, options
        self.labels: dict[str, str | None] = {}
        """For each node's id."""
        self.directed = True
        self._edges = Collector({"source": pl.String, "target": pl.String, "written": pl.String})
        self._time_keys: dict[tuple[str, ...], str | None] = {}

    def edge(self, line: int, source: str | None, target: str | None, time: str | None = None) -> None:
        self._edges.add(f"{self.name} line", line, (source, target, time))

    def skip(self, line: int, reason: str, fault: str) -> None:
        self._edges.skip(reason, f"{self.name} line {line}: {fault}")

    def time_among(self, attributes: Mapping[str, str]) -> str | None:
        """The attribute named by `--columns time=NAME`, else the one with a usual name."""
        if (keys := tuple(attributes)) not in self._time_keys:
            given = [entry[5:] for entry in self._options.columns if entry.startswith("time=")]
            usual = [keys[roles["time"]]] if "time" in (roles := by_name(keys)) else ["start"]
            wanted = plain((given or usual)[0])
            self._time_keys[keys] = next((key for key in keys if plain(key) == wanted), None)
        key = self._time_keys[keys]
        return attributes[key] if key else None

    def content(self, *, numbered: bool = False) -> Content:
        """Labels name the members if they tell all nodes apart, and ids if not."""
        records = self._edges.records()
        frame = records.frame
        met = pl.concat([frame["source"], frame["target"]]).drop_nulls().unique(maintain_order=True)
        ids: Iterable[str] = self.labels | dict.fromkeys(met)
        if numbered:
            ids = sorted(ids, key=lambda node: (len(node), node))
        names = {node: (self.labels.get(node) or "").strip() or node for node in ids}
        if len(set(names.values())) < len(names):
            names = {node: node for node in names}
            records = records.noting("some nodes share a label, so members are named by their ids")
        if names:
            frame = frame.with_columns(pl.col("source", "target").replace(names))
        has_times = 2 * frame["written"].count() > len(frame)
        if has_times:
            records = timed(Records(frame, records.tally), self._options, self.name)
        else:
            some = ("most edges have no time, so none was used",) if frame["written"].count() else ()
            records = Records(frame.with_columns(time=pl.lit(0, pl.Int64)), records.tally).noting(*some)
        return Content(self.name, [records], self.directed, has_times, list(names.values()))
