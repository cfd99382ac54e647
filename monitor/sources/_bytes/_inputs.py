"""From a path to streams of bytes: files, folders, globs, archives and standard input."""

import glob
import io
import lzma
import os
import re
import shutil
import stat
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from operator import attrgetter
from pathlib import Path, PurePath
from typing import IO, Any, NamedTuple

from monitor._errors import InputError
from monitor.sources._limits import FREE_EXPANSION_BYTES, MAX_EXPANSION, MIB, size

_PACKED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<lzma>\xfd7zXZ\x00)")
_PACKED_SUFFIX = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
_CLUTTER = re.compile(
    r"\..*|~\$.*|__MACOSX|_SUCCESS|Thumbs\.db|desktop\.ini|.*(~|-wal|-shm|-journal|\.(tmp|part|swp|bak|md|html?|pdf|png|jpe?g))"
    r"|(README|LICEN[CS]E)(\..*)?|meta\..*",
    re.IGNORECASE,
)
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_HEAD_BYTES = 1 << 16
_HELD_BYTES = 32 * MIB


class EmptyError(InputError):
    """The input holds no records. A source that is watched may yet get some."""


class UnfinishedError(InputError):
    """The input ends too early. A file that is still being written may yet be mended."""


class Input(NamedTuple):
    """One file, on disk, in an archive or in memory."""

    name: str
    """What messages call it."""
    open_packed: Callable[[], IO[bytes]]
    home: Path | None = None
    """The file on disk that it is, or that it is packed in."""
    growing: bool = False
    """Someone may be writing it, so a last line without its newline is held back."""
    content: bytes | None = None
    """All of a small file that is not packed, so that a folder of many opens each of them once."""

    @classmethod
    def of_file(cls, path: Path, *, growing: bool = False) -> "Input":
        return cls(str(path), lambda: path.open("rb"), path, growing)

    @classmethod
    def of_bytes(cls, name: str, content: bytes) -> "Input":
        return cls(name, partial(io.BytesIO, content))

    @property
    def base(self) -> str:
        """The file's own name, without the suffix of its packing."""
        return _PACKED_SUFFIX.sub("", PurePath(self.name).name)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The content, unpacked if its first bytes say that it is packed."""
        with reading(self.name), self.open_packed() as raw:
            packing = _PACKED.match(raw.read(10))
            raw.seek(0)
            if packing:
                with __import__(str(packing.lastgroup)).open(raw) as unpacked:
                    yield io.BufferedReader(_Bounded(self.name, unpacked, raw))
            else:
                yield raw

    def head(self, count: int = _HEAD_BYTES) -> bytes:
        if self.content is not None:
            return self.content[:count]
        with self.open() as stream:
            return stream.read(count)

    def check_expansion(self) -> None:
        """Unpacks for as long as the content is oddly repetitive, to meet the limit before any is parsed."""
        if self.content is not None:
            return
        with self.open() as stream:
            bounded = getattr(stream, "raw", None)
            while (
                isinstance(bounded, _Bounded)
                and stream.read(1 << 18)
                and bounded.expansion > MAX_EXPANSION / 8
            ):
                pass

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """The unpacked content as a file, for libraries that need one."""
        with self.open() as stream:
            if self.home and (
                self.content is not None or isinstance(getattr(stream, "raw", None), io.FileIO)
            ):
                yield self.home
                return
            with tempfile.NamedTemporaryFile() as copy:
                shutil.copyfileobj(stream, copy)
                copy.flush()
                yield Path(copy.name)


class _Bounded(io.RawIOBase):
    """An unpacking stream that refuses to outgrow what it has consumed."""

    def __init__(self, name: str, unpacked: io.BufferedIOBase, packed: IO[bytes]) -> None:
        self._name, self._unpacked, self._packed = name, unpacked, packed

    @property
    def expansion(self) -> float:
        return self._unpacked.tell() / self._packed.tell()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._unpacked.readinto(buffer)
        limit_expansion(self._name, self._packed.tell(), self._unpacked.tell())
        return count


def limit_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > FREE_EXPANSION_BYTES + MAX_EXPANSION * packed:
        raise InputError(
            f"{name} unpacks to more than the limit of {size(FREE_EXPANSION_BYTES)} plus {MAX_EXPANSION} "
            "times its size; if that is right, unpack it first"
        )


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turns what opening and unpacking can raise into a message."""
    try:
        yield
    except (EOFError, zipfile.BadZipFile) as error:
        raise UnfinishedError(f"{name} is cut short or damaged: {error}") from None
    except (zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{name} is damaged: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def find_files(path: str) -> list[Path]:
    """The file at `path`, the files below that folder, or those that match it as a pattern, in order."""
    place = Path(path).expanduser() if path.startswith("~/") else Path(path)
    with reading(path):
        if path and place.is_dir():
            return list(_walk(place))
        if path and place.exists():
            return [place]
        if glob.escape(path) == path or not (place.parent.is_dir() or glob.has_magic(str(place.parent))):
            raise InputError(f"{path}: no such file or folder")
        matches = map(Path, glob.glob(str(place), recursive=True))  # noqa: PTH207 (the pattern may be absolute)
        return sorted({file for match in matches for file in (_walk(match) if match.is_dir() else [match])})


def _walk(folder: Path) -> Iterator[Path]:
    """In order. Links to folders are not followed."""
    with reading(str(folder)), os.scandir(folder) as listing:
        entries = sorted(listing, key=attrgetter("name"))
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            if not entry.name.startswith((".", "__MACOSX")):
                yield from _walk(folder / entry.name)
        elif not _CLUTTER.fullmatch(entry.name) and entry.is_file():
            yield folder / entry.name


@contextmanager
def open_inputs(files: list[Path], growing: Callable[[Path], bool] | None = None) -> Iterator[list[Input]]:
    """The files as inputs, with each zip archive replaced by its members. `-` is standard input."""
    with ExitStack() as stack:
        inputs: list[Input] = []
        room = _HELD_BYTES
        for file in files:
            if room > 0 and (content := _small_content(file)) is not None:
                room -= len(content)
                is_growing = bool(growing and growing(file))
                inputs.append(Input(str(file), partial(io.BytesIO, content), file, is_growing, content))
                continue
            with reading(str(file)):
                if str(file) != "-" and file.is_file():
                    found = Input.of_file(file, growing=bool(growing and growing(file)))
                else:
                    found = _spool(file, stack)
                inputs += _members(found, stack)
        yield inputs


def _small_content(file: Path) -> bytes | None:
    """None for anything but a small, plain file. It avoids Python's file objects, which cost more than it."""
    name = str(file)
    try:
        state = os.stat(name)  # noqa: PTH116
        if name == "-" or not stat.S_ISREG(state.st_mode) or state.st_size >= _HEAD_BYTES:
            return None
        handle = os.open(name, os.O_RDONLY)
        try:
            content = os.read(handle, state.st_size + 1)
        finally:
            os.close(handle)
    except OSError:  # the usual way of opening it will say why
        return None
    plain = len(content) == state.st_size and not (_PACKED.match(content) or content.startswith(_ZIP))
    return content if plain else None


def _spool(pipe: Path, stack: ExitStack) -> Input:
    """A pipe can be read only once, and recognising a format takes more than one look."""
    copy = stack.enter_context(tempfile.NamedTemporaryFile())  # noqa: SIM115
    standard = str(pipe) == "-"
    shutil.copyfileobj(sys.stdin.buffer if standard else stack.enter_context(pipe.open("rb")), copy)
    copy.flush()
    return Input("stdin" if standard else str(pipe), lambda: Path(copy.name).open("rb"))


def _members(file: Input, stack: ExitStack) -> list[Input]:
    with file.open_packed() as raw:
        if raw.read(4) not in _ZIP:
            return [file]
    archive = open_zip(file.name, stack.enter_context(file.open_packed()))
    if "xl/workbook.xml" in archive.namelist():
        return [file]
    return [
        Input(f"{file.name}/{member.filename}", partial(open_member, file.name, archive, member), file.home)
        for member in sorted(archive.infolist(), key=lambda member: member.filename)
        if not member.is_dir() and not any(map(_CLUTTER.fullmatch, PurePath(member.filename).parts))
    ]


def open_zip(name: str, stream: IO[bytes]) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(stream)
    except (NotImplementedError, ValueError) as error:
        raise InputError(f"{name} is damaged: {error}") from None
    limit_expansion(name, stream.seek(0, os.SEEK_END), sum(member.file_size for member in archive.infolist()))
    return archive


def open_member(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise InputError(f"{name} is encrypted; unpack it first")
    try:
        return archive.open(member)
    except (NotImplementedError, ValueError) as error:
        raise InputError(f"{name} cannot be unpacked: {error}") from None
