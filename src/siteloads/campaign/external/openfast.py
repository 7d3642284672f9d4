"""TurbSim and then OpenFAST, on a copy of the user's deck."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from siteloads.campaign.external.job import Job, Task, contents_of, digest, located
from siteloads.campaign.external.openfast_checks import check_deck, deck_findings
from siteloads.campaign.external.openfast_distortions import AsRun, refuse_distortions
from siteloads.campaign.external.openfast_inputs import CaseInputs, read_initial_conditions
from siteloads.campaign.external.settings import OpenFastSettings
from siteloads.campaign.sources import Case
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.fingerprint import fingerprint
from siteloads.core.quantities import IDLING
from siteloads.formats.deck_file import DeckFile
from siteloads.formats.openfast_deck import MODULES, Deck, named_in, read_deck

WIND = "wind_box"  # TurbSim names what it writes after its input
_TEXT_ONLY = 1  # OutFileFmt
_OWN_FILE_ONLY = 1  # OutSwtch
_FROM_LIBRARY = 5  # a control mode of ServoDyn
_CONTROLS = ("PCMode", "VSContrl", "HSSBrMode", "YCMode", "AfCmode", "CCmode")


class OpenFast:
    def __init__(self, settings: OpenFastSettings, workspace: Path) -> None:
        self._openfast = located(settings.executable, workspace, "runner.openfast.executable")
        self._turbsim = located(settings.turbsim, workspace, "runner.openfast.turbsim")
        self._deck = deck = read_deck(workspace / settings.deck, workspace / settings.turbsim_input)
        self._controller = _controller(deck, settings, workspace)
        table = settings.initial_conditions
        initial = read_initial_conditions(workspace / table) if table else None
        self._inputs = CaseInputs(deck, settings, initial)
        self._settings = settings
        self.files: Mapping[str, Path] = {deck.place(path): path for path in deck.carried}
        self.has_neutral_pitch = "PitNeut" in deck.modules.get("ServoDyn", ())
        self.fingerprint = fingerprint(
            contents_of([*self._openfast, *self._turbsim]),
            sorted((path.name, digest(path)) for path in (*deck.carried, *deck.in_place)),
            [file.path.name for file in deck.modules.values()],
            self._controller and digest(self._controller),
        )

    def columns(self) -> set[str]:
        return self._inputs.columns()

    def review(self, columns: Sequence[str], states: set[str]) -> Findings:
        self._inputs.check(columns, states)
        check_deck(self._deck, self._settings, columns)
        return deck_findings(self._deck, self._settings, columns, states)

    def values(self, case: Case) -> dict[str, Any]:
        return self._inputs.of(case)

    def checked(self, tasks: Sequence[Task], start: float) -> list[Task]:
        runs = [AsRun(self._deck, task) for task in tasks]
        refuse_distortions(runs, start)
        return [
            task._replace(case={"blade_pitch": run.number("ElastoDyn", "BlPitch"), **task.case})
            if task.case["state"] == IDLING
            else task
            for task, run in zip(tasks, runs, strict=True)
        ]

    def job(self, values: Mapping[str, Any], folder: Path) -> Job:
        deck, modules = self._deck, self._deck.modules
        main, wind = modules["OpenFAST"].path, modules["TurbSim"].path.with_name(f"{WIND}.inp")
        links = {
            "OpenFAST": {
                key: _quoted(modules[module].path, main)
                for module, (_, key) in MODULES.items()
                if module in modules
            },
            "InflowWind": {
                "FileName_BTS": _quoted(wind.with_suffix(".bts"), modules["InflowWind"].path)
            },
            "ServoDyn": {"DLL_FileName": f'"{self._controller}"'} if self._controller else {},
        }
        written = {
            name: file.with_values({**values.get(name, {}), **links.get(name, {})})
            for name, file in modules.items()
        }
        written |= _with_witnesses(written, deck.waves)
        is_text = written["OpenFAST"].number("OutFileFmt") == _TEXT_ONLY
        return Job(
            inputs={
                deck.place(wind if name == "TurbSim" else file.path): file.as_bytes()
                for name, file in written.items()
                if name in values or file != modules[name]
            },
            commands=[
                [*self._turbsim, str(Path(folder, deck.place(wind)))],
                [*self._openfast, str(Path(folder, deck.place(main)))],
            ],
            directory=str(PurePosixPath(deck.place(main)).parent),
            output=deck.place(main.with_suffix(".out" if is_text else ".outb")),
            end_time=written["OpenFAST"].number("TMax"),
            temporary=[f"**/{WIND}.*", f"**/{WIND}-?.bin"],
        )


def _with_witnesses(files: Mapping[str, DeckFile], waves: str | None) -> dict[str, DeckFile]:
    """The files that must write further channels, for a run to be compared with its case.

    These change no load, so they are not among the values that decide a run.
    """
    inflow = files["InflowWind"]
    points = ["Wind1"] if "NWindVel" in inflow and inflow.number("NWindVel") else []
    if "VelInterpCubic" in inflow:  # from version 3.5; an unknown channel would end the run
        points.append("WindHub")
    changed = {
        "InflowWind": inflow.with_outputs([f"{at}Vel{axis}" for at in points for axis in "XY"]),
        "ElastoDyn": files["ElastoDyn"].with_outputs(["BldPitch1", "RotSpeed"]),
    }
    if waves:
        sea = files[waves].with_outputs(["Wave1Elev"])
        if "NWaveElev" in sea and not sea.number("NWaveElev"):
            sea = sea.with_values({"NWaveElev": "1", "WaveElevxi": "0", "WaveElevyi": "0"})
        if "OutSwtch" in sea and sea.number("OutSwtch") == _OWN_FILE_ONLY:
            sea = sea.with_values({"OutSwtch": "3"})
        changed[waves] = sea
    return changed


def _quoted(path: Path, named_by: Path) -> str:
    return f'"{Path(os.path.relpath(path, named_by.parent)).as_posix()}"'


def _controller(deck: Deck, settings: OpenFastSettings, workspace: Path) -> Path | None:
    """The library stays where it is, beside any that it loads in turn."""
    servo = deck.modules.get("ServoDyn")
    if servo is None:
        return None
    path = named_in(servo, servo.value("DLL_FileName"))
    if settings.controller:
        path = workspace / settings.controller
    if path.is_file():
        return path
    if settings.controller or any(
        k in servo and servo.number(k) == _FROM_LIBRARY for k in _CONTROLS
    ):
        raise InputError(
            f"The controller {path} does not exist. Build it for this machine, and name it as "
            f"DLL_FileName in {servo.path.name} or as `runner.openfast.controller`."
        )
    return None
