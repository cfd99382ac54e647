"""`monitor.analyze`: a community's history from Python. The commands call it too."""

from monitor.api._analysis import Analysis, report_of
from monitor.api._analyze import analyze

__all__ = ["Analysis", "analyze", "report_of"]
