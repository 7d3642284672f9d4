"""The surrogate along one feature at a time.

Beside `sweeps.html`, `sweeps.csv` has the mean, the standard deviation and five quantiles, and
marks points `outside` the bounds. `sweep_seeds.csv` has the repeated seeds on the curves.
"""
