"""The places that hold a log: files, repositories and queries."""
