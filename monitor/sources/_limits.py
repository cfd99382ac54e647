"""How much input is too much. Each limit is met with a refusal before the memory is spent."""

from monitor._errors import InputError

MIB = 1 << 20

MAX_LINE_BYTES = MIB
"""One line, one quoted field, one JSON record, one XML tag or one message's headers."""

MAX_COLUMNS = 1_000
MAX_NESTING = 64

MAX_EXPANSION = 100
FREE_EXPANSION_BYTES = 64 * MIB
"""A packed file may unpack to this much, plus `MAX_EXPANSION` times its own size."""

MAX_DOCUMENT_BYTES = 16 * MIB
"""A JSON object around the records, but for the messages of a chat export, which are read one by one."""

MAX_WORKBOOK_BYTES = 256 * MIB
MAX_PUSH_BYTES = 8 * MIB
MAX_ANSWER_BYTES = 64 * MIB

CHUNK_ROWS = 100_000
"""Rows are kept as Python's objects until there are this many."""

BATCH_ROWS = 600_000
"""A batch is handed on once it has this many rows."""


def size(count: int) -> str:
    return f"{count // MIB} MiB"


def too_deep(where: str) -> InputError:
    return InputError(f"{where} is nested deeper than the limit of {MAX_NESTING} levels")
