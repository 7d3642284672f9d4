"""Peak periods from other wave periods, by the site's own ratio or that of a JONSWAP sea."""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.simulator.hull.waves import jonswap_shape

PERIOD_NAMES = {"te": "energy period", "tz": "zero-crossing period"}
FEWEST_PAIRS = 30  # with a scatter of 20 %, the median of these has a standard error of 5 %
# Medians of Tp over each period, which tests/benchmarks/period_ratios.py measures.
_SEEN = {
    "te": "1.18 in a year of NORA3 in the North Sea",
    "tz": "1.50 in a year of NORA3 in the North Sea, and 1.36 at NDBC's buoy 44014",
}


def conversion(kind: str, period: Floats, tp: Floats, gamma: float) -> tuple[float, str, str]:
    """The ratio of Tp to a `kind` of period, how it was found, and a doubt about it or ''.

    It is the median where records have both, since the peak jumps between wind sea and swell.
    """
    name, both = PERIOD_NAMES[kind], (period > 0) & (tp > 0)
    if both.sum() >= FEWEST_PAIRS:
        low, ratio, high = np.quantile(tp[both] / period[both], [0.1, 0.5, 0.9])
        how = (
            f"{ratio:.4f} times the {name} (the median of the {both.sum():,} records that have "
            f"both, of which 80 % lie from {low:.2f} to {high:.2f})"
        )
        return float(ratio), how, ""
    ratio = peak_period_ratio(kind, gamma)
    doubt = (
        f"tp is {ratio:.2f} times the {name}, as in a sea with one peak. Real seas have swell too: "
        f"the median is {_SEEN[kind]}, and single records scatter by about 20 %. Add a source "
        "with both periods for part of the time, or see what it changes with `bias: {tp: 1.1}`."
    )
    how = f"{ratio:.4f} times the {name}, as in a JONSWAP sea of peak factor {gamma:g}"
    return ratio, how, doubt


def peak_period_ratio(kind: str, gamma: float) -> float:
    """Tp / Te or Tp / Tz, with Te = m_-1 / m_0 and Tz = sqrt(m_0 / m_2), at the peak factor γ."""
    x = np.geomspace(0.3, 1000.0, 20_001)
    density = jonswap_shape(x, gamma)
    moment = {order: np.trapezoid(x**order * density, x) for order in (-1, 0, 2)}
    return float(moment[0] / moment[-1] if kind == "te" else np.sqrt(moment[2] / moment[0]))
