"""Least squares for autoregressions: single fits, order selection and rolling windows."""
