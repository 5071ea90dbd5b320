"""The trimming preview: what each stage removes from G2."""
