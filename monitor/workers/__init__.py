"""Where windows are measured: in threads of this process, or on a Dask cluster."""

from monitor.workers._processes import helper_processes
from monitor.workers._workers import Workers

__all__ = ["Workers", "helper_processes"]
