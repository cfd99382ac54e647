"""The service, to be forked and killed. Importing this loads the kernels, so that no child has to."""

import os
import signal
import sqlite3
import threading

from monitor.maturity import Extras
from monitor.service import run
from tests.lives import life, report_on

report_on(life("relapse", 25, 2).interactions[:2000], extras=Extras(archive=True))


def serve(config, fuse=None):
    """With a `fuse`, it dies that many statements and seconds into the first transaction."""
    statements, connect = [], sqlite3.connect

    def count(statement):
        if statements or statement == "BEGIN IMMEDIATE":
            statements.append(statement)
        if len(statements) == fuse[0]:
            timer = threading.Timer(fuse[1], os.kill, (os.getpid(), signal.SIGKILL))
            timer.start()
            timer.join(0 if fuse[1] else None)

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(count)
        return connection

    sqlite3.connect = traced if fuse else connect
    run(config)
