"""Dates: how they are spelled, how they are read, and the calendar that they follow."""
