"""What users call to measure persistence, and the results that they get."""
