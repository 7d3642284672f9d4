"""The channels of the built-in turbine, as rows of its linear model.

| Channels | Unit | As OpenFAST's |
|---|---|---|
| `tower_base_fa`, `tower_base_ss` | kN m | `TwrBsMyt`, `TwrBsMxt` at a `wind_heading` of 0 |
| `tower_top_fa` | kN m | `YawBrMyp`, likewise |
| `blade_root_flap`, `blade_root_edge` | kN m | `RootMyb1`, `RootMxb1` |
| `fairlead_tension`, `anchor_tension`, and both with `_1`, `_2`, ... | kN | `FAIRTEN`, `ANCHTEN` |
| `surge`, `sway`, `heave` | m | the platform's, at the water line |
| `roll`, `pitch`, `yaw` | deg | the platform's |
| `rotor_speed` | rpm | `RotSpeed` |
| `rotor_thrust` | kN | `RotThrust`, with the rotor's weight and inertia |
| `wave_elevation` | m | at the origin |
"""

import math

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.quantities import CHANNELS
from siteloads.simulator.linear import variables as var
from siteloads.simulator.mooring.catenaries import MooringState
from siteloads.simulator.rotor.schedule import RPM
from siteloads.simulator.structure import Equations

WAVE_ELEVATION = "wave_elevation"
ENDS = ("fairlead_tension", "anchor_tension")
KILO = 1e-3


class Outputs:
    """`rows` has one row for a channel, or three for a blade's: mean, cosine and sine part."""

    def __init__(self, lines: int) -> None:
        self._units = {name: own.unit for name, own in CHANNELS.items() if name not in ENDS}
        self._units |= {f"{end}_{k + 1}": CHANNELS[end].unit for end in ENDS for k in range(lines)}
        self._units |= dict(zip(var.MOTIONS, ["m"] * 3 + ["deg"] * 3, strict=True))
        self._units |= {"rotor_speed": "rpm", "rotor_thrust": "kN"}
        self.rows: dict[str, list[int]] = {}
        first = 0
        for name in self._units:
            count = 3 if name.startswith("blade") else 1
            self.rows[name] = list(range(first, first + count))
            first += count

    def units(self) -> dict[str, str]:
        """The standard channels first."""
        standard = {name: channel.unit for name, channel in CHANNELS.items()}
        return standard | self._units | {WAVE_ELEVATION: "m"}

    def forms(
        self, equations: Equations, rotor_speed: float, mooring: MooringState, mean: Floats
    ) -> tuple[Floats, Floats]:
        """The forms and means of all rows, in the channels' units and with OpenFAST's signs.

        `mean` has the mean of each variable.
        """
        position = var.DERIVATIVES[0]
        # The blade's axes turn with its pitch, which mixes the two steady moments.
        edge, flap = equations.rotor.root_moments
        pitch = equations.rotor.pitch
        flap, edge = flap + np.outer(edge @ mean, pitch), edge - np.outer(flap @ mean, pitch)
        tensions = mooring.tension_gradients.reshape(-1, 6) @ position[var.PLATFORM]
        tensions[:, -1] = mooring.tensions.ravel() - tensions @ mean
        loads = [equations.tower_base[[1, 0]], equations.tower_top[1], flap, edge, tensions]
        forms = np.vstack(
            [
                KILO * np.vstack(loads),
                position[:3],
                math.degrees(1) * position[3:6],
                (var.ROTOR_SPEED + rotor_speed * var.ONE) / RPM,
                KILO * equations.rotor.hub_load[0],
            ]
        )
        return forms, forms @ mean
