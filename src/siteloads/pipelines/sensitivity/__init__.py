"""Sobol indices over the design and over each site.

Beside `sensitivity.html`, `sobol_indices.csv` says `over` what the conditions were drawn: the
`design`, without one the `runs`, or a `site`.
"""
