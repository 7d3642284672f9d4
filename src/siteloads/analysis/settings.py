"""The studies of a surrogate: method comparison, learning curves, sweeps and sensitivity."""

from typing import Any, Self

from pydantic import Field, NonNegativeInt, field_validator, model_validator

from siteloads.core.schema import Schema
from siteloads.surrogates.registry import parse_options


class ComparisonSettings(Schema):
    """Every method is cross-validated on the same `validation.folds`."""

    methods: tuple[str, ...] = Field(
        default=("mdn", "gp", "pce", "kriging", "response_surface", "nearest"), min_length=1
    )
    """The methods to compare. One that cannot be fitted is named, and the others go on."""
    options: dict[str, dict[str, Any]] = {}
    """Options by method, as in `{gp: {noise: constant}}`. The study's own method has the study's
    options by default."""

    @model_validator(mode="after")
    def _methods_know_their_options(self) -> Self:
        for name in self.options.keys() - set(self.methods):
            raise ValueError(f"`options` names {name!r}, which is not among the `methods`")
        for name in self.methods:
            parse_options(name, self.options.get(name))
        return self


class CurveSettings(Schema):
    """The study's method learns from growing random parts of the table.

    Its mean squared error on held-out conditions is fitted as scatter² + error² (n / N)^-b, with N
    today's number of runs. The 90 % intervals are wide, because a short curve barely tells scatter
    from error. A curve needs at least 40 conditions, and about eight for each feature.
    """

    goal: float = Field(default=0.03, gt=0, lt=1)
    """The model's own RMS error that would do, as a share of the mean load."""
    sizes: int = Field(default=6, ge=4, le=20)
    """The number of table sizes."""
    repeats: int = Field(default=3, ge=1, le=5)
    """The number of held-out fifths at each size."""


class SweepSettings(Schema):
    """One feature runs between its bounds while the others stay at a base condition."""

    features: tuple[str, ...] = ()
    """The features to sweep; by default all."""
    through: dict[str, dict[str, float]] = {}
    """Base conditions by name, as in `{rated: {wind_speed: 11.4}}`, with other features in the
    middle of their bounds. By default up to three conditions with repeated seeds, or else the
    middle of the runs."""
    points: int = Field(default=41, ge=2, le=1000)
    """The number of points on a curve."""


class SensitivitySettings(Schema):
    """Sobol indices by Saltelli's and Jansen's estimators, over the design and over sites.

    Conditions depend on one another, so a feature is credited with what it adds to those before it
    in the design, and with what it moves in those after it. At a site whose turbulence follows from
    the wind speed, turbulence has an index of 0. The 95 % intervals leave out the surrogate's own
    error.
    """

    sites: tuple[str, ...] | None = None
    """Those to take indices over; by default all that have stored conditions."""
    samples: int = Field(default=4096, ge=256, le=2**20)
    """The number of Sobol points, a power of two."""

    @field_validator("samples")
    @classmethod
    def _power_of_two(cls, samples: int) -> int:
        if samples & (samples - 1):
            raise ValueError("give a power of two, such as 4096: Sobol points balance only then")
        return samples


class AnalysisSettings(Schema):
    """One section for each pipeline. Each state is studied apart."""

    method_comparison: ComparisonSettings = ComparisonSettings()
    """Every method on the same folds."""
    learning_curves: CurveSettings = CurveSettings()
    """How the error falls with the number of runs."""
    sweeps: SweepSettings = SweepSettings()
    """The surrogate along one feature at a time."""
    sensitivity: SensitivitySettings = SensitivitySettings()
    """First-order and total Sobol indices of the mean load."""
    seed: NonNegativeInt = 0
    """Of the learning curves and the Sobol points."""
