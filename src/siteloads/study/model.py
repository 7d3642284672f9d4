"""A whole study, and the checks between its sections."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    NonNegativeInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from siteloads.analysis.settings import AnalysisSettings
from siteloads.api.farms import FarmSettings
from siteloads.api.site_settings import Sites
from siteloads.campaign.channels import Channels, FatigueSettings, exponents_of
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.campaign.external.settings import RunnerSettings
from siteloads.campaign.settings import CampaignSettings, TableSettings
from siteloads.campaign.turbine import TurbineParameters
from siteloads.core.errors import suggestion
from siteloads.core.schema import Schema
from siteloads.lifetime.settings import LifetimeSettings
from siteloads.planning.active.settings import ActiveLearningSettings
from siteloads.planning.design import DesignSettings
from siteloads.simulator.settings import SimulatorSettings
from siteloads.site.farm.wakes import REACH
from siteloads.study.cyclic import CyclicSettings
from siteloads.study.estimators import EstimatorSettings
from siteloads.surrogates.settings import SurrogateSettings, ValidationSettings
from siteloads.surrogates.validation.gates import Gates


class Study(Schema):
    """Every section of `parameters.yml`. A study needs only those that its pipelines read."""

    model_config = ConfigDict(validate_default=True)  # so that a section left out gets the seed

    seed: NonNegativeInt = 0
    """Of all that is drawn: the design and its runs, the training, the folds and each site's draws.
    A section or site that states its own keeps it. A new seed outdates the stored results that
    follow from it."""
    turbine: TurbineParameters | None = None
    """The turbine that is simulated or assessed."""
    features: list[str] = []
    """The conditions that the loads depend on. Any name works if the runs and the sites have it;
    the standard ones have units and physical limits."""
    channels: Channels = Channels({})
    """The loads: a list of standard names, or a mapping from any name to its keys."""
    design: DesignSettings | None = None
    """The bounds of a campaign, and the cases to place within them."""
    simulation: SimulatorSettings = SimulatorSettings()
    """The built-in simulator's runs."""
    campaign: CampaignSettings = CampaignSettings()
    """Your own case list and output files."""
    table: TableSettings | None = None
    """Your own table of damage-equivalent loads (DELs)."""
    fatigue: FatigueSettings = FatigueSettings()
    """How the time series are counted."""
    surrogate: SurrogateSettings = SurrogateSettings()
    """The surrogate's method, or a stored surrogate."""
    validation: ValidationSettings = ValidationSettings()
    """The cross-validation."""
    gates: Gates = Gates()
    """The scores that a surrogate must reach."""
    sites: Sites = Sites({})
    """The sites, by any name."""
    farm: FarmSettings | None = None
    """Turbines that stand in each other's wakes."""
    lifetime: LifetimeSettings = LifetimeSettings()
    """The life, the details that may crack, and the design to compare with."""
    analysis: AnalysisSettings = AnalysisSettings()
    """Comparisons of methods, learning curves, sweeps and Sobol indices."""
    estimators: EstimatorSettings = EstimatorSettings()
    """Importance sampling, mean extremes and lumped load cases."""
    cyclic: CyclicSettings | None = None
    """The surrogate of the load cycles, and an anchor's soil."""
    runner: RunnerSettings | None = None
    """OpenFAST or another simulator, to run the cases in."""
    active_learning: ActiveLearningSettings = ActiveLearningSettings()
    """Runs that are chosen batch by batch."""
    execution: ExecutionSettings = ExecutionSettings()
    """Cores and clusters."""

    @field_validator("*")
    @classmethod
    def _sections_take_the_seed(cls, section: Any, info: ValidationInfo) -> Any:
        """Written into the sections, it outdates a stored result as their own seeds do."""
        return _seeded(section, info.data["seed"]) if info.data.get("seed") else section

    def designed_for_wakes(self, workspace: Path) -> Self:
        """With the farm's closest spacing in its design, in whole diameters.

        So moving a turbine seldom changes the campaign. The user's own runs keep their bounds.
        """
        brought = self.campaign.cases or self.table or self.surrogate.file
        if not (self.farm and self.design) or self.design.wake_spacing is not None or brought:
            return self
        closest = min(farm.spacing.min() for farm in self.farm.read(workspace).values())
        if closest > REACH:
            return self
        design = self.design.model_copy(update={"wake_spacing": float(int(closest + 1e-3))})
        return self.model_copy(update={"design": design})

    @model_validator(mode="after")
    def _design_spans_the_features(self) -> Self:
        if len(set(self.features)) < len(self.features):
            raise ValueError("features: a name is there twice. Remove one")
        for state, design in self.design.states.items() if self.design else ():
            for name in design.variables:
                _require(f"design.{state}.variables", name, self.features, "feature")
            for name in self.features:
                _require("features", name, design.variables, f"variable of design.{state}")
        return self

    @model_validator(mode="after")
    def _tower_sections_pair_like_channels(self) -> Self:
        for name in self.fatigue.tower_sections if self.table else ():
            raise ValueError(
                f"fatigue.tower_sections.{name}: loads around a section need time series, and this "
                "study starts from a table of DELs. The DEL of a sum of two moments does not "
                "follow from their own DELs. Remove the section, or start from output files"
            )
        self.fatigue.check(self.channels.root, "wind_heading" in self.features)
        return self

    @model_validator(mode="after")
    def _corrections_have_time_series(self) -> Self:
        for name, channel in self.channels.root.items() if self.table else ():
            if channel.ultimate_load or channel.racetrack:
                raise ValueError(
                    f"channels.{name}: `ultimate_load` and `racetrack` act on cycles, and this "
                    "study starts from a table of DELs. Remove them, or start from output files"
                )
            if channel.between:
                raise ValueError(
                    f"channels.{name}: `between` needs time series, and this study starts from a "
                    "table of DELs. Give that height a column, or start from output files"
                )
        return self

    @model_validator(mode="after")
    def _cyclic_names_exist(self) -> Self:
        if self.cyclic:
            self.cyclic.training(self.channels)
        return self

    @model_validator(mode="after")
    def _lifetime_names_exist(self) -> Self:
        exponents = exponents_of(self.channels.root)
        self.lifetime.check(self.sites.root, self.channels.exponents_and_units, exponents)
        return self


def _seeded(value: Any, seed: int) -> Any:
    if isinstance(value, dict):
        return {name: _seeded(one, seed) for name, one in value.items()}
    if not isinstance(value, BaseModel):
        return value
    parts = _seeded(dict(value), seed)
    if "seed" in parts.keys() - value.model_fields_set:
        parts["seed"] = seed
    # A part that is given to the copy counts as stated, so only those that change are.
    return value.model_copy(update={n: x for n, x in parts.items() if x != getattr(value, n)})


def _require(place: str, name: str, known: Iterable[str], kind: str) -> None:
    if name not in known:
        raise ValueError(f"{place}: {name!r} is not a {kind}. {suggestion(name, known)}")
