"""A file, a folder or a pattern as the origin of a log."""

import re
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path

from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input, UnfinishedError, find_files, open_inputs, reading
from monitor.sources._contents import Contents
from monitor.sources._digest import digest
from monitor.sources._linking._gather import Gathering
from monitor.sources._log import Log
from monitor.sources._origin import NotYetError, Part
from monitor.sources._origins._growth import Extent
from monitor.sources._records import Addition, ReadOn, Records, RereadError

SETTLE_SECONDS = 5
"""A watched file that has not changed for this long is taken to be complete."""

_ROTATIONS = 30


class Files:
    def __init__(self, path: str, options: ReadOptions, *, watched: bool) -> None:
        self.name, self.options, self._watched = path, options, watched

    def fingerprint(self) -> str:
        return digest([self._fingerprint(file) for file in find_files(self.name)])

    def parts(self) -> AbstractContextManager[list[Part]]:
        return self._parts(find_files(self.name))

    def rotated(self) -> AbstractContextManager[list[Part]]:
        """As logrotate names them: `log.csv.1`, `log.csv-20240301.gz`, `log.1.csv`."""
        path = Path(self.name)
        if not path.is_file():
            return self._parts([])
        name, stem, suffix = map(re.escape, (path.name, path.stem, path.suffix))
        pattern = re.compile(
            rf"({name}[-._]([0-9][-0-9_T]*|old)|{stem}(\.[0-9]+|-[-0-9]{{8,}}){suffix})(\.\w+)?"
        )
        with reading(str(path.parent)):
            files = [
                file for file in path.parent.iterdir() if pattern.fullmatch(file.name) and file.is_file()
            ]
            files.sort(key=lambda file: file.stat().st_mtime_ns, reverse=True)
        return self._parts(files[:_ROTATIONS])

    def gather(self, gathering: Gathering) -> Log:
        files = [Path("-")] if self.name == "-" else find_files(self.name)
        fingerprints = self._fingerprints(files) if gathering.watched else {}
        with self._open(files) as inputs:
            is_the_file = [file.name for file in files[:2]] == [Path(self.name).name]
            gathering.several = len(inputs) != 1 or not is_the_file
            extents = {file.name: Extent.of(file) for file in inputs} if gathering.watched else {}
            contents = Contents(self.name, inputs, self.options)
            log = gathering.log(contents)
        if gathering.watched and contents.read_on:
            gathering.more = partial(self._more, contents.read_on, fingerprints, extents)
            with suppress(RereadError):  # else they grew while they were read, and it is not known how far
                if not any(each.gained for each in self._additions(dict(fingerprints), extents)):
                    return log
            gathering.more = None
        return log

    def _more(
        self, read_on: ReadOn, fingerprints: dict[Path, str], extents: dict[str, Extent]
    ) -> Records | None:
        additions = self._additions(fingerprints, extents)
        return read_on(additions) if additions else None

    def _additions(self, fingerprints: dict[Path, str], extents: dict[str, Extent]) -> list[Addition]:
        """For each file that was touched. `fingerprints` and `extents` are brought up to date."""
        now, additions = self._fingerprints(find_files(self.name)), []
        changed = [file for file in now if now[file] != fingerprints.get(file)]
        with self._open(changed) as inputs:
            if fingerprints.keys() - now.keys() or [file.name for file in inputs] != list(map(str, changed)):
                raise RereadError  # a file has gone, or an archive has changed
            for file in inputs:
                extents[file.name], addition = extents.get(file.name, Extent()).grown(file)
                additions.append(addition)
        fingerprints.update(now)
        return additions

    @contextmanager
    def _parts(self, files: list[Path]) -> Iterator[list[Part]]:
        fingerprints = self._fingerprints(files)  # before reading, so that no change is missed
        with self._open(files) as inputs:
            yield [
                Part(file.name, digest(file.name, fingerprints[file.home]), opener)
                for file, opener in zip(
                    inputs, Contents(self.name, inputs, self.options).table_openers(), strict=True
                )
                if file.home
            ]

    @contextmanager
    def _open(self, files: list[Path]) -> Iterator[list[Input]]:
        try:
            with open_inputs(files, self._growing if self._watched else None) as inputs:
                yield inputs
        except UnfinishedError as error:
            if any(map(self._growing, files)):
                raise NotYetError from error
            raise

    def _fingerprints(self, files: list[Path]) -> dict[Path, str]:
        return {file: self._fingerprint(file) for file in files}

    def _fingerprint(self, file: Path) -> str:
        with reading(str(file)):
            state = file.stat()
        times = state.st_mtime_ns, state.st_ctime_ns
        if file.suffix.lower() in (".db", ".sqlite", ".sqlite3") and (log := Path(f"{file}-wal")).exists():
            times = state.st_mtime_ns, log.stat().st_mtime_ns  # SQLite writes there first
        return digest(str(file), state.st_ino, state.st_size, times, self._growing(file))

    def _growing(self, file: Path) -> bool:
        with reading(str(file)):
            return self._watched and abs(time.time() - file.stat().st_mtime) < SETTLE_SECONDS
