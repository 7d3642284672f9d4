"""What a user asks of a trained cyclic model."""

from typing import Self

from pydantic import PositiveFloat, model_validator

from siteloads.fatigue.sn_curves import Detail
from siteloads.surrogates.cycles.settings import Anchor, SoilModel

SOIL = "soil"  # stands among the details in results


class AnchorCheck(Anchor):
    """The damage of an anchor's soil in the worst storm on record.

    A capacity below the site's highest mean tension, or below `smallest_capacity`, is an error. A
    change of `channel`, `soil` or `smallest_capacity` needs new training. After any other, `--tags
    assess` is enough. Size an anchor with the model `spectrum`.
    """

    capacity: PositiveFloat | None = None
    """At which damage is reported, in the channel's unit; by default the required one."""
    damage_limit: PositiveFloat | None = None
    """Asks for the smallest capacity that keeps the damage to this."""
    storm_hours: PositiveFloat = 24.0
    """The window in which the soil does not recover, in hours."""
    model: SoilModel = "spectrum"
    """Whether damage comes from the learnt spectrum of cycles, or by the paper's recipe."""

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
    """What loads it."""
