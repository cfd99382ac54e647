"""Figures and lists as parts of a sentence."""

from collections.abc import Iterable
from typing import SupportsFloat


def counted(number: int, thing: str) -> str:
    """A number of things.

    >>> [counted(number, "tie") for number in (0, 1, 2000)]
    ['no ties', '1 tie', '2,000 ties']
    """
    amount = f"{number:,}" if number else "no"
    return f"{amount} {thing}" if number == 1 else f"{amount} {thing}s"


def percent(share: SupportsFloat) -> str:
    return f"{float(share):.0%}" if float(share) >= 0.01 else "under 1%"


def listed(parts: Iterable[str]) -> str:
    *others, last = [*parts] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def sentences(*clauses: str) -> str:
    return " ".join(f"{text[:1].upper()}{text[1:]}." for text in clauses if text)
