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
        "ALTER TABLE members ADD COLUMN interacts INTEGER NOT NULL DEFAULT 0",
        "UPDATE members SET interacts = 1",
        """CREATE TABLE areas (
            id INTEGER PRIMARY KEY,
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            name TEXT NOT NULL,
            UNIQUE (network, name)
        )""",
        """CREATE TABLE other_names (
            name TEXT NOT NULL,
            member INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
            PRIMARY KEY (name, member)
        ) WITHOUT ROWID""",
        "CREATE INDEX other_names_by_member ON other_names (member)",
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
            checksum INTEGER NOT NULL,  -- CRC-32 of the six columns before it
            UNIQUE (network, place)
        )""",
        """CREATE TABLE event_log (
            position INTEGER PRIMARY KEY,
            network INTEGER NOT NULL REFERENCES networks ON DELETE CASCADE,
            id TEXT NOT NULL,
            kind TEXT NOT NULL,
            at INTEGER NOT NULL,
            before TEXT NOT NULL,
            after TEXT NOT NULL,
            reason TEXT NOT NULL,
            noticed INTEGER NOT NULL,  -- by the wall clock
            sent INTEGER NOT NULL,
            corrects TEXT              -- an id
        )""",
        "CREATE INDEX events_by_id ON event_log (network, id)",
        """CREATE TABLE event_revisions (
            position INTEGER PRIMARY KEY,
            event INTEGER NOT NULL REFERENCES event_log ON DELETE CASCADE,
            noticed INTEGER NOT NULL,
            at INTEGER                 -- NULL: taken back
        )""",
        "CREATE INDEX revisions_by_event ON event_revisions (event)",
        """CREATE VIEW revised_events AS
            SELECT event_log.*,
                CASE WHEN last.position IS NULL THEN event_log.at ELSE last.at END AS stands_at
            FROM event_log LEFT JOIN event_revisions AS last
            ON last.position = (SELECT max(position) FROM event_revisions WHERE event = event_log.position)
        """,
        """CREATE TABLE delivery_log (
            position INTEGER PRIMARY KEY,
            network TEXT NOT NULL,
            receiver TEXT NOT NULL,
            id TEXT NOT NULL,
            time INTEGER NOT NULL,
            fate TEXT NOT NULL,
            error TEXT
        )""",
        "ALTER TABLE outbox ADD COLUMN parked INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE erased ADD COLUMN salt TEXT NOT NULL DEFAULT ''",
        "UPDATE erased SET salt = (SELECT name FROM networks WHERE id = erased.network)",
        # Of the events that were sent, format 1 knows the last transition and those that still wait.
        """INSERT INTO event_log
            SELECT NULL, network, id, kind, at, before, after, reason, at,
                (kind = 'transition' AND at IS told_at) OR id IN (SELECT id FROM outbox), NULL
            FROM (
                SELECT *, event_id(name, kind, at, before, after) AS id FROM (
                    SELECT network, name, event AS kind, "end" AS at,
                        json_extract(snapshot, '$.event.before') AS before,
                        json_extract(snapshot, '$.event.after') AS after,
                        json_extract(snapshot, '$.event.reason') AS reason,
                        json_extract(state, '$.told_at') AS told_at
                    FROM snapshots JOIN networks ON networks.id = network WHERE event IS NOT NULL
                )
            ) ORDER BY network, at""",
        """UPDATE networks SET state = json_set(
            json_remove(state, '$.told', '$.told_at'),
            '$.notified_stage', json_extract(state, '$.told'),
            '$.doubts', json_object('believed', json_extract(state, '$.current_until')),
            '$.history_until', CASE
                WHEN id IN (SELECT network FROM snapshots) THEN json_extract(state, '$.history_until') END,
            '$.noticed', json((
                SELECT json_group_array(json_set(value, '$.kind', CASE json_extract(value, '$.before')
                    WHEN json_extract(value, '$.after') THEN 'shift' ELSE 'transition' END))
                FROM json_each(state, '$.noticed')
            ))
        )""",
        # The snapshots stand until the service has made them anew, as after any change of method.
        """UPDATE networks SET state = json_set(state, '$.method.rule', 1)
            WHERE json_type(state, '$.method') = 'object'""",
    ),
)
VERSION = len(MIGRATIONS)
