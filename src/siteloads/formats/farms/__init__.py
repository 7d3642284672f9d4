"""Wind farms and their wind climates: windIO, IEC 61400-15-1, and tables of positions.

**Positions.** Latitude and longitude, like `54.5` or `54°30'N`, become metres east and true north
on the plane that touches WGS 84 at the farm's middle. A table with both kinds gives its metres.
Latitudes beyond 90° that fit as longitudes are swapped back; where both are under 90°, check the
middle that the notes give. Degrees as x and y, and an x like a UTM northing, are refused until
`coordinates` settles it. So are rotors that would collide, a farm over 300 km wide, and Mercator's
projection if it stretches by over 1 %.

**windIO.** The file is a wind energy system or a wind farm, in the schema of windIO 1 or 2. Curves
end at cut-in and cut-out. Without a power curve, power follows from Cp at 1.225 kg/m³, or else
rises to its rating with the cube of the speed above cut-in. `!include` reads only the YAML and
NetCDF files that are needed, on this machine. No other tag is obeyed.

A system, a site or an energy resource is also a wind climate: Weibull sectors or a table of
probabilities, for the farm or for each turbine. Resources on a grid or at several heights are
refused. windIO has only the turbulence's mean, which gives too low a fatigue load, so there is a
warning until you state `turbulence_std` in % under `assume`.

**IEC 61400-15-1.** The JSON and the workbook of version 1.1 give a farm and a wind climate.

- Frequencies by sector and speed are used, and Weibull sectors where there are none. The working
  group's converter shifts the JSON's Weibull scales by one sector, and such a file is refused if it
  has no frequencies.
- A cell of turbulence that is empty or 0 takes that of all directions, or else of the next lower
  speed.
- Shear, inflow angle, air density and V50 are used. Temperature, extreme turbulence and Ve50 are
  not. CcT above 1 is a warning, and a `bias` of `turbulence_intensity` applies it.
- A summary's mean wind speed and TI15 get a warning if they differ from the tables by over 2 % and
  5 %.
- The format has no thrust curve. Until you give one, Ct is 7 m/s over the wind speed and at most 1,
  which turns Frandsen's rule into that of IEC 61400-1, edition 3.

**Wind climates.** Each cell of speed and sector becomes Sobol points, the same at every turbine,
with a lognormal turbulence. At another hub height, speeds follow the file's shear or your
`shear_exponent`, σ is kept, and the extreme wind has the exponent 0.11. A file without a height is
at the hub, or at `wind_height`. Where each turbine has its own climate, `assess` answers for each,
and the other estimators need a `location`.
"""
