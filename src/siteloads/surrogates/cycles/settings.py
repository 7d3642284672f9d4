"""What has to be settled before the cycles are learnt."""

from typing import Literal

from pydantic import PositiveFloat, PositiveInt

from siteloads.core.schema import Schema
from siteloads.fatigue.soil import Soil

SoilModel = Literal["spectrum", "published"]
STEPS = 3000


class Anchor(Schema):
    """The channel that loads an anchor, and the soil around it."""

    channel: str = "anchor_tension"
    """The tension at the anchor."""
    soil: Soil = Soil()
    """The constants of the soil's damage."""
    smallest_capacity: PositiveFloat | None = None
    """What the threshold is fitted for, in the channel's unit; by default the highest mean tension
    of any run."""


class Training(Schema):
    """`exponents` name the channels, each with the exponent that its size is counted with."""

    exponents: dict[str, PositiveFloat]
    anchor: Anchor | None = None
    steps: PositiveInt = STEPS
