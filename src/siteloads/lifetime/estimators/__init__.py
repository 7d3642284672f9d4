"""Other estimators than the sum over a surrogate of DELs."""
