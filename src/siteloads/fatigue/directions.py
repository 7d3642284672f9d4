"""Bending around a circular section, from its fore-aft and side-side moments."""

import numpy as np

from siteloads.core.arrays import Floats

# Opposite points of a section see the same ranges, so six angles give twelve.
ANGLES = (0, 30, 60, 90, 120, 150)


def moment_at(fore_aft: Floats, side_side: Floats, angle: Floats | float) -> Floats:
    """M(θ) = M_y cos θ - M_x sin θ: the moment that stresses the point θ degrees around the wall.

    Axes are right-handed with z up. `fore_aft` is M_y, `side_side` is M_x, and θ runs
    anticlockwise from x, seen from above.
    """
    return fore_aft * np.cos(np.radians(angle)) - side_side * np.sin(np.radians(angle))


def interpolate_around(damage_rates: Floats, angles: Floats, m: float) -> Floats:
    """E[DEL^m] of each row at its own angle in degrees, from that at `ANGLES`, shape (6, rows).

    The variance of M(θ) is exactly a + b cos 2θ + c sin 2θ, and a squared DEL nearly so. So the
    squared DEL is interpolated by the trigonometric polynomial in 2θ through the six angles.
    """
    count = len(ANGLES)
    spectrum = np.fft.rfft(damage_rates ** (2 / m), axis=0) / count
    turn = np.exp(2j * np.radians(angles))
    squared = (
        spectrum[0] + turn * (2 * spectrum[1] + turn * (2 * spectrum[2] + turn * spectrum[3]))
    ).real
    return np.maximum(squared, 0.0) ** (m / 2)
