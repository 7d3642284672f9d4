"""Choosing the cell of a grid that stands for a site."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean.options import Request
from siteloads.formats.metocean.variables import Position

Cell = tuple[int, ...]

EARTH_RADIUS_KM = 6371.0
# A site inside a grid of ERA5's waves, 0.5 degrees, is never further than this from a cell.
NEAR_KM = 40.0
_LONE_CELL_WIDTH_KM = 56.0
# Inside a grid, the nearest cell is at most half a diagonal away.
_REACH_IN_DIAGONALS = 0.6


def distance_km(site: Position, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Great-circle distance by the haversine formula, for either convention of longitude."""
    north, site_north = np.radians(latitude), np.radians(site.latitude)
    east = np.radians(np.subtract(longitude, site.longitude))
    haversine = (
        np.sin((north - site_north) / 2) ** 2
        + np.cos(north) * np.cos(site_north) * np.sin(east / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


@dataclass(frozen=True)
class Grid:
    """Positions in arrays of one shape: two axes for a grid, one for a list, none for a point."""

    source: str
    latitude: Floats
    longitude: Floats

    def __post_init__(self) -> None:
        if not (np.abs(self.latitude) <= 90).any() or not (np.abs(self.longitude) <= 720).any():
            raise InputError(
                f"{self.source} has no valid latitude and longitude. Fetch the file again."
            )

    def position(self, cell: Cell) -> Position:
        return Position(float(self.latitude[cell]), float(self.longitude[cell]))

    def nearest(self, request: Request) -> Cell:
        """The cell nearest to the site. A site outside the grid is refused."""
        site, most_km = request.site, request.options.max_distance_km
        if site is None:
            if self.latitude.size > 1:
                raise InputError(
                    f"{self.source} holds {self.latitude.size:,} points, {self._extent()}. "
                    "Give the site's latitude and longitude, so that one can be chosen."
                )
            cell = (0,) * self.latitude.ndim
            request.note(f"Read records at {self.position(cell)}.")
            return cell
        cell, distance = self._closest(site, np.ones(self.latitude.shape, dtype=bool))
        if distance > self._reach_km(cell):
            raise InputError(
                f"The site at {site} is outside the grid of {self.source}, {self._extent()}: the "
                f"nearest cell is {distance:,.0f} km away. Check the order and the signs of "
                "latitude and longitude, or fetch an area that covers the site."
            )
        if distance > most_km:
            raise InputError(
                f"The nearest point of {self.source}, {self.position(cell)}, is {distance:,.0f} km "
                f"from the site at {site}. Check the order and the signs of latitude and "
                f"longitude, or raise max_distance_km from {most_km:g}."
            )
        (request.warn if distance > NEAR_KM else request.note)(
            f"Read records at {self.position(cell)}, {distance:.0f} km from the site."
        )
        return cell

    def nearest_at_sea(self, sea: Flags, request: Request) -> Cell | None:
        """The cell to take waves from where the nearest has none, or None if no cell has any."""
        site, most_km = request.site, request.options.max_distance_km
        if site is None or not sea.any():
            return None
        cell, distance = self._closest(site, sea)
        cause = f"The cell nearest to the site at {site} has no waves, so it is land or ice."
        found = f"{self.position(cell)}, {distance:.0f} km from the site"
        if distance > most_km:
            raise InputError(
                f"{cause} The nearest sea cell of {self.source} is {found}. Check the site's "
                f"position, or raise max_distance_km from {most_km:g}."
            )
        request.warn(f"{cause} Took the waves from the sea cell at {found}.")
        return cell

    def _closest(self, site: Position, allowed: Flags) -> tuple[Cell, float]:
        with np.errstate(invalid="ignore"):
            distances = distance_km(site, self.latitude, self.longitude)
        distances = np.where(allowed & np.isfinite(distances), distances, np.inf)
        cell = tuple(int(i) for i in np.unravel_index(np.argmin(distances), distances.shape))
        return cell, float(distances[cell])

    def _reach_km(self, cell: Cell) -> float:
        """How far from this cell a site can be and still lie in the grid."""
        if self.latitude.ndim != 2 or self.latitude.size == 1:
            return np.inf
        widths = [np.inf, np.inf]
        for axis, step in product((0, 1), (-1, 1)):
            other = tuple(index + step * (place == axis) for place, index in enumerate(cell))
            if 0 <= other[axis] < self.latitude.shape[axis]:
                width = float(distance_km(self.position(cell), *self.position(other)))
                widths[axis] = min(widths[axis], width)
        widths = [width if np.isfinite(width) else _LONE_CELL_WIDTH_KM for width in widths]
        return _REACH_IN_DIAGONALS * float(np.linalg.norm(widths))

    def _extent(self) -> str:
        return (
            f"at latitudes {np.nanmin(self.latitude):g} to {np.nanmax(self.latitude):g} "
            f"and longitudes {np.nanmin(self.longitude):g} to {np.nanmax(self.longitude):g}"
        )
