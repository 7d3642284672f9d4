"""One case's wind, sea and state, checked."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.quantities import FEATURES, OPERATING, STATES


class Condition(NamedTuple):
    """The standard features, in their standard units."""

    wind_speed: float
    turbulence_intensity: float
    shear_exponent: float
    hs: float
    tp: float
    wave_misalignment: float
    yaw_misalignment: float
    wind_heading: float
    state: str

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Read a row. Keys that are no feature, such as a case's name, are passed over."""
        row = {"wind_heading": 0.0, "state": OPERATING, **given}
        if missing := [name for name in cls._fields if name not in row]:
            raise InputError(
                f"The condition lacks {listing(missing)}. The built-in turbine needs all of "
                f"{listing(cls._fields[:-2])}."
            )
        state = row["state"]
        if not isinstance(state, str) or state not in STATES:
            raise InputError(f"The state {state!r} is unknown. {suggestion(state, STATES)}")
        return cls._make([*(_number(name, row[name]) for name in cls._fields[:-1]), state])

    @property
    def wind_deviation(self) -> float:
        """The standard deviation of the longitudinal wind, in m/s."""
        return self.wind_speed * self.turbulence_intensity / 100

    @property
    def wave_heading(self) -> float:
        """Where the waves travel, in rad anticlockwise from the platform's x axis."""
        return math.radians(self.wind_heading + self.wave_misalignment)


def _number(name: str, value: Any) -> float:
    feature = FEATURES[name]
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not feature.lowest <= number <= feature.highest:
        raise InputError(
            f"{name} is {value}. Give a number from {feature.lowest:g} to {feature.highest:g} "
            f"({feature.unit})."
        )
    return number
