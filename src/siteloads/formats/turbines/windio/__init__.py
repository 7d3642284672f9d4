"""windIO turbine files, of the schemas 1, 2.0 and 2.1.

| Part | Taken from | Where the file has none |
|---|---|---|
| Blade | its shape, polars and elastic properties | one with only a layup is refused |
| Tower | its elastic properties | its walls, with the outfitting factor |
| Nacelle, hub | their elastic properties | scaled from the NREL 5 MW and the IEA 22 MW |
| Hull | its members, by strip theory | Ca 1.0 and Cd 0.8 |
| Lines | mass, stiffness and Morison's coefficients | MoorPy's, by material and diameter |
| Controller | the gains and least pitch of schema 2.1 | ROSCO's tuning rules |

Variable ballast floats the turbine at its drawn draft. All tanks are equally full, so they do not
trim it level. No windIO file has floating feedback, so it is always tuned and added.
"""
