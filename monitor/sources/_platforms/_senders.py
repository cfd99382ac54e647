"""Who is named in the headers of a mail, and who really wrote it."""

import re
from contextlib import suppress
from email.errors import MessageError
from email.header import decode_header, make_header
from functools import lru_cache

from monitor.sources._bytes._mbox import Message
from monitor.sources._members._joining import Contact

_ORIGINAL_FIELDS = ("x-original-from", "x-original-sender", "x-mailfrom")
_ENTRY = re.compile(r'(?:"[^"]{0,200}"|\([^()]{0,200}\)|[^,;])+')
_ADDRESS = re.compile(r'(?<![^\s<>"(),;:])([^\s<>"(),;:@]+)(?:@| at )([^\s<>"(),;:@]+)')
_MASKED = re.compile(
    r'(?<![^\s<>"(),;:])([^\s<>"(),;:]+) '
    r'(?:@end\|ng \|rom|@ending from|m@iii@g oii|m@ili@g off) ([^\s<>"(),;:]+)'
    r'|(?<![^\s<>"(),;:])([^\s<>"(),;:@]*@[^\s<>"(),;:@]*@[^\s<>"(),;:]*)'
)
_GITHUB = "notifications@github.com"


def author(message: Message) -> Contact | None:
    """A list that puts its own address in From, to pass DMARC, keeps the author's in some other field."""
    fields = message.fields
    written = fields.get("from") or message.envelope.removeprefix("From ")
    sender = _contact(written[:1_000])
    if sender is None:
        return _by_name(_decoded(fields.get("from", "")))
    if sender.address == _GITHUB:
        login = fields.get("x-github-sender", "").strip()
        return Contact(login, sender.name) if login else _by_name(sender.name) or sender
    own = {each.address for key in ("list-post", "x-beenthere") for each in contacts(fields.get(key, ""))}
    real, via, _ = sender.name.replace(" (via ", " via ").rpartition(" via ")
    if sender.address not in own and not via:
        is_cut = "...@" in sender.address  # as Google Groups shows them, so that many are alike
        return (is_cut and _by_name(sender.name)) or sender
    real = (real or sender.name).strip("'\" ")
    for key in (*_ORIGINAL_FIELDS, "reply-to", "cc"):
        for other in contacts(fields.get(key, "")):
            if other.address not in (sender.address, *own) and (key != "cc" or other.name == real):
                return Contact(other.address, real)
    return _by_name(real) if via else None


def contacts(written: str) -> list[Contact]:
    return [contact for entry in _ENTRY.findall(written) if (contact := _contact(entry[:1_000]))]


def _by_name(name: str) -> Contact | None:
    return Contact(name, name) if name else None


@lru_cache(maxsize=4_096)
def _contact(written: str) -> Contact | None:
    """From `Ann <ann@host>`, pipermail's `ann at host (Ann)`, or the masked `@nn @end|ng |rom ho@t (Ann)`."""
    angled = re.search(r"<[^<>]*(@| at )[^<>]*>(?!.*<.*@)", written)
    span = angled.span() if angled else (0, len(written.partition("(")[0].rstrip()) or len(written))
    found = _MASKED.search(written, *span) or _ADDRESS.search(written, *(span if angled else ()))
    if not found:
        return None
    name = written[: angled.start()] if angled else written[found.end() :]
    return Contact("@".join(filter(None, found.groups())).lower(), _decoded(name).strip('"() '))


def _decoded(text: str) -> str:
    with suppress(MessageError, LookupError, ValueError):  # undecoded, it still names the same person
        text = str(make_header(decode_header(text))) if "=?" in text else text
    return " ".join(text.encode(errors="replace").decode().split())
