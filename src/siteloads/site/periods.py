"""Peak periods from other wave periods, for a JONSWAP spectrum."""

import numpy as np

PERIOD_NAMES = {"te": "energy period", "tz": "zero-crossing period"}


def peak_period_ratio(kind: str, gamma: float) -> float:
    """Tp / Te or Tp / Tz, with Te = m_-1 / m_0 and Tz = sqrt(m_0 / m_2), at peak factor `gamma`.

    With x = f / f_p, S ∝ x^-5 exp(-1.25 x^-4) gamma^exp(-(x - 1)² / (2 σ²)), and σ is 0.07 below
    the peak and 0.09 above it.
    """
    x = np.geomspace(0.3, 1000.0, 20_001)
    width = np.where(x <= 1, 0.07, 0.09)
    density = x**-5 * np.exp(-1.25 * x**-4) * gamma ** np.exp(-0.5 * ((x - 1) / width) ** 2)
    moment = {order: np.trapezoid(x**order * density, x) for order in (-1, 0, 2)}
    return float(moment[0] / moment[-1] if kind == "te" else np.sqrt(moment[2] / moment[0]))
