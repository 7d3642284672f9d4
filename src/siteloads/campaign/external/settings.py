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
    """A deck and a TurbSim input that run as they are. Each case runs in a copy of them."""

    deck: str
    """The main input file (.fst). Its `TMax` is the length of each run."""
    turbsim_input: str
    """It gives the grid, the time step and the length of the wind box."""
    executable: Arguments = ("openfast",)
    """OpenFAST: a name on the PATH, a path, or a list of arguments."""
    turbsim: Arguments = ("turbsim",)
    """TurbSim, likewise."""
    controller: str | None = None
    """The controller library; by default the deck's `DLL_FileName`."""
    initial_conditions: str | None = None
    """A table with `wind_speed` and ElastoDyn keys such as `RotSpeed` and `BlPitch`. It is
    interpolated, and its end rows hold beyond it."""
    inputs: Inputs = {}
    """Further keys for every case, by module. A value is a flag, a number, text in double quotes,
    or a formula of the case's columns and initial conditions, as in `SeaState: {CurrSSV0:
    current_speed}`. A key without its index sets all of them."""
    idling_inputs: Inputs = {}
    """The same for idling cases alone."""


class CommandSettings(Schema):
    """Any program, started in the case's folder.

    In `arguments`, `output` and the `templates`, `{name}` stands for any column of the case list,
    and `{hs:8.2f}` gives it a width and digits. `{case_id}` is made safe as a file's name,
    `{workspace}` and `{folder}` are absolute paths, and `{{hs}}` is the text `{hs}`.
    """

    arguments: Arguments
    """The program and its arguments. No shell reads them, so there are no pipes, wildcards or
    `.bat` files."""
    output: str
    """The file that it must write, in any format that siteloads reads."""
    files: str | None = None
    """A folder that is copied for each case."""
    templates: tuple[str, ...] = ()
    """Files in it whose placeholders are filled."""
    temporary: tuple[str, ...] = ()
    """Patterns of files to delete afterwards, such as wind boxes."""
    end_time: PositiveFloat | None = None
    """An output that stops before this time, in s, is a failure."""

    @model_validator(mode="after")
    def _templates_have_a_folder(self) -> Self:
        if self.templates and not self.files:
            raise ValueError("give `files`, the folder that holds the `templates`")
        return self


class RunnerSettings(Schema):
    """Either `openfast` or `command`, and a folder for the runs.

    `campaign.discard_before` is required too. Only cases without a finished run are started.
    """

    folder: str = Field(min_length=1)
    """Where the runs are kept."""
    openfast: OpenFastSettings | None = None
    """An OpenFAST deck to run."""
    command: CommandSettings | None = None
    """Any other program."""
    time_limit: PositiveFloat = 86_400.0
    """For one attempt at a case, in s. Then the program and its children are ended."""
    retries: NonNegativeInt = 1
    """Further attempts at a case that failed."""
    check_runs: bool = True
    """A run whose mean wind, Hs, pitch or rotor speed contradicts its case has failed."""

    @model_validator(mode="after")
    def _one_simulator(self) -> Self:
        if (self.openfast is None) == (self.command is None):
            raise ValueError("give either `openfast` or `command`")
        return self
