"""The names under which sources store each quantity.

A name is compared without letter case, spaces and punctuation, and after its height and unit are
taken off. It must then match in full: a part of a name would also match swell, gusts and maxima.
"""

import re

from siteloads.formats.metocean.variables import Convention, Key, Meaning

_MOMENT = "sea_surface_wave_mean_period_from_variance_spectral_density_"
_AT_PEAK = "_at_variance_spectral_density_maximum"


def squeezed(name: str) -> str:
    """Only the letters and digits of a name, in lower case."""
    return re.sub(r"[\W_]", "", name.casefold())


def _squeezed_all(names: str) -> list[str]:
    return [squeezed(name) for name in names.split()]


def _spelt(
    quantity: str,
    names: str,
    convention: Convention | None = None,
    rank: int = 1,
    height: float | None = None,
    remark: str = "",
) -> dict[str, Meaning]:
    meaning = Meaning(Key(quantity, height), "", convention, rank, remark)
    return dict.fromkeys(_squeezed_all(names), meaning)


# The CF standard name table, with the older spellings that WAM and WAVEWATCH III still write.
STANDARD_NAMES = {
    **_spelt("wind_speed", "wind_speed"),
    **_spelt("wind_direction", "wind_from_direction", "from"),
    **_spelt("wind_direction", "wind_to_direction", "towards"),
    **_spelt("eastward_wind", "eastward_wind"),
    **_spelt("northward_wind", "northward_wind"),
    **_spelt("x_wind", "x_wind grid_eastward_wind"),
    **_spelt("y_wind", "y_wind grid_northward_wind"),
    **_spelt(
        "hs", "sea_surface_wave_significant_height significant_height_of_wind_and_swell_waves"
    ),
    **_spelt("tp", f"sea_surface_wave_period{_AT_PEAK}"),
    **_spelt("tp", "sea_surface_wave_peak_period_from_variance_spectral_density"),
    **_spelt("te", f"{_MOMENT}inverse_frequency_moment"),
    **_spelt("tz", f"{_MOMENT}second_frequency_moment"),
    **_spelt("tz", "sea_surface_wave_zero_upcrossing_period", rank=2),
    **_spelt("peak_frequency", f"sea_surface_wave_frequency{_AT_PEAK}"),
    **_spelt("peak_frequency", "sea_surface_wave_peak_frequency dominant_wave_frequency"),
    **_spelt("wave_direction", "sea_surface_wave_from_direction", "from"),
    **_spelt("wave_direction", "sea_surface_wave_mean_from_direction", "from"),
    **_spelt("wave_direction", "sea_surface_wave_to_direction", "towards"),
    **_spelt("peak_wave_direction", f"sea_surface_wave_from_direction{_AT_PEAK}", "from"),
    # NORA3 cuts the last letter off this one.
    **_spelt(
        "peak_wave_direction",
        f"sea_surface_wave_to_direction{_AT_PEAK} sea_surface_wave_to_direction{_AT_PEAK[:-1]}",
        "towards",
    ),
}

_PLAIN = {
    **_spelt(
        "wind_speed",
        "wind_speed wind_spd wind_velocity w_speed wspd ws wsp wnd_spd wind_vel u_wind_speed "
        "horizontal_wind_speed",
    ),
    **_spelt(
        "wind_speed", "hub_wind_speed hub_height_wind_speed wind_speed_hub_height u_hub v_hub"
    ),
    **_spelt("wind_speed", "wind spd", rank=2),
    **_spelt("wind_direction", "wind_direction wind_dir wnd_dir w_dir wd"),
    **_spelt("eastward_wind", "u_wind wind_u uwnd ugrd"),
    **_spelt("northward_wind", "v_wind wind_v vwnd vgrd"),
    **_spelt("x_wind", "xwnd"),
    **_spelt("y_wind", "ywnd"),
    **_spelt("wind_speed_std", "wind_speed_std wind_speed_sd wind_speed_stdev ws_std spd_std"),
    **_spelt("turbulence_intensity", "turbulence_intensity ti wind_turbulence turbulence"),
    **_spelt("shear_exponent", "shear_exponent wind_shear_exponent power_law_exponent"),
    **_spelt(
        "hs",
        "hs hm0 significant_wave_height sig_wave_height wave_significant_height wave_hs "
        "total_significant_wave_height spectral_significant_wave_height significant_height "
        "sign_wave_height",
    ),
    **_spelt("hs", "h_sig", rank=2),
    **_spelt(
        "hs",
        "wave_height",
        rank=3,
        remark="Took the wave height as the significant wave height.",
    ),
    **_spelt(
        "tp",
        "tp t_peak peak_period wave_peak_period spectral_peak_period peak_spectral_period "
        "total_peak_period dominant_period dominant_wave_period wave_tp "
        "dominant_peak_wave_period",
        rank=2,
    ),
    **_spelt(
        "te", "te tm_10 t0m1 energy_period wave_energy_period energy_wave_period wave_period_tm10"
    ),
    **_spelt("tz", "tm02 t02 tm2 wave_period_t02 wave_period_tm02"),
    **_spelt(
        "tz",
        "tz zero_crossing_period zero_up_crossing_period zero_crossing_wave_period wave_tz "
        "zero_up_crossing_wave_period wave_zero_crossing_period tz_tm "
        "mean_zero_crossing_period average_zero_crossing_wave_period",
        rank=2,
    ),
    **_spelt("peak_frequency", "fp peak_frequency wave_peak_frequency"),
    **_spelt("wave_direction", "wave_direction wave_dir wave_mean_direction mdir dirm"),
    **_spelt("wave_direction", "total_mean_wave_direction"),
    **_spelt(
        "peak_wave_direction",
        "peak_wave_direction wave_peak_direction peak_direction peak_dir pdir dirp wave_dp "
        "pwd dominant_peak_wave_direction dominant_wave_direction dir_tp",
    ),
}

# ECMWF's parameter database: short names, long names, and the names in a download request.
_ERA5 = {
    **_spelt("eastward_wind", "u_wind_component u_component_of_wind"),
    **_spelt("northward_wind", "v_wind_component v_component_of_wind"),
    **_spelt("hs", "swh significant_height_of_combined_wind_waves_and_swell"),
    **_spelt("tp", "pp1d peak_wave_period"),
    **_spelt(
        "te",
        "mwp mean_wave_period",
        rank=2,
        remark="Took the mean wave period as ERA5 defines it: the energy period Te, not Tp.",
    ),
    **_spelt("tz", "mp2 mean_zero_crossing_wave_period mean_wave_period_based_on_second_moment"),
    **_spelt("wave_direction", "mwd mean_wave_direction", "from"),
    # The wave model's own wind, whose short name 'wind' says so only with its long name.
    **_spelt("forcing_wind_speed", "wind_10_metre_wind_speed", height=10.0),
    **_spelt("forcing_wind_direction", "dwi", "from", height=10.0),
}

# WAM, the wave model of NORA3, gives the direction in which waves travel.
_NORA3 = _spelt("wave_direction", "thq", "towards")

_COPERNICUS_MARINE = {
    **_spelt("hs", "vhm0"),
    **_spelt("hs", "vavh vghs", rank=2),
    **_spelt("tp", "vtpk"),
    **_spelt("te", "vtm10"),
    **_spelt("tz", "vtm02"),
    **_spelt("tz", "vtza", rank=2),
    **_spelt("wave_direction", "vmdr", "from"),
    **_spelt("peak_wave_direction", "vped", "from"),
}

# NDBC's text files, then its NetCDF files. Its average period is sqrt(m0 / m2).
_NDBC = {
    **_spelt("hs", "wvht"),
    **_spelt("tp", "dpd dominant_wpd"),
    **_spelt("tz", "apd average_wpd"),
    **_spelt("wave_direction", "mean_wave_dir", "from"),
}

NAMES = STANDARD_NAMES | _PLAIN | _ERA5 | _NORA3 | _COPERNICUS_MARINE | _NDBC

# Other sources call Tz or Tm01 the mean wave period. Beside one of these, it is ERA5's.
SIGNS_OF_ERA5 = _squeezed_all(
    "swh mwp mp2 pp1d u10 u100 10_metre_u_wind_component 10m_u_component_of_wind "
    "significant_height_of_combined_wind_waves_and_swell"
)

# These say too little alone, and count only with a height: u10, 100v, si10, W100, D100, dir_80m.
NAMES_WITH_HEIGHT = {
    **_spelt("eastward_wind", "u"),
    **_spelt("northward_wind", "v"),
    **_spelt("wind_speed", "si w ff speed anem anemometer", rank=2),
    **_spelt("wind_direction", "d dd dir direction vane", rank=2),
}

# These count only beside one of the names that tell their model.
_WAM = ("thq", "thqsea", "thqswell", "fpi", "hssea")
_WAVEWATCH = ("t02", "t01", "t0m1", "fp")
NAMES_IN_COMPANY = [
    (_WAM, _spelt("te", "tmp")),
    (_WAM, _spelt("peak_wave_direction", "pdir", "towards")),
    (_WAM, _spelt("forcing_wind_speed", "ff", height=10.0)),
    (_WAM, _spelt("forcing_wind_direction", "dd", "towards", height=10.0)),
    (("dwi",), _spelt("forcing_wind_speed", "wind", height=10.0)),
    (_WAVEWATCH, _spelt("wave_direction", "dir", "from")),
    (_WAVEWATCH, _spelt("peak_wave_direction", "dp", "from")),
]

# Periods that are none of Tp, Te and Tz, or do not say which they are.
OTHER_PERIODS = _squeezed_all(
    "tm tm1 tm01 t01 mp1 period wave_period mean_period average_period average_wave_period "
    "wave_period_t01 mean_absolute_period mean_wave_period_based_on_first_moment"
)
