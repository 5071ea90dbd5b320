"""Attributes and names as evidence. docs/evidence.md has the formula."""
