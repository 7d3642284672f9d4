"""How a study's surrogate is trained and judged."""

from typing import Any, Self

from pydantic import Field, NonNegativeInt, model_validator

from siteloads.core.schema import Schema
from siteloads.surrogates.registry import parse_options


class SurrogateSettings(Schema):
    """How the surrogate is learnt."""

    method: str = "mdn"
    """`mdn`, `gp`, `pce`, `kriging`, `response_surface`, `nearest`, `auto` or `mdn_published`."""
    options: dict[str, Any] = {}
    """The method's own options."""
    seed: NonNegativeInt = 0
    """Of the training."""
    physics: str | None = None
    """A built-in turbine, by name or path, whose loads give each DEL its trend."""
    extremes: bool = False
    """Also learn each channel's `_min` and `_max`, which `lifetime.long_cycles` needs."""
    exclude: tuple[str, ...] = ()
    """Cases to leave out, by `case_id`."""
    file: str | None = None
    """The path of a stored surrogate, to use in place of training one."""

    @model_validator(mode="after")
    def _method_knows_its_options(self) -> Self:
        parse_options(self.method, self.options)
        return self


class ValidationSettings(Schema):
    """The cross-validation. No condition stands on both sides of a split."""

    folds: int = Field(default=5, ge=2)
    """The number of refits."""
    seed: NonNegativeInt = 0
    """Deals the conditions out among the folds."""
