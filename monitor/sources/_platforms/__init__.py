"""The formats in which communities keep their posts."""
