"""The parts of `monitor.report.terminal`."""
