"""Peak periods from other wave periods, for a JONSWAP spectrum."""

import numpy as np

from siteloads.simulator.waves import jonswap_shape

PERIOD_NAMES = {"te": "energy period", "tz": "zero-crossing period"}


def peak_period_ratio(kind: str, gamma: float) -> float:
    """Tp / Te or Tp / Tz, with Te = m_-1 / m_0 and Tz = sqrt(m_0 / m_2), at the peak factor γ."""
    x = np.geomspace(0.3, 1000.0, 20_001)
    density = jonswap_shape(x, gamma)
    moment = {order: np.trapezoid(x**order * density, x) for order in (-1, 0, 2)}
    return float(moment[0] / moment[-1] if kind == "te" else np.sqrt(moment[2] / moment[0]))
