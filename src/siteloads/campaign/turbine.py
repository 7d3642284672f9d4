"""What a study knows of its turbine."""

from pathlib import Path

from pydantic import PositiveFloat

from siteloads.campaign.settings import TurbineSettings
from siteloads.core.errors import InputError
from siteloads.core.quantities import State
from siteloads.core.space import VariableSpace
from siteloads.formats.turbine import read_turbine
from siteloads.planning.design import DesignSettings
from siteloads.site.settings import OperatingRange
from siteloads.turbine.description import Turbine


class StudyTurbine(OperatingRange):
    """The facts in m and m/s, and the `model` if the built-in simulator has one."""

    water_depth: PositiveFloat | None = None
    model: Turbine | None = None

    @property
    def facts(self) -> dict[str, float]:
        """The numbers that a design's bounds may read, and that a surrogate remembers."""
        return self.model_dump(exclude={"model"}, exclude_none=True)


def study_turbine(settings: TurbineSettings, workspace: Path) -> StudyTurbine:
    if settings.model is None:
        return StudyTurbine(**settings.model_dump())
    path = workspace / settings.model
    model = read_turbine(path if path.suffix or path.is_file() else settings.model)
    facts = ("hub_height", "cut_in", "cut_out", "water_depth")
    return StudyTurbine(model=model, **{name: getattr(model, name) for name in facts})


def required(turbine: StudyTurbine | None) -> StudyTurbine:
    if turbine is None:
        raise InputError(
            "The study has no `turbine`. Give its `hub_height`, `cut_in` and `cut_out` in the "
            "parameters, or a `model` such as oc3_spar."
        )
    return turbine


def design_spaces(
    design: DesignSettings, turbine: StudyTurbine | None
) -> dict[State, VariableSpace]:
    """The variable space of each state, whose bounds may read the turbine's facts."""
    return design.spaces(turbine.facts if turbine else {})
