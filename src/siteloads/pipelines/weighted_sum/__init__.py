"""From a load table with hours to lifetime loads, with no surrogate.

The result is `weighted_sum.html` and `weighted_loads.csv`.
"""
