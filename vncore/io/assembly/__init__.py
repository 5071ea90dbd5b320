"""From the rows that any format yields to a graph: its period, modes, layers and repeats."""
