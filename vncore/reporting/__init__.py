"""What is made from a finished result: scores, summaries, the report and recipes."""
