"""How the error falls with the number of runs, and how many more are needed.

Beside `learning_curves.html` and `learning_curves.csv`, `runs_needed.csv` has the model's own
error, the RMS error with two and four times the runs, and the number of runs that meets the goal,
each with a 90 % interval.
"""
