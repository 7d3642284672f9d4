"""A study's turbine: its facts, or the whole description that the built-in simulator needs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from siteloads.core.errors import InputError, suggestion
from siteloads.core.fingerprint import fingerprint
from siteloads.core.quantities import State
from siteloads.core.schema import Schema
from siteloads.core.space import VariableSpace
from siteloads.formats.turbine import read_turbine
from siteloads.planning.design import DesignSettings
from siteloads.turbine.description import Turbine
from siteloads.turbine.facts import TurbineFacts


class NamedTurbine(Schema):
    """A turbine that the built-in simulator can run."""

    model: str
    """`iea15_volturnus`, `oc3_spar`, `oc4_semi`, or the path of a turbine file."""

    def read(self, workspace: Path) -> Turbine:
        path = workspace / self.model
        return read_turbine(path if path.suffix or path.is_file() else self.model)


def _model_or_facts(data: Any) -> NamedTurbine | TurbineFacts:
    """Chosen here, since a union would report the faults of both."""
    if isinstance(data, NamedTurbine | TurbineFacts):
        return data
    stated = data if isinstance(data, Mapping) else {}
    known = ["model", *TurbineFacts.model_fields]
    for key in (key for key in stated if key not in known):
        raise ValueError(f"unknown key {key!r}. {suggestion(key, known)}")
    given = {key: value for key, value in stated.items() if value is not None}
    if not given or ("model" in given and len(given) > 1):
        raise ValueError("give either `model` alone, or `hub_height`, `cut_in` and `cut_out`")
    return (NamedTurbine if "model" in given else TurbineFacts).model_validate(given)


TurbineParameters = Annotated[NamedTurbine | TurbineFacts, BeforeValidator(_model_or_facts)]


def turbine_fingerprint(turbine: TurbineFacts | None) -> str:
    """Stored results are compared with this digest, so what goes into it must keep its form."""
    model = turbine if isinstance(turbine, Turbine) else None
    return fingerprint(turbine and {"water_depth": None, **turbine.facts, "model": model})


def required(turbine: TurbineFacts | None) -> TurbineFacts:
    if turbine is None:
        raise InputError(
            "The study has no `turbine`. Give its `hub_height`, `cut_in` and `cut_out` in the "
            "parameters, or a `model` such as oc3_spar."
        )
    return turbine


def design_spaces(
    design: DesignSettings, turbine: TurbineFacts | None
) -> dict[State, VariableSpace]:
    """The variable space of each state, whose bounds may read the turbine's facts."""
    return design.spaces(turbine.facts if turbine else {})
