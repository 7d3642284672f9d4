"""Studies of a surrogate: sensitivity, sweeps, learning curves and comparisons."""
