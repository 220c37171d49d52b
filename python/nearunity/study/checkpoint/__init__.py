"""Saving a study as it runs, and resuming it. docs/studies.md describes the format."""
