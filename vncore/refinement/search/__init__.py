"""Finds the alignments that the evidence supports best."""
