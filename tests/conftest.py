import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.sources.connectors.servers.fixtures"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real networks, which is not part of the project."""
    folder = Path(os.environ.get("NOP_MONITOR_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"no real networks in {folder}; set NOP_MONITOR_DATA")
    return folder.resolve()


@pytest.fixture
def write(tmp_path):
    """Writes a file that looks as if no one has touched it for a while, unless it is `fresh`."""

    def write(name, content, *, append=False, fresh=False):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab" if append else "wb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
        if not fresh:
            os.utime(path, ns=(0, path.stat().st_mtime_ns - 60 * 10**9))
        return path

    return write


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI everything that a test needs is installed, so a skip there hides a fault."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report
