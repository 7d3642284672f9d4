"""What a user states about the life to assess."""

from typing import Literal

from pydantic import Field, PositiveFloat

from siteloads.core.schema import Schema
from siteloads.fatigue.sn_curves import Detail

OutsidePolicy = Literal["extrapolate", "clamp", "refuse"]


class Life(Schema):
    """`availability` is the share of the time between cut-in and cut-out in which it operates."""

    years: PositiveFloat = 25.0
    n_eq: PositiveFloat = 1e7
    availability: float = Field(default=1.0, gt=0, le=1)
    outside_bounds: OutsidePolicy = "extrapolate"


class LifetimeSettings(Life):
    """`reference` is the site that load indices refer to. `details` are by channel."""

    reference: str | None = None
    details: dict[str, Detail] = {}
