"""OpenFAST's tower moments, which are fixed to the tower, in the axes of the nacelle.

ElastoDyn's nacelle axes are the tower's, turned anticlockwise from above by γ = NacYaw:
M_yn = M_y cos γ - M_x sin γ, and M_xn = M_y sin γ + M_x cos γ.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.fatigue.directions import moment_at


class TowerFixed(NamedTuple):
    """A channel's name in the files, its section's M_y and M_x, and its angle from the nacelle."""

    own: str
    m_y: str
    m_x: str
    angle: float


TOWER_FIXED = {
    "tower_base_fa": TowerFixed("TwrBsMyt", "TwrBsMyt", "TwrBsMxt", 0.0),
    "tower_base_ss": TowerFixed("TwrBsMxt", "TwrBsMyt", "TwrBsMxt", -90.0),
    "tower_top_fa": TowerFixed("YawBrMyp", "YawBrMyp", "YawBrMxp", 0.0),
}
TOP_IN_NACELLE_AXES = "YawBrMyn"
NACELLE_YAW = ("NacYaw", "NacYawP", "YawPos", "YawPzn", "YawPzp")  # ElastoDyn's names for γ
YAW_PLAY = 10.0  # deg between a file's mean γ and its case's, beyond any spring's give


def stated_yaw(case: Mapping[Any, Any]) -> float:
    """γ in degrees: both of the case's angles are anticlockwise, as NacYaw is."""
    yaw = float(case["wind_heading"]) + float(case.get("yaw_misalignment", 0.0))
    if not np.isfinite(yaw):
        raise InputError("Its wind_heading or yaw_misalignment is missing. Give both in degrees.")
    return yaw


def in_nacelle_axes(channel: str, m_y: Floats, m_x: Floats, yaw: Floats | float) -> Floats:
    """One of `TOWER_FIXED`, from its section's two moments and γ in degrees."""
    return moment_at(m_y, m_x, yaw + TOWER_FIXED[channel].angle)


def yaw_cautions(yaw: Floats, stated: float) -> list[str]:
    """Whether the nacelle in a file stands where its case says."""
    apart = np.angle(np.exp(1j * np.radians(yaw - stated)).mean(), deg=True)
    return [
        f"The file's NacYaw is over {YAW_PLAY:g} degrees from wind_heading + yaw_misalignment. The "
        "tower's moments follow the file: check the signs and the origin of those two columns."
    ] * bool(abs(apart) > YAW_PLAY)
