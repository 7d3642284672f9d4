"""What a user may choose about a run of the built-in turbine."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from siteloads.core.schema import Schema

WaveSpectrum = Literal["jonswap", "torsethaugen"]


class SimulatorSettings(Schema):
    """`duration` and `time_step` are in s.

    `mooring_line` counts from 1, and names the line behind `fairlead_tension` and
    `anchor_tension`. Without it a campaign takes its most loaded line, and a `Simulator` on its
    own the first of those that lead furthest towards -x: upwind at a `wind_heading` of 0.
    """

    duration: float = Field(default=600.0, ge=60.0, le=10_800.0)
    time_step: float = Field(default=0.05, ge=0.005, le=0.2)
    wave_spectrum: WaveSpectrum = "jonswap"
    mooring_line: int | None = Field(default=None, ge=1)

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
