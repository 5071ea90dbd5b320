"""Vertex nomination across a trusted network and a contaminated one."""
