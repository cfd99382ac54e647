"""Simulated communities with a known history. Nothing here calls the code that judges them."""

from monitor.simulate._scenarios import SCENARIOS, Change, LifeCycle, simulate
from monitor.simulate._writing import write_log

__all__ = ["SCENARIOS", "Change", "LifeCycle", "simulate", "write_log"]
