"""Simulated communities with a known history. Nothing here calls the code that judges them."""

from monitor.simulate._scenarios import SCENARIOS, LifeCycle, TrueChange, simulate
from monitor.simulate._writing import write_log

__all__ = ["SCENARIOS", "LifeCycle", "TrueChange", "simulate", "write_log"]
