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

Cycles are ranges: halve them for a tool that wants amplitudes. The matrix's even classes are
coarser than the list's, and neither has Goodman's correction. Both are for damage, so their largest
range is no estimate of an extreme load. Every cycle lies about its record's mean level.

`bound_without_recovery` sums the soil's damage of the whole life at the highest mean tension. The
half-widths in `cyclic_fatigue.csv` are of ln D, and so `effective_slope` times those of a load.
In the catalog, `cyclic_records` has the damage of every record, and `cyclic_model` can `sample`
synthetic cycles.
"""
