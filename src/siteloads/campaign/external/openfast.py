"""TurbSim and then OpenFAST, on a copy of the user's deck."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from siteloads.campaign.external.job import Job, contents_of, digest, located
from siteloads.campaign.external.openfast_checks import check_deck, deck_findings
from siteloads.campaign.external.openfast_inputs import CaseInputs, read_initial_conditions
from siteloads.campaign.external.settings import OpenFastSettings
from siteloads.campaign.sources import Case
from siteloads.core.errors import InputError
from siteloads.core.findings import Findings
from siteloads.core.fingerprint import fingerprint
from siteloads.formats.openfast_deck import MODULES, Deck, named_in, read_deck

WIND = "wind_box"  # TurbSim names what it writes after its input
_TEXT_ONLY = 1  # OutFileFmt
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
            name: file.with_values(changes)
            for name, file in modules.items()
            if (changes := {**values.get(name, {}), **links.get(name, {})})
        }
        is_text = written["OpenFAST"].number("OutFileFmt") == _TEXT_ONLY
        return Job(
            inputs={
                deck.place(wind if name == "TurbSim" else file.path): file.as_bytes()
                for name, file in written.items()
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
