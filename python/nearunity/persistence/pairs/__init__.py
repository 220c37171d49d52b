"""Screening a table of prices for cointegrated pairs."""
