"""One module for each platform. It turns the platform's records into posts, wherever they come from.

A module that defines `PLATFORM` is found by the registry; nothing else needs to name it.
"""
