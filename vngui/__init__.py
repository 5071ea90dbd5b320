"""The Vertex Nominator window."""
