"""Lumped load cases: a few weighted sea states for each site, as a case list to simulate.

Beside `short_case_list.html`, `short_cases_<site>.csv` has a row for each run, with the
`condition_hours` a year of its sea state after availability. `short_list_states.csv` has each
state's share of each channel's damage. `short_list_loads.csv` has the surrogate's load of the site
and of the list, and the half-widths that the states and the seeds leave.
"""
