import json
import os

import pytest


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


@pytest.fixture
def export(write, tmp_path):
    """Writes files by their names, as JSON unless they are text, and gives their folder."""

    def export(files):
        for name, content in files.items():
            write(
                f"export/{name}",
                content if isinstance(content, str | bytes) else json.dumps(content, indent=1),
            )
        return tmp_path / "export"

    return export
