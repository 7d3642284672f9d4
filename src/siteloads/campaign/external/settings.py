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
    """A deck and a TurbSim input that run as they are. Each case runs in a copy of them.

    These keys are set in the copy. Where the case list lacks a column, the deck's value stays.

    | File | Key | From |
    |---|---|---|
    | TurbSim | `URef`, `IECturbc`, `PLExp` | `wind_speed`, turbulence, `shear_exponent` |
    | | `RandSeed1` | `wind_seed`, or else the row's number |
    | InflowWind | `PropagationDir` | minus `wind_heading` |
    | HydroDyn or SeaState | `WaveHs`, `WaveTp`, `WaveSeed(1)` | `hs`, `tp`, `wave_seed` |
    | | `WaveDir` | `wind_heading` + `wave_misalignment` |
    | ElastoDyn, ServoDyn | `NacYaw`, `YawNeut` | `wind_heading` + `yaw_misalignment` |
    | ElastoDyn | the `initial_conditions` | `wind_speed`; offsets turn with `wind_heading` |
    | ServoDyn, from version 5 | `PitNeut` | `BlPitch`, where pitch control is off or late |

    The case also gets its own wind box, and the outputs that `check_runs` needs. An idling case
    starts from rest with the blades at 90 degrees, `PCMode` 0, the generator off, no induction and
    steady aerofoils.

    A deck that would distort a case, or stop at it, is refused before the first run:

    | Setting | Needed |
    |---|---|
    | `CompInflow` | 1 |
    | `TurbModel`, `WindProfileType`, `IEC_WindType` | An IEC model, a power law, and `NTM` |
    | `RefHt`, `HubHt` | Within 2 % of the hub height, unless `inputs` gives `URef` and `IECturbc` |
    | `GridWidth`, `GridHeight` | The grid holds the rotor at rest |
    | `WrADTWR` | Tower points, if AeroDyn's tower starts below the grid |
    | `HFlowAng`, `PropagationDir` | 0. Turn the wind by a column `wind_heading` |
    | `WaveMod`, `ConstWaveMod`, `CompHydro`, `ExctnMod` | 2, 0, 1 and not 0, for cases with a sea |
    | `WvLowCOff`, `WvHiCOff`, `WaveDT` | They take at most 5 % or 5 cm from any case's Hs |
    | `WaveTMax`; `AnalysisTime` of a periodic box | At least `TMax` less `discard_before` |
    | `UsableTime` | `"ALL"`, or at least `TMax` |
    | WAMIT's `.3` and second-order files | Headings that span every case's waves |
    | `TPitManS`, `TimGenOf`, `TYawManS`, `THSSBrDp` | Beyond `TMax`, unless `inputs` sets them |
    | Each of the study's `features` | Set as above, or read by a formula |

    Second-order files often have 0 degrees alone. Slow drift in seas from any side needs a
    mean-drift file with a row for every pair of headings, for `NewmanApp`.
    """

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

    A case runs again if its values, a file of the deck, the controller or a program has changed.
    Earlier runs are never deleted, so undoing a change brings them back. Files that a program finds
    by itself, such as a script's imports, are not watched: after changing one, give another
    `folder`. One campaign at a time runs a given deck in a given folder.

    An attempt fails if the program ends with an error or runs out of time, or if its output is
    missing, unreadable or short. If none of the first 10 cases gives a run, the campaign stops at
    once. To see the finished runs while others go on, give `tabulate_runs` the deck's folder in
    `folder`, and `max_failed_share=1`.

    `check_runs` allows 5 % plus five standard deviations of a run's own scatter. Ten minutes at
    12 m/s and 12 % turbulence pass from 9.2 to 14.8 m/s, and an Hs of 2 m at a Tp of 8 s from 1.4
    to 2.7 m, so it finds a wrong case and no small distortion. An idling rotor must be feathered
    and slow. A shutdown is no failure. Another simulator can write the channels as `hub_wind_x`,
    `hub_wind_y`, `wave_elevation`, `blade_pitch` and `rotor_speed`, with their units.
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
