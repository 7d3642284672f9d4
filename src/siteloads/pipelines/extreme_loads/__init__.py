"""Means of the 10-minute extremes under the IEC extreme turbulence model.

Beside `extreme_loads.html`, `extreme_loads.csv` has the `mean` and the `median` over seeds in the
channel's unit, with no safety factor, and the `bias` on held-out runs at that wind speed. Where the
condition lies `outside` the load table, or those runs contradict it, `mean` is empty and the guess
is in `extrapolated_mean`. `extreme_scores.csv` has the cross-validation.
"""
