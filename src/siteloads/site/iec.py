"""Wind classes and turbulence models of IEC 61400-1."""

from typing import Literal

import numpy as np

from siteloads.core.arrays import Floats

TurbulenceClass = Literal["A+", "A", "B", "C"]
DesignClass = Literal[
    "IA+", "IA", "IB", "IC", "IIA+", "IIA", "IIB", "IIC", "IIIA+", "IIIA", "IIIB", "IIIC"
]

REFERENCE_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
MEAN_WIND_SPEED = {"I": 10.0, "II": 8.5, "III": 7.5}  # m/s at the hub
SHEAR_EXPONENT = 0.2  # of the normal wind profile


def split_class(design_class: str) -> tuple[float, str]:
    """The annual mean wind speed in m/s and the turbulence class of a class such as 'IIB'."""
    turbulence = design_class.lstrip("I")
    return MEAN_WIND_SPEED[design_class.removesuffix(turbulence)], turbulence


def normal_turbulence(wind_speed: Floats, turbulence_class: str) -> Floats:
    """TI = 100 I_ref (0.75 U + 5.6) / U in %, with U in m/s (Singh et al. 2025, Eq. 3)."""
    return 100 * REFERENCE_INTENSITY[turbulence_class] * (0.75 + 5.6 / np.asarray(wind_speed))


def extreme_turbulence(wind_speed: Floats, design_class: str) -> Floats:
    """TI = 100 σ / U in % of the extreme turbulence model, with U in m/s and c = 2 m/s.

    σ = c I_ref (0.072 (V_ave / c + 3) (U / c - 4) + 10), as in IEC 61400-1.
    """
    mean_speed, turbulence = split_class(design_class)
    speed, c = np.asarray(wind_speed), 2.0
    shape = 0.072 * (mean_speed / c + 3) * (speed / c - 4) + 10
    return 100 * c * REFERENCE_INTENSITY[turbulence] * shape / speed
