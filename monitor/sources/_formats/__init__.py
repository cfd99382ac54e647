"""Which reader takes which files."""
