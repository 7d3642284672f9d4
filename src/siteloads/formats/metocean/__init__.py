"""Wind and wave records, from whichever source, as one table on one time axis.

A format is told by its content, also inside ZIP and gzip. Unless a file says otherwise, its times
are UTC, its speeds m/s, and its directions "from".

- **ERA5**, from the old or the new Climate Data Store, gives `u10`, `v10`, `u100`, `v100`, `swh`,
  `pp1d`, `mwp` (Te), `mp2` (Tz) and `mwd`. Its `tp` is rain. Final data outranks preliminary. GRIB
  is decoded slowly, so choose NetCDF for decades.
- **NORA3**, as NetCDF or as metocean-api's CSV, gives wind at every height, `hs`, `tp`, `tmp` (Te),
  `tm2`, `thq` and `Pdir`. Unless the file says otherwise, its waves are "towards" and are turned.
- **NORA10** text gives `W10` to `W150`, `D10` to `D150`, and `HS`, `TP`, `DIRM` and `DIRP` of the
  total sea. `TM` is left out, as the file does not say which period it is.
- **NDBC** text gives `WSPD`, `WDIR`, `WVHT`, `DPD`, `APD` (Tz) and `MWD` (at the peak). It lacks
  the anemometer's height: state the site's `wind_height`.
- **Copernicus Marine** gives `VHM0`, `VTPK`, `VTM10`, `VTM02`, `VMDR`, `VPED` and wind.
- **Masts**: Campbell Scientific TOA5, Windographer and like exports, and NRG's SymphoniePRO, LOGR
  and Data Retriever text. A channel without a height is left out where others have one.
- **Lidars and sodars**: WindCube `.sta`, ZX and ZephIR CSV, and Triton. Availability and quality
  columns are not applied, nor is a lidar's turbulence corrected to a cup's.
- **Models**: Vortex text, NREL's WIND Toolkit, coastDat, and DHI's and Cefas's tables. SAM's `.srw`
  is a year of 365 days, taken as 2001 with a warning if it gives none.
- **MHKiT**'s hindcast exports need `columns` to choose one of several points.
  `mean_wave_direction_0` gets a warning: in MHKiT's example off Oregon it fits only as "towards",
  anticlockwise from east.
- **Other NetCDF** gives variables with a CF standard name or a familiar one, on regular, rotated or
  unstructured grids or at stations. Components along a model's own grid give no direction.
- **Any other table** gives familiar headings, such as `Wind speed 90 m [kn]`, `ws100` or `Hm0`.

Swell, wind sea, gusts, maxima and spectra are left out. So is a period such as `Tm01` or
`wave_period`, which is none of the three kinds or does not say which. The wind that drove a wave
model is used only if there is no other.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from siteloads.formats.metocean.reader import read_metocean

__all__ = ["read_metocean"]


def __getattr__(name: str) -> Any:
    # Checking a study's parameters imports the options beside this file, and needs no reader.
    if name == "read_metocean":
        from siteloads.formats.metocean.reader import read_metocean

        return read_metocean
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
