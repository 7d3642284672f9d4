"""The cycles that a study keeps and learns, and what it asks of them."""

from typing import Self

from pydantic import PositiveInt, model_validator

from siteloads.campaign.channels import Channels
from siteloads.core.errors import InputError, suggestion
from siteloads.core.schema import Schema
from siteloads.lifetime.cycles.settings import SOIL, AnchorCheck, CyclicDetail
from siteloads.surrogates.cycles.settings import STEPS, Training


class CyclicSettings(Schema):
    """The surrogate of the load cycles, for the pipeline `cyclic_loads`."""

    channels: tuple[str, ...] | None = None
    """Those whose cycles are kept and learnt; by default all. After a change, run
    `fatigue_postprocessing` again."""
    anchor: AnchorCheck | None = None
    """The check of an anchor's soil."""
    details: dict[str, CyclicDetail] = {}
    """The places that can crack, by any name."""
    steps: PositiveInt = STEPS
    """The length of each network's training."""

    @model_validator(mode="after")
    def _details_have_names_of_their_own(self) -> Self:
        if self.details.keys() & {SOIL, ""}:
            raise ValueError(f"details: the names {SOIL!r} and '' are taken. Choose another")
        return self

    def training(self, channels: Channels) -> Training:
        """All that the model depends on. The anchor's size is counted with the soil's exponent."""
        known = channels.root
        kept = list(known if self.channels is None else self.channels)
        if not kept:
            raise InputError("`cyclic` has no channel to learn. List the study's `channels`.")
        for name in kept:
            if name not in known:
                raise InputError(
                    f"cyclic.channels: {name!r} is not a channel. {suggestion(name, known)}"
                )
        asked = {f"details.{name}": detail.channel for name, detail in self.details.items()}
        for place, name in (
            asked | ({"anchor": self.anchor.channel} if self.anchor else {})
        ).items():
            if name not in kept:
                raise InputError(
                    f"cyclic.{place}: no cycles of {name!r} are kept. {suggestion(name, kept)}"
                )
        for name, detail in self.details.items():
            try:
                detail.stress_per_load(known[detail.channel].unit)
            except InputError as error:
                raise InputError(f"cyclic.details.{name}: {error}") from None
        exponents = {name: known[name].m for name in kept}
        if self.anchor:
            exponents[self.anchor.channel] = self.anchor.soil.k3
        anchor = self.anchor.for_training if self.anchor else None
        return Training(exponents=exponents, anchor=anchor, steps=self.steps)
