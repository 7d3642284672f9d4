"""The quantities that a metocean source can hold, and the form in which readers hand them on."""

import re
from numbers import Real
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.quantities import FEATURES, Feature

Times = NDArray[np.datetime64]
Convention = Literal["from", "towards"]

MAX_RECORDS = 30_000_000
"""In all files together. A century of 10-minute records is 5 million."""

_SPEED = FEATURES["wind_speed"]
_COMPONENT = Feature("m/s", -_SPEED.highest, _SPEED.highest)
_DIRECTION = Feature("deg", -180.0, 360.5, period=360.0)  # packing can round 360 upwards
_PERIOD = FEATURES["tp"]

WIND = {
    "wind_speed": _SPEED,
    "wind_direction": _DIRECTION,
    "eastward_wind": _COMPONENT,
    "northward_wind": _COMPONENT,
    "x_wind": _COMPONENT,
    "y_wind": _COMPONENT,
    "forcing_wind_speed": _SPEED,
    "forcing_wind_direction": _DIRECTION,
    "wind_speed_std": _SPEED,
    "turbulence_intensity": FEATURES["turbulence_intensity"],
    "shear_exponent": FEATURES["shear_exponent"],
}
WAVES = {
    "hs": FEATURES["hs"],
    "tp": _PERIOD,
    "te": _PERIOD,
    "tz": _PERIOD,
    "peak_frequency": Feature("Hz", 1 / _PERIOD.highest, 1 / _PERIOD.lowest),
    "wave_direction": _DIRECTION,
    "peak_wave_direction": _DIRECTION,
}
QUANTITIES = WIND | WAVES
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_BEARINGS = {point: 22.5 * number for number, point in enumerate(_POINTS.split())}


def compass_bearing(text: str) -> float | None:
    """The degrees of a point of the compass such as 'NNE' or 'South-west'."""
    return _BEARINGS.get(re.sub(r"(?<=[NS])O[RU]TH|(?<=[EW])[AE]ST|[ -]", "", text.upper()))


class Key(NamedTuple):
    """A quantity, and for wind its height in m where that is known."""

    quantity: str
    height: float | None = None

    def __str__(self) -> str:
        return self.quantity if self.height is None else f"{self.quantity}_{self.height:g}m"

    @classmethod
    def parse(cls, text: str) -> "Key":
        """The inverse of `str`."""
        match = re.fullmatch(r"(.+)_(\d+(?:\.\d+)?)m", text)
        return cls(match[1], float(match[2])) if match and match[1] in WIND else cls(text)


class Label(NamedTuple):
    """What a file says about a column or variable, in the terms of the CF conventions.

    `alias` stands for a name that only the file's maker uses.
    """

    name: str
    unit: str = ""
    standard_name: str = ""
    long_name: str = ""
    alias: str = ""


class Meaning(NamedTuple):
    """How to read a variable. Of two with one key, the lower `rank` is the better.

    `unit` is '' and `convention` None where nothing states them. `remark` is a sentence for the
    notes, where the name leaves room for another reading. `sensor` is a boom or a channel.
    """

    key: Key
    unit: str = ""
    convention: Convention | None = None
    rank: int = 0
    remark: str = ""
    sensor: str = ""


class Position(NamedTuple):
    """Degrees north and east."""

    latitude: float
    longitude: float

    @classmethod
    def checked(cls, latitude: object, longitude: object) -> "Position":
        """From what a user gave."""
        if isinstance(latitude, Real) and isinstance(longitude, Real):
            site = cls(float(latitude), float(longitude))
            if abs(site.latitude) <= 90 and -180 <= site.longitude <= 360:
                return site
        raise InputError(
            f"Latitude {latitude!r} and longitude {longitude!r} are no position. Give both as "
            "numbers: degrees north from -90 to 90, and degrees east from -180 to 360."
        )

    def __str__(self) -> str:
        east = (self.longitude + 180) % 360 - 180
        return (
            f"{round(abs(self.latitude), 3):g} {'S' if self.latitude < 0 else 'N'} "
            f"{round(abs(east), 3):g} {'W' if east < 0 else 'E'}"
        )


class Part(NamedTuple):
    """Records on one time axis: UTC, in file order, in standard units, 'coming from'."""

    source: str
    times: Times
    values: dict[Key, Floats]
    positions: list[Position]


def check_record_count(count: int, source: str) -> None:
    if count > MAX_RECORDS:
        raise InputError(
            f"{source} declares {count:,} records, past the limit of {MAX_RECORDS:,}. It is "
            "damaged, or else must be averaged to steps of 10 minutes or more."
        )
