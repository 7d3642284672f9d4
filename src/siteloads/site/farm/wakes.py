"""The wind at each turbine of a farm by direction and speed, from one run of PyWake."""

from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError
from siteloads.core.threads import in_threads
from siteloads.site.farm.frandsen import HALF_WIDTH, added_turbulence
from siteloads.site.farm.large import waked_speeds
from siteloads.site.farm.layout import Farm

WakeModel = Literal["niayifar", "jensen", "turbopark"]
WAKE_MODELS: dict[WakeModel, str] = {
    "niayifar": "the Gaussian wakes of Niayifar and Porté-Agel (2016)",
    "jensen": "Jensen's wakes with k = 0.04",
    "turbopark": "TurbOPark (Nygaard et al. 2022)",
}
DEFAULT_WAKE_MODEL: WakeModel = "niayifar"

DIRECTIONS = 360
SLICES = 10  # of each degree, which resolve the edges of a wake's turbulence
# Annex E stops at 10 diameters, where a wake still adds 10 % of turbulence. At 50 it adds 2 %.
REACH = 50.0
NO_DEFICIT = 2e-4  # of the wind speed: a Gaussian wake never quite ends
LARGE = 100  # turbines, beyond which only the pairs that share a wake are worked out
PAIRS_AT_ONCE = 3e7  # of turbines, times directions and speeds: about 0.3 GB in PyWake


class Cells(NamedTuple):
    """Where records lie in a table: flat positions, and shares of the way to the next one."""

    coarse: Integers
    fine: Integers
    turn: Floats
    rise: Floats


@dataclass(frozen=True, eq=False)
class WakeTable:
    """`speed_ratio` has each turbine's share of the free wind, shape (turbines, 361, speeds).

    Directions run in whole degrees from `origin`, a bearing that turns with the layout. So a farm
    has the same table however it is turned. `speeds` run from cut-in to cut-out, in m/s.
    """

    farm: Farm
    origin: float
    speeds: Floats
    speed_ratio: Floats

    def cells(self, direction: Floats, speed: Floats) -> Cells:
        """Of wind from these compass directions, at speeds within the table's."""
        angle = np.round((direction - self.origin) % 360.0, 7) % 360.0
        place = np.interp(speed, self.speeds, np.arange(len(self.speeds)))
        lower = np.minimum(place.astype(np.int64), len(self.speeds) - 2)
        degree, slice_ = angle.astype(np.int64), (angle * SLICES).astype(np.int64)
        width = len(self.speeds)
        return Cells(degree * width + lower, slice_ * width + lower, angle - degree, place - lower)

    def ratio(self, turbine: int, cells: Cells) -> Floats:
        """The turbine's wind speed over the free one."""
        table = self.speed_ratio[turbine].ravel()
        here, next_degree = (
            _along_speed(table, at, cells.rise)
            for at in (cells.coarse, cells.coarse + len(self.speeds))
        )
        return here + cells.turn * (next_degree - here)

    def turbulence(self, turbine: int, cells: Cells) -> tuple[Floats, Integers]:
        """Frandsen's added turbulence in % of the free wind speed, and the neighbour that adds it.

        It is the largest of any neighbour, each with the thrust of its own waked wind. The
        neighbour is -1 where there is none.
        """
        added = np.zeros((DIRECTIONS * SLICES, len(self.speeds)))
        source = np.full(added.shape, -1)
        distance, bearing = self.farm.seen_from(turbine)
        across = np.arange(round(2 * HALF_WIDTH * SLICES))
        for other in np.flatnonzero(distance <= REACH):
            first = round(round(bearing[other] - self.origin - HALF_WIDTH, 6) * SLICES)
            slices = (first + across) % len(added)
            degrees, nearest = np.unique((slices + SLICES // 2) // SLICES, return_inverse=True)
            wind = self.speeds * self.speed_ratio[other, degrees]
            thrust = running_thrust(self.farm, wind, self.speeds)
            own = added_turbulence(distance[other], thrust)[nearest]
            source[slices] = np.where(own > added[slices], other, source[slices])
            added[slices] = np.maximum(own, added[slices])
        below, above = source.ravel()[cells.fine], source.ravel()[cells.fine + 1]
        neighbour = np.where(((cells.rise > 0.5) & (above >= 0)) | (below < 0), above, below)
        return _along_speed(added.ravel(), cells.fine, cells.rise), neighbour


def table_speeds(cut_in: float, cut_out: float) -> Floats:
    """Closest at the low end, where turbines drop out and thrust is high."""
    return cut_in + (cut_out - cut_in) * np.linspace(0, 1, 30) ** 1.4


def running_thrust(farm: Farm, wind_speed: Floats, speeds: Floats) -> Floats:
    """The thrust coefficient, which is 0 where the turbine idles: outside `speeds`."""
    running = (wind_speed >= speeds[0]) & (wind_speed <= speeds[-1])
    return np.where(running, farm.thrust(wind_speed), 0.0)


def wake_table(
    farm: Farm, model: WakeModel, speeds: Floats, ambient: Floats, hub_height: float
) -> WakeTable:
    """`ambient` is the turbulence intensity in % at each speed, by which wakes widen."""
    ratio = np.ones((len(farm), DIRECTIONS + 1, len(speeds)))
    if len(farm) == 1:
        return WakeTable(farm, 0.0, speeds, ratio)
    origin = float(farm.seen_from(0)[1][1])
    places = (farm.x - farm.x[0] + 1j * (farm.y - farm.y[0])) * np.exp(1j * np.radians(origin))
    x, y = np.round([places.real, places.imag], 3)

    def fill(job: tuple[Any, Integers]) -> None:
        flow, directions = job
        found = flow(x, y, wd=directions, ws=speeds, return_simulationResult=False)[0]
        ratio[:, directions] = found / speeds

    def fill_large(job: tuple[Integers, Integers]) -> None:
        directions, own = job
        flow, free = new_flow(), speeds[own]
        thrust = partial(running_thrust, farm, speeds=speeds)
        found = waked_speeds(flow, x + 1j * y, directions, free, ambient[own] / 100, thrust)
        ratio[:, directions[:, None], own] = found / free

    # A model keeps its work in itself, so each thread needs its own.
    new_flow = partial(_flow, farm, model, speeds, ambient, hub_height)
    if len(farm) <= LARGE:
        count = np.clip(np.ceil(len(farm) ** 2 * ratio[0].size / PAIRS_AT_ONCE), 2, DIRECTIONS)
        parts = np.array_split(np.arange(DIRECTIONS), int(count))
        in_threads(fill, [(new_flow(), part) for part in parts])
    else:
        # Light wind has the widest wakes, so each third of the speeds finds its own pairs.
        parts = np.array_split(np.arange(DIRECTIONS), -(-len(farm) // LARGE))
        in_threads(fill_large, [*product(parts, np.array_split(np.arange(len(speeds)), 3))])
    ratio[:, -1] = ratio[:, 0]
    if not ratio.min() > 0.05:
        raise InputError(
            f"In {WAKE_MODELS[model]}, the wakes leave turbine "
            f"{farm.names[np.argmin(np.nan_to_num(ratio).min(axis=(1, 2)))]!r} no wind. Check the "
            "positions and the thrust coefficient, or choose another `wake_model`."
        )
    ratio[ratio > 1 - NO_DEFICIT] = 1.0
    return WakeTable(farm, origin, speeds, ratio)


def _flow(farm: Farm, model: WakeModel, speeds: Floats, ambient: Floats, hub_height: float) -> Any:
    """PyWake's model, as its authors set it up for the paper."""
    try:
        from py_wake.deficit_models.utils import ct2a_mom1d
        from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
        from py_wake.literature.noj import Jensen_1983
        from py_wake.literature.turbopark import Nygaard_2022
        from py_wake.site import XRSite
        from py_wake.wind_turbines import WindTurbine
        from py_wake.wind_turbines.power_ct_functions import PowerCtFunction
    except ImportError:
        raise InputError(
            "Wakes need PyWake. Install the extra `farm`, as by `pip install '.[farm]'` in the "
            "clone. `effective_turbulence` works without it."
        ) from None
    import xarray as xr

    def power_or_thrust(wind_speed: Floats, run_only: int) -> Floats:
        return run_only * running_thrust(farm, wind_speed, speeds)  # power is summed by record

    curve = PowerCtFunction(["ws"], power_or_thrust, "kW", additional_models=[])
    turbine = WindTurbine("", farm.rotor_diameter, hub_height, curve)
    site = XRSite(xr.Dataset({"P": 1.0, "TI": ("ws", ambient / 100)}, {"ws": speeds}))
    if model == "jensen":
        return Jensen_1983(site, turbine, ct2a=ct2a_mom1d, k=0.04)
    return (Nygaard_2022 if model == "turbopark" else Niayifar_PorteAgel_2016)(site, turbine)


def _along_speed(table: Floats, at: Integers, rise: Floats) -> Floats:
    below = table[at]
    return below + rise * (table[at + 1] - below)
