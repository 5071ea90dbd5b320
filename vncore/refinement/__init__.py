"""Refinement by the edges: from a rough ranking to counterparts with confidence."""
