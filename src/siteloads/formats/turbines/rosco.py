"""ROSCO's input file, DISCON.IN, from version 2.2 to 2.10. Its lines read `values ! Key`."""

import math
import re
from pathlib import Path

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, require_positive
from siteloads.formats.text import read_text
from siteloads.formats.turbines.draft import Remarks, Values
from siteloads.simulator.rotor.schedule import RPM

_ENTRY = re.compile(r"^([^!\n]*[^!\s])[ \t]*![ \t]*(\w+)", re.MULTILINE)
# Switches of what changes the fatigue loads, and is not modelled.
_NOT_MODELLED = {
    "IPC_ControlMode": "individual pitch control",
    "TD_Mode": "a tower damper",
    "TRA_Mode": "a rotor speed exclusion",
    "Twr_Mode": "a tower damper or speed exclusion",
    "PRC_Mode": "derating",
    "Flp_Mode": "flaps",
    "OL_Mode": "open-loop control",
    "PF_Mode": "a pitch fault",
    "AWC_Mode": "wake mixing",
    "Ext_Mode": "an external controller",
    "CC_Mode": "cable control",
    "StC_Mode": "structural control",
}


def is_rosco(path: Path) -> bool:
    return path.is_file() and "PC_GS_KP" in read_text(path)


def low_pass(frequency: float, damping: float) -> Values:
    """A filter at `frequency` in rad/s, of the first order if it has no damping ratio."""
    return {"frequency": frequency / (2 * math.pi)} | (
        {"damping_ratio": damping} if damping else {}
    )


def read_rosco(path: Path, remarks: Remarks, gearbox: float = 1.0) -> tuple[Values, Values]:
    """The `controller`, and the `cut_in` and `cut_out` that its tables span, if it has any.

    The simulator's drivetrain has no losses, so the torques are raised by those of the `gearbox`.
    """
    require_positive(**{"The gearbox's efficiency": gearbox})
    file = _Discon(path)
    if not file.one("PC_ControlMode", 1) or file.one("VS_FBP", 0):
        raise InputError(
            f"{path} holds the pitch fixed, but the built-in simulator regulates by pitch. Run the "
            "turbine's own simulator and give siteloads the outputs."
        )
    angles, proportional, integral = file.columns("PC_GS_angles", "PC_GS_KP", "PC_GS_KI")
    second_order = file.one("F_LPFType") == 2
    controller = {
        "kind": "rosco",
        "minimum_speed": file.one("VS_MinOMSpd") / RPM,
        "rated_speed": file.one("PC_RefSpd") / RPM,
        "rated_torque": file.one("VS_RtTq") / gearbox,
        **_torque_law(file, gearbox),
        "torque_gains": [-file.one("VS_KP"), -file.one("VS_KI")],
        "pitch_gains": np.column_stack([np.degrees(angles), -proportional, -integral]),
        "fine_pitch": math.degrees(file.one("PC_FinePit")),
        "speed_filter": low_pass(
            file.one("F_LPFCornerFreq"), file.one("F_LPFDamping") if second_order else 0
        ),
    }
    if file.one("PS_Mode", 0):
        winds, pitch = file.columns("PS_WindSpeeds", "PS_BldPitchMin")
        controller["minimum_pitch"] = np.column_stack([winds, np.degrees(pitch)])
    if frequency := file.one("F_WECornerFreq", 0):
        controller["wind_filter_frequency"] = frequency / (2 * math.pi)
    if order := file.one("PA_Mode", 0):
        damping = file.one("PA_Damping") if order == 2 else 0
        controller["pitch_actuator"] = low_pass(file.one("PA_CornerFreq"), damping)
    if file.one("Fl_Mode", 0):
        controller["floating_feedback"] = _floating_feedback(file, remarks)

    remarks.left_out.append(
        "ROSCO's notch filters, rate limits, setpoint smoother, yaw control, starts and stops. Its "
        "wind estimator is a low-pass filter."
    )
    if used := [f"{what} ({key})" for key, what in _NOT_MODELLED.items() if file.one(key, 0)]:
        remarks.warnings.append(f"{path.name} switches on {listing(used, 12)}: not modelled.")
    winds = file.all("WE_FOPoles_v") if "WE_FOPoles_v" in file.texts else np.zeros(1)
    return controller, {"cut_in": winds[0], "cut_out": winds[-1]} if np.ptp(winds) else {}


def _torque_law(file: "_Discon", gearbox: float) -> Values:
    """Until VS_ConstPower came, an odd VS_ControlMode meant constant power."""
    mode = file.one("VS_ControlMode")
    if "VS_ConstPower" in file.texts and not mode:
        raise InputError(f"{file.path} has no torque control. Set VS_ControlMode to 1 or more.")
    law = (
        {"tip_speed_ratio": file.one("VS_TSRopt")}
        if mode >= 2
        else {"optimal_gain": file.one("VS_Rgn2K") * RPM**2 / gearbox}
    )
    return {"constant_power": bool(file.one("VS_ConstPower", mode % 2))} | law


def _floating_feedback(file: "_Discon", remarks: Remarks) -> Values:
    gains = file.all("Fl_Kp")
    if np.ptp(gains):
        remarks.warnings.append(
            f"Fl_Kp varies from {gains.min():g} to {gains.max():g} with the wind. Its mean is used."
        )
    # Before there was a choice, and a high-pass filter, mode 1 fed back the nacelle's pitching.
    high_pass = file.one("F_FlHighPassFreq", 0) / (2 * math.pi)
    translation = file.one("Fl_Mode") == 1 and "F_FlHighPassFreq" in file.texts
    corner = file.all("F_FlCornerFreq")
    return {
        "signal": "velocity" if translation else "pitch_rate",
        "gain": -gains.mean(),
        "low_pass": low_pass(corner[0], corner[1] if corner.size > 1 else 1),
    } | ({"high_pass_frequency": high_pass} if high_pass else {})


class _Discon:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.texts = {key: text for text, key in _ENTRY.findall(read_text(path))}

    def all(self, key: str) -> Floats:
        if key not in self.texts:
            raise InputError(f"{self.path} has no line for {key}. Give ROSCO's whole input file.")
        try:
            return np.array(
                re.split(r"[\s,]+", self.texts[key].upper().replace("D", "E").strip()), float
            )
        except ValueError:
            raise InputError(
                f"{self.path}: {key} is {self.texts[key].strip()[:60]!r}. Give it numbers."
            ) from None

    def one(self, key: str, default: float | None = None) -> float:
        return float(self.all(key)[0]) if key in self.texts or default is None else default

    def columns(self, *keys: str) -> list[Floats]:
        found = [self.all(key) for key in keys]
        if len({column.size for column in found}) > 1:
            raise InputError(f"{self.path}: {listing(keys)} differ in length. Make them equal.")
        return found
