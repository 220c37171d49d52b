"""A confidence set by trying every point of a fine grid."""

import numpy as np


def pieces(grid, accepted):
    """The first and last point of each run of accepted points."""
    steps = np.diff(np.concatenate([[0], accepted, [0]]).astype(int))
    return np.column_stack([grid[steps[:-1] == 1], grid[steps[1:] == -1]])
