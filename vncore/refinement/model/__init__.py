"""What counts as evidence that two vertices are the same."""
