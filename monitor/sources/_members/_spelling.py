"""The form in which names are compared."""

import re
import unicodedata

_ADDRESS = re.compile(r"[^<>]*<([^<>\s@]+@[^<>\s@]+)>|([^<>\s@]+@[^<>\s@]+)")
_PADDING = " \t\r\n\0\xa0\u200b\u3000\ufeff"
_NO_BREAK = re.compile("[\xa0\u2007\u202f]")


def normal_name(written: str) -> str:
    """Trimmed, composed, with plain spaces, and in lower case if it is an address."""
    name = trimmed_name(written)
    return name if name.isascii() else _NO_BREAK.sub(" ", name).strip(" ")


def trimmed_name(written: str) -> str:
    """The normal name, but with its no-break spaces. Stores may know a member by it."""
    name = unicodedata.normalize("NFC", written.strip(_PADDING))
    address = "@" in name and _ADDRESS.fullmatch(name)
    return (address[1] or address[2]).lower() if address else name
