"""From sites to lifetime loads, by runs that are chosen as it goes.

Beside `active_learning.html`, `active_loads.csv` has each load and `damage_sum` (Σ n · range^m over
the life) with 95 % intervals, and `active_history.csv` the same after every batch.
`active_runs.csv` has every case. While it waits for your simulator, `next_cases.csv` has the cases
to run.
"""
