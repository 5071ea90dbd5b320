"""What every stage needs to run: progress, caching, randomness, threads and the machine's limits."""
