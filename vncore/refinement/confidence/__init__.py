"""Tests an alignment, and says how far to trust it."""
