"""Tests of a unit root: against mean reversion, and against explosive episodes."""
