"""What a user states about the life to assess."""

from collections.abc import Collection, Mapping
from typing import Literal

from pydantic import Field, PositiveFloat

from siteloads.core.errors import InputError, suggestion
from siteloads.core.schema import Schema
from siteloads.fatigue.sn_curves import Detail

OutsidePolicy = Literal["extrapolate", "clamp", "refuse"]


class Life(Schema):
    """`availability` is the share of the time between cut-in and cut-out in which it operates."""

    years: PositiveFloat = 25.0
    n_eq: PositiveFloat = 1e7
    availability: float = Field(default=1.0, gt=0, le=1)
    outside_bounds: OutsidePolicy = "extrapolate"

    @property
    def treatment(self) -> str:
        """What records outside the bounds are, in a sentence that has named the bounds."""
        return "clamped to them" if self.outside_bounds == "clamp" else "extrapolated"


class LifetimeSettings(Life):
    """`reference` is the site that load indices refer to. `details` are by channel."""

    reference: str | None = None
    details: dict[str, Detail] = {}

    def check(self, sites: Collection[str], channels: Mapping[str, tuple[float, str]]) -> None:
        """Refuse what does not fit these sites, and channels with this exponent and unit."""
        if self.reference and self.reference not in sites:
            raise InputError(
                f"lifetime.reference: {self.reference!r} is not a site. "
                f"{suggestion(self.reference, sites)}"
            )
        for name, detail in self.details.items():
            if name not in channels:
                raise InputError(
                    f"lifetime.details: {name!r} is not a channel. {suggestion(name, channels)}"
                )
            (m, unit), curve = channels[name], detail.sn_curve
            if curve.m2 is not None or curve.m != m:
                raise InputError(
                    f"lifetime.details.{name}: a DEL at m = {m:g} gives the damage only on a curve "
                    "of that one slope. Give such a curve, count the channel at another m, or use "
                    "the pipeline cyclic_loads."
                )
            detail.stress_per_load(unit)
