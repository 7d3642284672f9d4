"""What a user asks of a trained cyclic model."""

from typing import Self

from pydantic import PositiveFloat, model_validator

from siteloads.fatigue.sn_curves import Detail
from siteloads.surrogates.cycles.settings import Anchor, SoilModel

SOIL = "soil"  # stands among the details in results


class AnchorCheck(Anchor):
    """`damage_limit` asks for the capacity that keeps to it in the worst `storm_hours` on record.

    Damage is reported at `capacity`, in the channel's unit, or else at that one.
    """

    capacity: PositiveFloat | None = None
    damage_limit: PositiveFloat | None = None
    storm_hours: PositiveFloat = 24.0
    model: SoilModel = "spectrum"

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if self.capacity is None and self.damage_limit is None:
            raise ValueError(
                "give a `damage_limit` to size the anchor, a `capacity` to check, or both"
            )
        return self

    @property
    def for_training(self) -> Anchor:
        return Anchor(**{name: getattr(self, name) for name in Anchor.model_fields})


class CyclicDetail(Detail):
    """A place that can crack, and the channel that loads it."""

    channel: str
