"""Finds a small group inside a large network. docs/groups.md describes the method."""
