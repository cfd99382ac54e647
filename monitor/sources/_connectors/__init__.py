"""Connectors keep a local copy of what a server holds, and ask it only for what is new.

A module that defines `CONNECTOR` is found by `_remote`. It pages through the platform's API and hands each
record to the module in `_platforms` that also reads the platform's exports.
"""
