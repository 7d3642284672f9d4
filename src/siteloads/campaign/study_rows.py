"""What the studies of a surrogate take from a stored load table."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import pandas as pd

from siteloads.analysis.comparison import Fit
from siteloads.campaign.training_rows import rows_of, with_repeated_seeds
from siteloads.campaign.turbine import design_spaces
from siteloads.core.errors import InputError
from siteloads.fatigue.directions import ANGLES
from siteloads.planning.design import DesignSettings
from siteloads.surrogates.fitting import fit_surrogate
from siteloads.surrogates.model import Surrogate
from siteloads.surrogates.settings import SurrogateSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


@dataclass(frozen=True)
class StudyRows:
    """The training rows, the test rows that have repeated seeds, and how they are learnt."""

    rows: pd.DataFrame
    tests: pd.DataFrame
    features: list[str]
    units: dict[str, str]
    arguments: dict[str, Any]

    @classmethod
    def of(
        cls,
        table: pd.DataFrame,
        turbine: TurbineFacts | None,
        physics: Turbine | None,
        design: DesignSettings | None,
        settings: SurrogateSettings,
    ) -> Self:
        """The targets are the channels' DELs, without those between a tower section's axes."""
        about = table.attrs
        if not about["features"]:
            raise InputError("The study has no `features`. List them in its parameters.")
        between = _between_axes(about)
        exponents = {name: m for name, m in about["exponents"].items() if name not in between}
        columns = [*about["features"], *exponents]
        units = {name: unit for name, unit in about["units"].items() if name in columns}
        rows, tests = (rows_of(table, role, settings.exclude) for role in ("train", "test"))
        usable = with_repeated_seeds(tests, rows["state"])
        arguments: dict[str, Any] = {
            "targets": list(exponents),
            "exponents": exponents,
            "space": design_spaces(design, turbine) if design else None,
            "seed": settings.seed,
        }
        if physics is not None:
            # The trend knows nothing of the table's loads, so one serves every fit.
            given = {"features": about["features"], "units": units, **arguments}
            first = fit_surrogate(rows, method="nearest", physics=physics, **given)
            arguments |= {"physics": first, "space": first.spaces, "wind_speed": first.wind_speed}
        return cls(rows, usable, about["features"], units, arguments)

    def fit(self, method: str, options: Mapping[str, Any]) -> Fit:
        """The function that learns some rows with this method."""
        given = {"features": self.features, "units": self.units, **self.arguments}
        return partial(fit_surrogate, method=method, options=options, **given)


def main_targets(model: Surrogate) -> list[str]:
    """The model's targets, without those between a tower section's axes."""
    between = _between_axes(model.metadata)
    return [target for target in model.targets if target not in between]


def _between_axes(about: Mapping[Any, Any]) -> set[str]:
    return {
        target
        for section in about.get("tower_sections", {}).values()
        for target, angle in zip(section["targets"], ANGLES, strict=True)
        if angle % 90
    }
