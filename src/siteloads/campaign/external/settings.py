"""An external simulator that the study runs for itself."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveFloat,
    StrictBool,
    model_validator,
)

from siteloads.core.schema import Schema

Module = Literal[
    "OpenFAST",
    "TurbSim",
    "ElastoDyn",
    "InflowWind",
    "AeroDyn",
    "ServoDyn",
    "SeaState",
    "HydroDyn",
    "SubDyn",
    "Mooring",
]
# A flag, a number, a formula, or text in double quotes.
Inputs = dict[Module, dict[str, StrictBool | float | str]]


def _as_arguments(given: Any) -> Any:
    if isinstance(given, str):
        return [given]
    if isinstance(given, list | tuple):
        return [str(one) if type(one) in (int, float) else one for one in given]
    return given


Arguments = Annotated[tuple[str, ...], BeforeValidator(_as_arguments), Field(min_length=1)]


class OpenFastSettings(Schema):
    """A `deck` (.fst) and a `turbsim_input` that run as they are, and the two programs.

    `controller` replaces the deck's library. `initial_conditions` is a table of ElastoDyn keys by
    `wind_speed`. `inputs` sets further keys in every case, and `idling_inputs` in idling ones.
    """

    deck: str
    turbsim_input: str
    executable: Arguments = ("openfast",)
    turbsim: Arguments = ("turbsim",)
    controller: str | None = None
    initial_conditions: str | None = None
    inputs: Inputs = {}
    idling_inputs: Inputs = {}


class CommandSettings(Schema):
    """Any program, started with `arguments` in the case's folder, where it must write `output`.

    That folder starts as a copy of the folder `files`. In `arguments`, `output` and the files
    named in `templates`, `{name}` stands for the case's value. Files that match `temporary` are
    deleted afterwards. An output that stops before `end_time`, in s, is a failure.
    """

    arguments: Arguments
    output: str
    files: str | None = None
    templates: tuple[str, ...] = ()
    temporary: tuple[str, ...] = ()
    end_time: PositiveFloat | None = None

    @model_validator(mode="after")
    def _templates_have_a_folder(self) -> Self:
        if self.templates and not self.files:
            raise ValueError("give `files`, the folder that holds the `templates`")
        return self


class RunnerSettings(Schema):
    """Either `openfast` or `command`, and the `folder` for the runs.

    `time_limit` in s holds for each attempt at a case, and a case has 1 + `retries` attempts.
    With `check_runs`, a run that contradicts its case has failed.
    """

    folder: str = Field(min_length=1)
    openfast: OpenFastSettings | None = None
    command: CommandSettings | None = None
    time_limit: PositiveFloat = 86_400.0
    retries: NonNegativeInt = 1
    check_runs: bool = True

    @model_validator(mode="after")
    def _one_simulator(self) -> Self:
        if (self.openfast is None) == (self.command is None):
            raise ValueError("give either `openfast` or `command`")
        return self
