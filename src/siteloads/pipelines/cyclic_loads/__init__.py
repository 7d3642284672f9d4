"""Learn the load cycles, and take them to each site: anchors in soil, and any S-N curve.

The sections of `cyclic_loads.html` also join the report.

| File | Content |
|---|---|
| `anchors.csv` | the required capacity and the worst storm's damage, with 95 % intervals |
| `worst_storm.csv` | that storm's records, with the damage so far |
| `worst_storm_cycles.csv` | one seeded draw of its cycles |
| `cyclic_fatigue.csv` | each detail's damage and life, with 95 % intervals |
| `cyclic_drivers.csv` | shares of the damage by sea state, wind, month and year |
| `life_cycles.csv` | a life's cycles by range and mean, with their expected count |
| `range_mean_<n>_<site>_<channel>.csv` | the same as a matrix of the classes' centres |
"""
