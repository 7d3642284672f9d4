"""Lifetime loads straight from the load table, with no surrogate.

Beside `importance_sampling.html`, `importance_loads.csv` has the loads, intervals, damage, life and
effective sample sizes. The load includes the factor `correction`, and is empty below 30 effective
conditions in a state.
"""
