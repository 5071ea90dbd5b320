"""Rank lists and explanations, read off a run's stages."""
