"""Errors, argument checks, size limits, progress and types: what every other folder uses."""
