"""From a source to the values of a turbine file: read, add what the user states, and complete."""

from pathlib import Path
from typing import Any

import numpy as np

from siteloads.core.errors import InputError
from siteloads.formats.limits import check_file_size
from siteloads.formats.turbine import built_in_turbines, described_turbine, read_turbine
from siteloads.formats.turbines.completing import UNTUNED, ballasted, tuned
from siteloads.formats.turbines.draft import Choices, Remarks, Values
from siteloads.formats.turbines.openfast.reader import read_openfast
from siteloads.formats.turbines.rosco import read_rosco
from siteloads.formats.turbines.windio.reader import read_windio
from siteloads.formats.yaml_file import SUFFIXES
from siteloads.turbine.description import Turbine

_USUAL_WINDS = {"cut_in": 3.0, "cut_out": 25.0}
_DIGITS = 7
_LONG_BLADE = 80.0  # m: that of about 8 MW


def import_turbine(source: Path, name: str, choices: Choices) -> tuple[Values, Remarks]:
    """The keys of a valid turbine file, as plain data, from a windIO file or a .fst file."""
    check_file_size(source)
    remarks = Remarks()
    read = read_windio if source.suffix.lower() in SUFFIXES else read_openfast
    draft = read(source, choices, remarks)
    remarks.left_out.append(
        "The blades' torsion and sweep, the nacelle's drag, and the flexibility of drivetrain and "
        "hull."
    )
    values = {"name": name, **draft.values}
    if choices.controller is not None:
        values["controller"], winds = _controller(choices.controller, draft.gearbox, remarks)
        values = winds | values
    for key, usual in _USUAL_WINDS.items():
        if key not in values:
            remarks.assumed.append(f"{key} is {usual:g} m/s.")
    values = _USUAL_WINDS | values
    remarks.assumed = [text for text in remarks.assumed if text.split()[0] not in choices.stated]

    def as_stated() -> Values:
        return _with(_plain(values), choices.stated)

    def turbine(untuned: bool) -> Turbine:
        data = as_stated()
        if untuned and isinstance(data["controller"], dict) and "kind" in data["controller"]:
            data["controller"] = UNTUNED | data["controller"]
        stated = " with --set" * bool(choices.stated)
        return described_turbine(data, f"the turbine from {source}{stated}")

    if draft.tanks and "platform.mass" not in choices.stated:
        values["platform"] |= ballasted(turbine(untuned=True), draft, remarks)
    if draft.targets:
        given = as_stated()["controller"]
        values["controller"] |= tuned(turbine(untuned=True), given, draft.targets, remarks)
    remarks.warnings += _torsion_warning(turbine(untuned=False))
    values = as_stated()
    order = [*dict.fromkeys(["name", "source", *Turbine.model_fields])]
    return {key: values[key] for key in order if key in values}, remarks


def _torsion_warning(turbine: Turbine) -> list[str]:
    length = turbine.rotor.radius - turbine.rotor.hub_radius
    if length < _LONG_BLADE:
        return []
    return [
        f"The blades are {length:.0f} m long, and the model does not let them twist under load. "
        "On the IEA 22 MW, whose tips twist by 5 deg, that makes the thrust 15 to 19 % too high "
        "just below rated wind, and the pitch 2 deg too high above it. Compare the steady curve "
        "with your own. Where it differs, so do the blades' and the tower's loads, the tilt and "
        "the tensions: take those from a simulator with torsion, and this turbine as `physics`."
    ]


def _controller(given: str | Path, gearbox: float, remarks: Remarks) -> tuple[Values, Values]:
    if given in built_in_turbines() or Path(given).suffix.lower() in SUFFIXES:
        other = read_turbine(given)
        remarks.assumed.append(f"The controller is that of {other.name}.")
        return other.controller.model_dump(exclude_none=True), {}
    return read_rosco(Path(given), remarks, gearbox)


def _plain(value: Any) -> Any:
    """Lists for arrays, and numbers short enough to read."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return float(f"{value:.{_DIGITS}g}") + 0.0 if isinstance(value, float) else value


def _with(values: Values, stated: Values) -> Values:
    for dotted, value in stated.items():
        *parents, last = dotted.split(".")
        place = values
        for parent in parents:
            place = place.setdefault(parent, {})
            if not isinstance(place, dict):
                raise InputError(
                    f"--set {dotted}: {parent} has no keys of its own. Set it as a whole, or edit "
                    "the turbine file afterwards."
                )
        place[last] = value
    return values
