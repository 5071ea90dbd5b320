"""The network view: a pair's neighbourhoods, or a whole graph beside the table of its vertices."""
