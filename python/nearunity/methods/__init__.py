"""Confidence intervals for α, and the estimators that go with them."""
