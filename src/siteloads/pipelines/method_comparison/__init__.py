"""Every method on the same folds of the load table, in `method_comparison.html` and `.csv`."""
