"""The studies window: paired Monte Carlo comparisons of methods."""
