"""From a grid of cells to its tables: their rows, dates and names."""
