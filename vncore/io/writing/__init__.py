"""Writing tables, rank lists and graphs, each file whole or not at all."""
