"""What is made from a finished result: answers, scores, the report and recipes."""
