"""Which names are one member, and which are bots."""
