"""The graph loader: the two networks, the vertices of interest, and what is already known."""
