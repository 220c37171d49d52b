"""Processes, and their simulation."""
