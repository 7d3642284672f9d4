"""Turbulence in wakes after Frandsen, as in Annex E of IEC 61400-1, edition 4."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, require_positive
from siteloads.site.angles import signed_angle
from siteloads.site.farm.layout import Farm

HALF_WIDTH = 0.06 * 360 / 2  # degrees: a wake covers 6 % of the directions
ANNEX_REACH = 10.0  # rotor diameters


def added_turbulence(distance: ArrayLike, thrust_coefficient: ArrayLike) -> Floats:
    """100 / (1.5 + 0.8 s / √Ct): in % of the free wind speed, s rotor diameters downwind."""
    root = np.sqrt(thrust_coefficient)
    return 100 * root / (1.5 * root + 0.8 * np.asarray(distance))


def effective_turbulence(
    farm: Farm,
    wind_speed: float = 10,
    turbulence_intensity: ArrayLike = 10,
    m: float = 4,
    wind_rose: ArrayLike | None = None,
) -> Floats:
    """Give each turbine's effective turbulence intensity, by IEC 61400-1 edition 4, Annex E.

    It is (Σ p I^m)^(1/m) over the directions. In the wake of the nearest neighbour within 10
    diameters, I has that wake's turbulence added in quadrature. The Annex's raised ambient
    turbulence deep inside large farms is left out. It needs no surrogate and no extra.

    Args:
        farm: The turbines.
        wind_speed: Of the free wind at the hub, in m/s.
        turbulence_intensity: The ambient one in %, as a number or one for each sector. The standard
            asks for the representative value, which is the 90 % quantile.
        m: The Wöhler exponent.
        wind_rose: The frequency of each of any number of equal sectors, clockwise from the one that
            is centred on north. By default all directions are as frequent.

    Returns:
        One intensity for each turbine, in %.

    Examples:
        >>> row = siteloads.Farm([0, 882, 1764], [0, 0, 0], 126, thrust_coefficient=0.8)
        >>> siteloads.effective_turbulence(row, wind_speed=10, turbulence_intensity=10).round(2)
        array([10.81, 11.47, 10.81])
    """
    if not isinstance(farm, Farm):
        raise InputError(f"Give a Farm first, not a {type(farm).__name__}. `read_farm` reads one.")
    require_positive(wind_speed=wind_speed, m=m)
    ambient = _by_sector(turbulence_intensity, "turbulence_intensity")
    rose = np.ones(1) if wind_rose is None else _by_sector(wind_rose, "wind_rose")
    if not rose.any():
        raise InputError("wind_rose has no time in any sector. Give frequencies, not all 0.")
    if 0 < ambient.max() < 1:
        raise InputError(
            f"turbulence_intensity is at most {ambient.max():g}, which looks like a fraction. Give "
            "it in per cent."
        )
    if 1 not in (len(ambient), len(rose)) and len(ambient) != len(rose):
        raise InputError(
            f"turbulence_intensity has {len(ambient)} sectors and wind_rose {len(rose)}. Give both "
            "for the same sectors."
        )
    ambient, rose = np.broadcast_arrays(ambient[None], rose[None])
    speeds = np.array([wind_speed], dtype=float)
    return np.concatenate(
        [effective_at(farm, turbine, speeds, ambient, rose, m) for turbine in range(len(farm))]
    )


def effective_at(
    farm: Farm, turbine: int, speeds: Floats, ambient: Floats, rose: Floats, m: float
) -> Floats:
    """One turbine's effective turbulence in % at each wind speed.

    `ambient` in % and `rose` have the shape (speeds, sectors), with the first sector centred on
    north. The sum is exact: the circle is cut wherever a sector or a wake begins or ends.
    """
    distance, bearing = farm.seen_from(turbine)
    near = distance <= ANNEX_REACH * (1 + 1e-9)
    distance, bearing, count = distance[near], bearing[near], rose.shape[1]
    sector_edges = (np.arange(count) + 0.5) * 360 / count
    edges = np.sort(np.r_[sector_edges, bearing - HALF_WIDTH, bearing + HALF_WIDTH] % 360)
    widths = np.diff(edges, append=edges[0] + 360)
    middles = edges + widths / 2
    sector = np.round(middles * count / 360).astype(int) % count

    waked = np.abs(signed_angle(middles[:, None] - bearing)) < HALF_WIDTH
    nearest = np.where(waked, distance, np.inf).min(axis=1, initial=np.inf)
    intensity = np.hypot(
        ambient[:, sector], added_turbulence(nearest, farm.thrust(speeds)[:, None])
    )
    return np.average(intensity**m, axis=1, weights=rose[:, sector] * widths) ** (1 / m)


def _by_sector(values: ArrayLike, name: str) -> Floats:
    try:
        found = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        found = np.array([np.nan])
    if found.ndim > 1 or not (np.isfinite(found).all() and (found >= 0).all() and found.size):
        raise InputError(
            f"{name} is {values!r}. Give finite numbers that are not negative: one for each "
            "sector, clockwise from north."
        )
    if isinstance(values, pd.Series) and len(found) > 1 and values.index.dtype.kind in "iuf":
        # `value_counts` sorts by frequency, and leaves out an empty sector.
        labels, places = values.index.to_numpy(), np.arange(len(found))
        centred = np.abs(signed_angle(labels - places * 360 / len(found))) < 0.51
        if not (centred.all() or (np.diff(labels) == 1).all()):
            raise InputError(
                f"{name} has the index {listing(f'{x:g}' for x in labels)}, which are not equal "
                "sectors clockwise from 0°. Sort and complete it, or pass its values."
            )
    return found
