"""Where chunks run: here, on threads, or on an executor."""
