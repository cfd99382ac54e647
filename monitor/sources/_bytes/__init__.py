"""From files to bytes, lines, JSON values, XML tags and the headers of mail."""
