"""The studies of a surrogate: method comparison, learning curves, sweeps and sensitivity."""

from typing import Any, Self

from pydantic import Field, NonNegativeInt, field_validator, model_validator

from siteloads.core.schema import Schema
from siteloads.surrogates.registry import parse_options


class ComparisonSettings(Schema):
    """The `methods` to compare, and the `options` of any of them by its name.

    The study's own method has the study's options, unless others are given here.
    """

    methods: tuple[str, ...] = Field(
        default=("mdn", "gp", "pce", "kriging", "response_surface", "nearest"), min_length=1
    )
    options: dict[str, dict[str, Any]] = {}

    @model_validator(mode="after")
    def _methods_know_their_options(self) -> Self:
        for name in self.options.keys() - set(self.methods):
            raise ValueError(f"`options` names {name!r}, which is not among the `methods`")
        for name in self.methods:
            parse_options(name, self.options.get(name))
        return self


class CurveSettings(Schema):
    """`goal` is the model's own RMS error that would do, as a share of the mean load."""

    goal: float = Field(default=0.03, gt=0, lt=1)
    sizes: int = Field(default=6, ge=4, le=20)
    repeats: int = Field(default=3, ge=1, le=5)


class SweepSettings(Schema):
    """The `features` to sweep, by default all, and named conditions to sweep `through`."""

    features: tuple[str, ...] = ()
    through: dict[str, dict[str, float]] = {}
    points: int = Field(default=41, ge=2, le=1000)


class SensitivitySettings(Schema):
    """`sites` are those to take indices over, by default all that have stored conditions."""

    sites: tuple[str, ...] | None = None
    samples: int = Field(default=4096, ge=256, le=2**20)

    @field_validator("samples")
    @classmethod
    def _power_of_two(cls, samples: int) -> int:
        if samples & (samples - 1):
            raise ValueError("give a power of two, such as 4096: Sobol points balance only then")
        return samples


class AnalysisSettings(Schema):
    """One section for each pipeline."""

    method_comparison: ComparisonSettings = ComparisonSettings()
    learning_curves: CurveSettings = CurveSettings()
    sweeps: SweepSettings = SweepSettings()
    sensitivity: SensitivitySettings = SensitivitySettings()
    seed: NonNegativeInt = 0
