"""What a run has to tell besides its lists."""
