"""The layout of the file. A released migration is never edited; a change is a new one at the end."""

APPLICATION_ID = 0x4E4F504D  # "NOPM"

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        "CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
        """CREATE TABLE networks (
            id INTEGER PRIMARY KEY,
            name TEXT NOT NULL UNIQUE,
            state TEXT NOT NULL,  -- JSON
            cursor BLOB           -- the source's own
        )""",
        """CREATE TABLE members (
            id INTEGER PRIMARY KEY,
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            name TEXT NOT NULL,
            UNIQUE (network, name)
        )""",
        """CREATE TABLE chunks (
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            first INTEGER NOT NULL,  -- times are microseconds from the Unix epoch
            last INTEGER NOT NULL,
            count INTEGER NOT NULL,
            rows BLOB NOT NULL       -- sorted; little-endian int64 time, int32 source, int32 target
        )""",
        "CREATE UNIQUE INDEX chunks_in_order ON chunks (network, first, last, count)",
        """CREATE TABLE snapshots (
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            "end" INTEGER NOT NULL,
            event TEXT,              -- transition or shift
            snapshot TEXT NOT NULL,  -- JSON
            memory TEXT NOT NULL,    -- JSON
            archive BLOB,
            UNIQUE (network, "end")
        )""",
        'CREATE INDEX events ON snapshots (network, event, "end") WHERE event IS NOT NULL',
        """CREATE TABLE erased (
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            digest BLOB NOT NULL,
            PRIMARY KEY (network, digest)
        )""",
        """CREATE TABLE outbox (
            position INTEGER PRIMARY KEY AUTOINCREMENT,
            receiver TEXT NOT NULL,
            id TEXT NOT NULL,
            network TEXT NOT NULL,
            body TEXT NOT NULL,  -- JSON
            queued INTEGER NOT NULL,
            due INTEGER NOT NULL,
            attempts INTEGER NOT NULL DEFAULT 0,
            error TEXT,
            UNIQUE (receiver, id)
        )""",
    ),
    (
        """CREATE TABLE areas (
            id INTEGER PRIMARY KEY,
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            name TEXT NOT NULL,
            UNIQUE (network, name)
        )""",
        """CREATE TABLE contribution_chunks (
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            first INTEGER NOT NULL,
            last INTEGER NOT NULL,
            count INTEGER NOT NULL,
            rows BLOB NOT NULL  -- little-endian int64 time, thread; int32 member, area; one byte, opens
        )""",
        "CREATE UNIQUE INDEX contributions_in_order ON contribution_chunks (network, first, last, count)",
        """CREATE TABLE stretches (  -- the fields of maturity.Stretch; arrays are little-endian
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            place INTEGER NOT NULL,
            keys BLOB NOT NULL,
            days BLOB NOT NULL,
            ties BLOB NOT NULL,
            tie_limit TEXT NOT NULL,
            areas TEXT NOT NULL,  -- JSON
            practice BLOB NOT NULL,
            UNIQUE (network, place)
        )""",
        # The snapshots stand until the service has made them anew, as after any change of method.
        """UPDATE networks SET state = json_set(state, '$.method.rule', 1)
            WHERE json_type(state, '$.method') = 'object'""",
    ),
)
VERSION = len(MIGRATIONS)
