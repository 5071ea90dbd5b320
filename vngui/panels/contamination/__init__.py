"""Contamination settings: defending against it, and simulating it."""
