"""A simulated log as the CSV that the product reads."""

from typing import TextIO

from monitor._times import format_time
from monitor.graph import Contributions, Interactions


def write_log(
    log: Interactions, out: TextIO, *, header: bool = True, contributions: Contributions | None = None
) -> None:
    """Simulated names need no quotes. With `contributions` there is a row for each, and it has an area."""
    if not contributions:
        out.write("source,target,time\n" * header)
        out.writelines(f"{source},{target},{format_time(time)}\n" for source, target, time in log.rows())
        return
    readers: dict[tuple[str, int], list[str]] = {}
    for source, target, time in log.rows():
        readers.setdefault((source, time), []).append(target)
    out.write("source,target,time,area\n" * header)
    for source, time, area, *_ in contributions.rows():
        for target in readers.get((source, time), [source]):
            out.write(f"{source},{target},{format_time(time)},{area}\n")
