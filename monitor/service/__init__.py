"""The daemon: scheduling, metrics, alerts and HTTP."""

from monitor.service._alerts import trial_alert
from monitor.service._care import count_rows, delete_rows, erase_member, erase_network, rename_network
from monitor.service._check import check
from monitor.service._compiling import compile_kernels
from monitor.service._delivery import open_sender
from monitor.service._demo import run_demo
from monitor.service._logs import start_logging
from monitor.service._process import run
from monitor.service._service import Service
from monitor.service._starter import write_starter

__all__ = [
    "Service",
    "check",
    "compile_kernels",
    "count_rows",
    "delete_rows",
    "erase_member",
    "erase_network",
    "open_sender",
    "rename_network",
    "run",
    "run_demo",
    "start_logging",
    "trial_alert",
    "write_starter",
]
