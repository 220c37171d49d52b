"""Showing results: text, HTML, LaTeX and plots."""
