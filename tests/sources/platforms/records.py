"""What the tests of the platforms share."""

import json
from datetime import UTC, datetime

from tests.sources.logs import T0


def at(hours):
    return datetime.fromtimestamp(T0 + 3_600 * hours, UTC).isoformat().replace("+00:00", "Z")


def json_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)
