import json

import pytest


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
