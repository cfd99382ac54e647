"""From records to a log: who answered whom, and who contributed where."""
