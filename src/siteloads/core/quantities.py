"""One name, unit and physical range for each quantity."""

from typing import Literal, NamedTuple

State = Literal["operating", "idling"]
OPERATING: State = "operating"
IDLING: State = "idling"
STATES: tuple[State, ...] = (OPERATING, IDLING)

GRAVITY = 9.80665  # m/s²
HOURS_PER_YEAR = 365.25 * 24
SECONDS_PER_YEAR = HOURS_PER_YEAR * 3600
Z_95 = 1.959964  # the half-width of a normal 95 % interval, in standard deviations


class Feature(NamedTuple):
    """A standard feature. Nature gives no value outside `lowest` to `highest`."""

    unit: str
    lowest: float
    highest: float
    period: float | None = None


class Channel(NamedTuple):
    """A standard load channel, with its default Wöhler exponent."""

    unit: str
    m: float


# The limits are wide on purpose: they catch missing-value markers and wrong units, never weather.
FEATURES = {
    "wind_speed": Feature("m/s", 0.0, 95.0),
    "turbulence_intensity": Feature("%", 0.0, 500.0),
    "shear_exponent": Feature("-", -5.0, 5.0),
    "hs": Feature("m", 0.0, 25.0),
    "tp": Feature("s", 0.5, 40.0),
    "wave_misalignment": Feature("deg", -360.0, 360.0, period=360.0),
    "yaw_misalignment": Feature("deg", -180.0, 180.0),
    "wind_heading": Feature("deg", -360.0, 360.0, period=360.0),
}

# What the checks of IEC 61400-1 section 11 read, where a site has it. The extreme wind is the
# 50-year 10-minute mean at the hub. The rest describe the distribution that a row's turbulence is
# drawn from: its 90 % quantile, and its mean and standard deviation without any stated wakes.
FOR_CHECKS = {
    "air_density": Feature("kg/m3", 0.5, 1.7),
    "inflow_angle": Feature("deg", -60.0, 60.0),
    "extreme_wind_speed": Feature("m/s", 10.0, 120.0),
    "representative_turbulence": FEATURES["turbulence_intensity"],
    "turbulence_mean": FEATURES["turbulence_intensity"],
    "turbulence_std": FEATURES["turbulence_intensity"],
}

# What a site's records may hold.
RECORD_UNITS = {name: feature.unit for name, feature in FEATURES.items()}
RECORD_UNITS |= {"wind_direction": "deg", "wave_direction": "deg", "te": "s", "tz": "s"}

CHANNELS = {
    "tower_base_fa": Channel("kN m", 3.5),
    "tower_base_ss": Channel("kN m", 3.5),
    "tower_top_fa": Channel("kN m", 3.5),
    "blade_root_flap": Channel("kN m", 10.0),
    "blade_root_edge": Channel("kN m", 8.0),
    "fairlead_tension": Channel("kN", 3.0),
    "anchor_tension": Channel("kN", 3.0),
}

# What a page calls them, within a sentence.
WORDS = {
    "tower_base_fa": "tower base fore-aft",
    "tower_base_ss": "tower base side-side",
    "tower_top_fa": "tower top fore-aft",
    "blade_root_flap": "blade root flapwise",
    "blade_root_edge": "blade root edgewise",
    "fairlead_tension": "fairlead tension",
    "anchor_tension": "anchor tension",
    "hs": "Hs",
    "tp": "Tp",
} | {name: name.replace("_", " ") for name in RECORD_UNITS | FOR_CHECKS if "_" in name}

# A load table has one column `<channel>_<statistic>` for each of these.
STATISTICS = ("del", "mean", "std", "min", "max")
