"""The controller of a windIO file. Schema 2.1 has its gains, and the earlier ones only targets."""

import math

import numpy as np

from siteloads.formats.turbines.draft import Remarks, Targets, Values
from siteloads.formats.turbines.rosco import low_pass
from siteloads.formats.turbines.windio.tree import Node
from siteloads.simulator.rotor.schedule import RPM


def read_control(
    root: Node, nacelle: Values, radius: float, remarks: Remarks
) -> tuple[Values, Targets]:
    """What the file gives of the `controller`, and the targets for the rest."""
    control, gear = root["control"].required(), nacelle["gear_ratio"]
    to_rpm = 1 / RPM if root.in_radians else 1
    limits = [
        control["rated_rotor_speed"].number(0),
        control["torque.VS_maxspd"].number(0) * to_rpm,
        control["supervisory.maxTS", "max_allowable_blade_tip_speed"].number(0) / radius / RPM,
    ]
    rated = limits[0] or min(filter(None, limits), default=0)
    rated = rated or control["rated_rotor_speed", "torque.VS_maxspd"].positive()
    power = root["control.rated_power", "assembly.rated_power"].positive()
    controller = {
        "kind": "rosco",
        "minimum_speed": control["min_rotor_speed", "torque.VS_minspd"].number(0) * to_rpm * gear,
        "rated_speed": rated * gear,
        "rated_torque": power / nacelle["efficiency"] / (rated * RPM * gear),
        "constant_power": bool(control["constant_power"].number(0)),
        "fine_pitch": root.degrees(control["fine_pitch", "pitch.min_pitch"].number(0)),
    }
    if control["region2_k"] and not control["optimal_tsr"]:
        controller["optimal_gain"] = control["region2_k"].number() / gear**2
    else:
        controller["tip_speed_ratio"] = control["optimal_tsr", "torque.tsr"].number()
    if control["pitch_kp"]:
        angles, proportional = control["pitch_kp"].table("kp", "pitch_angle")
        integral = np.interp(angles, *control["pitch_ki"].table("ki", "pitch_angle"))
        # From deg per rpm of the rotor. ROSCO's gains are negative, and the schema names no sign.
        scale = math.copysign(math.radians(1) / RPM / gear, integral[0])
        controller["pitch_gains"] = np.column_stack(
            [angles, scale * proportional, scale * integral]
        )
    if control["gen_torque_kp"]:
        gains = [control[key].number() for key in ("gen_torque_kp", "gen_torque_ki")]
        controller["torque_gains"] = np.abs(gains) / RPM / gear
    if table := control["min_pitch_table"]:
        controller["minimum_pitch"] = np.column_stack(table.table("min_pitch", "wind_speed"))
    for key, start in (("speed_filter", "lpf"), ("pitch_actuator", "pitch_actuator")):
        if frequency := control[f"{start}_frequency"].number(0):
            controller[key] = low_pass(frequency, control[f"{start}_damping"].number(0))
    remarks.left_out.append("The controller's rate limits, yaw control, starts and stops.")

    def loop(start: str, usual: tuple[float, float]) -> tuple[float, float]:
        frequency, damping = control[f"{start}_omega"], control[f"{start}_zeta"]
        return (frequency.positive(), damping.positive()) if frequency else usual

    return controller, Targets(
        loop("pitch.PC", Targets.pitch_loop),
        loop("torque.VS", Targets.torque_loop),
        control["pitch.ps_percent", "peak_thrust_shaving"].number(1),
    )
