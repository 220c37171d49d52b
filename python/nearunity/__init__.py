"""Confidence intervals for persistence that stay valid near a unit root."""
