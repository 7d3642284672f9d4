"""What a user may choose about a run of the built-in turbine."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from siteloads.core.schema import Schema

WaveSpectrum = Literal["jonswap", "torsethaugen"]


class SimulatorSettings(Schema):
    """The runs of the built-in simulator.

    Outside a campaign, a `Simulator` with no `mooring_line` takes the first of the lines that lead
    furthest upwind at a `wind_heading` of 0.
    """

    duration: float = Field(default=600.0, ge=60.0, le=10_800.0)
    """The length of a run, in s. It is stationary, so none of it is discarded."""
    time_step: float = Field(default=0.05, ge=0.005, le=0.2)
    """Between samples, in s. Long steps miss the peaks of the blade channels."""
    wave_spectrum: WaveSpectrum = "jonswap"
    """JONSWAP has the peak factor of IEC 61400-3; Torsethaugen's has swell too."""
    mooring_line: int | None = Field(default=None, ge=1)
    """The line behind `fairlead_tension` and `anchor_tension`, counted from 1. By default it is the
    campaign's most loaded line."""

    @property
    def steps(self) -> int:
        return round(self.duration / self.time_step)

    @model_validator(mode="after")
    def _whole_steps(self) -> Self:
        if not math.isclose(self.steps * self.time_step, self.duration, rel_tol=1e-9):
            raise ValueError(
                f"a duration of {self.duration:g} s is no whole number of steps of "
                f"{self.time_step:g} s. Change one of them."
            )
        return self
