"""Tells you when a community moves between maturity stages, and why."""

import importlib
from typing import TYPE_CHECKING

from monitor._errors import InputError
from monitor._version import __version__

if TYPE_CHECKING:
    from monitor.api import Analysis, analyze
    from monitor.compression import Archive, K2Tree, pack, unpack
    from monitor.graph import Graph, NamedGraph

# The promised Python API: see docs/python-api.md. It loads on first use, so that the command starts at once.
__all__ = [
    "Analysis",
    "Archive",
    "Graph",
    "InputError",
    "K2Tree",
    "NamedGraph",
    "__version__",
    "analyze",
    "pack",
    "unpack",
]
_PACKAGES = {"Analysis": "api", "analyze": "api", "Graph": "graph", "NamedGraph": "graph"}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'monitor' has no attribute {name!r}")
        package = _PACKAGES.get(name, "compression")
        return getattr(importlib.import_module(f"monitor.{package}"), name)


def __dir__() -> list[str]:
    return list(__all__)
