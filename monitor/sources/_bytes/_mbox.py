"""Mail: mbox files, pipermail archives and single messages. Only headers are read."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from monitor._errors import InputError
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._lines import Text
from monitor.sources._limits import MAX_LINE_BYTES, size

_FIELD = re.compile(r"([!-9;-~]+):[ \t]*(.*)", re.DOTALL)
_ENVELOPE_DATE = re.compile(r"[A-Z][a-z]{2},? [A-Z][a-z]{2} +\d\d? \d\d?:\d\d.{0,20}\d{4}.{0,10}$")
_PATCH = re.compile(r"From [0-9a-f]{40,64} Mon Sep 17 00:00:00 2001")


@dataclass(frozen=True)
class Message:
    line: int
    envelope: str
    fields: dict[str, str]
    """By their names in lower case."""

    @property
    def date(self) -> str | None:
        arrived = _ENVELOPE_DATE.search(self.envelope[:300].rstrip())
        return self.fields.get("date", "").strip() or (arrived[0] if arrived else None)

    def is_real(self) -> bool:
        """Pipermail does not escape a body line that starts with "From ", so its form must tell."""
        if _PATCH.match(self.envelope):
            return "message-id" in self.fields
        if _ENVELOPE_DATE.search(self.envelope[:300].rstrip()):
            return bool(self.fields.keys() & {"from", "date", "message-id"})
        return self.fields.keys() >= {"from", "date", "message-id"}


def looks_like_mail(head: str) -> bool:
    lines = head.lstrip().splitlines()[:300]
    if len(lines) > 1 and lines[0].startswith("From "):
        return bool(_FIELD.match(lines[1]))
    if not lines or not _FIELD.match(lines[0]):
        return False
    names = {line.partition(":")[0].lower() for line in lines}
    return names >= {"from", "date"}


def ends_between_headers(mail: bytes) -> bool:
    """Whether it ends with a whole line of a body, so that whatever is appended leaves its messages alone."""
    blank = max(mail.rfind(b"\n\n"), mail.rfind(b"\n\r\n"))
    return mail.endswith(b"\n") and mail.rfind(b"\nFrom ") < blank


def messages(file: Input, encoding: str | None, *, from_start: bool = True) -> Iterator[Message]:
    """A message whose headers are still being written is held back."""
    head: list[str] = []
    start, length, first = 0, 0, from_start
    for number, line in _lines(file, encoding):
        if head and line.strip() and not line.startswith("From "):
            head.append(line)
            if (length := length + len(line)) > MAX_LINE_BYTES:
                raise InputError(
                    f"{file.name} line {start}: headers outgrow the limit of {size(MAX_LINE_BYTES)}"
                )
        elif head:
            if (message := _message(start, head)).is_real() or first:
                yield message
            head, first = [], False
        if len(head) == 2 and not first and not _FIELD.match(line):
            head = []
        elif not head and (line.startswith("From ") or (first and line.strip())):
            head, start, length = [line], number, 0
    if head and not file.growing and ((message := _message(start, head)).is_real() or first):
        yield message


def _message(line: int, head: list[str]) -> Message:
    envelope = head[0] if head[0].startswith("From ") else ""
    fields: dict[str, str] = {}
    for unfolded in re.sub(r"\n(?=[ \t])", "", "".join(head[bool(envelope) :])).split("\n"):
        if found := _FIELD.match(unfolded):
            fields.setdefault(found[1].lower(), found[2])
    return Message(line, envelope, fields)


def _lines(file: Input, encoding: str | None) -> Iterator[tuple[int, str]]:
    """Bodies hold any bytes and lines of any length, and neither may stop the reading."""
    encoding = Text(file, encoding).encoding or "utf-8"
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, "backslashreplace")
        number, whole = 0, True
        while line := text.readline(MAX_LINE_BYTES + 1):
            if whole:
                number += 1
                yield number, line if number > 1 else line.removeprefix("\ufeff") or "\n"
            whole = line[-1] == "\n"
