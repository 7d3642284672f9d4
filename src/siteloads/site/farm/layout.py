"""Where a farm's turbines stand, and what each takes from the wind."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing, require_positive
from siteloads.core.limits import MOST_TURBINES

MOST_THRUST = 2.0  # coefficients pass 1 only just above cut-in

Tabulated = tuple[ArrayLike, ArrayLike]


class Curve(NamedTuple):
    """Values at rising wind speeds in m/s: linear between them, and 0 beyond, where it idles."""

    speeds: Floats
    values: Floats

    def __call__(self, wind_speed: ArrayLike) -> Floats:
        return np.interp(np.asarray(wind_speed, float), self.speeds, self.values, left=0, right=0)


class Surveyed(NamedTuple):
    """Positions as a file had them, in degrees or on a map, and its name for that map."""

    x: Floats
    y: Floats
    crs: str


class Farm:
    """The positions of turbines of one type. `read_farm` reads one from a file.

    It keeps its arguments as attributes of the same names.

    Args:
        x: Each turbine's position, in m east of any origin.
        y: The same, in m north of it.
        rotor_diameter: In m.
        thrust_coefficient: A number, or (wind speeds in m/s, values). A curve is linear between its
            points, and 0 beyond them, where the turbine idles.
        names: The turbines' names; by default "1", "2" and so on.
        power: A curve of (wind speeds in m/s, kW). Without it there is no energy yield.
        hub_height: In m. It is compared with the site's.
        notes: What was converted or assumed, for the report.

    Examples:
        >>> row = siteloads.Farm([0, 882, 1764], [0, 0, 0], 126, thrust_coefficient=0.8)
        >>> row.spacing.tolist()
        [7.0, 7.0, 7.0]
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        rotor_diameter: float,
        thrust_coefficient: float | Tabulated,
        *,
        names: Iterable[object] | None = None,
        power: Tabulated | None = None,
        hub_height: float | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        require_positive(rotor_diameter=rotor_diameter)
        if hub_height is not None:
            require_positive(hub_height=hub_height)
        self.rotor_diameter = float(rotor_diameter)
        self.hub_height = None if hub_height is None else float(hub_height)
        self.x, self.y = _numbers(x, "x"), _numbers(y, "y")
        if len(self.x) == len(self.y) > MOST_TURBINES:
            raise InputError(
                f"The farm has {len(self.x):,} turbines. Give 1 to {MOST_TURBINES:,} turbines: "
                "split the layout where no wakes cross, and assess each part."
            )
        if len(self.x) != len(self.y) or not len(self.x):
            raise InputError(
                f"The farm has {len(self.x):,} values of x and {len(self.y):,} of y. Give one of "
                f"each for every turbine, and 1 to {MOST_TURBINES:,} turbines."
            )
        self.names = _names(names, len(self.x))
        self.thrust_coefficient = _thrust(thrust_coefficient)
        self.power = None if power is None else _power(power, self.rotor_diameter)
        self.notes = tuple(notes)
        self.surveyed: Surveyed | None = None  # set by `read_farm`, for files that are written
        self._require_room()

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        turbines = f"{len(self)} turbine{'s' * (len(self) > 1)} of {self.rotor_diameter:g} m"
        apart = f", at least {self.spacing.min():.1f} diameters apart" * (len(self) > 1)
        return f"<Farm of {turbines}{apart}>"

    @property
    def table(self) -> pd.DataFrame:
        """A row for each `turbine`, with `x` and `y` in m and its `spacing`."""
        columns = {"turbine": self.names, "x": self.x, "y": self.y, "spacing": self.spacing}
        return pd.DataFrame(columns)

    @property
    def spacing(self) -> Floats:
        """The distance from each turbine to its nearest neighbour, in rotor diameters."""
        return np.array([self.seen_from(turbine)[0].min() for turbine in range(len(self))])

    def as_json(self) -> dict[str, Any]:
        """The arguments that make it again."""
        stated = {name: getattr(self, name) for name in ("rotor_diameter", "hub_height")}
        for name in ("x", "y", "thrust_coefficient", "power", "names", "notes"):
            stated[name] = np.asarray(getattr(self, name)).tolist()
        return stated

    def seen_from(self, turbine: int) -> tuple[Floats, Floats]:
        """Every turbine's distance in rotor diameters, and its compass bearing.

        Wind from that bearing brings its wake. The turbine itself is infinitely far.
        """
        east, north = self.x - self.x[turbine], self.y - self.y[turbine]
        distance = np.hypot(east, north) / self.rotor_diameter
        distance[turbine] = np.inf
        return distance, np.degrees(np.arctan2(east, north)) % 360.0

    def thrust(self, wind_speed: ArrayLike) -> Floats:
        """The thrust coefficient at each wind speed in m/s."""
        stated = self.thrust_coefficient
        return stated(wind_speed) if callable(stated) else np.full(np.shape(wind_speed), stated)

    def _require_room(self) -> None:
        spacing = self.spacing
        if spacing.min() >= 1:
            return
        first = int(spacing.argmin())
        second = int(self.seen_from(first)[0].argmin())
        pair = f"Turbines {self.names[first]!r} and {self.names[second]!r}"
        apart, extent = spacing[first] * self.rotor_diameter, np.ptp([self.x, self.y], axis=1).max()
        if apart == 0:
            raise InputError(
                f"{pair} coincide, at x = {self.x[first]:.10g}, y = {self.y[first]:.10g}. Remove "
                "one, or correct its position."
            )
        remedy = "Correct their positions, or the rotor diameter."
        if extent < self.rotor_diameter:
            remedy = (
                f"The whole farm spans {extent:.3g}, so the positions look like degrees, km or "
                "diameters. Give metres; `read_farm` converts a table of latitude and longitude."
            )
        raise InputError(
            f"{pair} are {apart:.3g} m apart, so their rotors of {self.rotor_diameter:g} m would "
            f"collide. {remedy}"
        )


def _numbers(values: ArrayLike, what: str) -> Floats:
    try:
        found = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError) as error:
        raise InputError(f"The farm's {what} must be numbers: {error}.") from None
    if found.ndim > 1:
        raise InputError(f"The farm's {what} has the shape {found.shape}. Give a flat list.")
    if not np.isfinite(found).all():
        places = listing(np.flatnonzero(~np.isfinite(found)) + 1)
        raise InputError(f"The farm's {what} has no finite number at place {places}. Fill it in.")
    found.flags.writeable = False
    return found


def _names(names: Iterable[object] | None, count: int) -> tuple[str, ...]:
    given = [names] if isinstance(names, str) else names
    found = tuple(map(str, range(1, count + 1) if given is None else given))
    if len(found) != count or not all(name.strip() for name in found):
        named = sum(bool(name.strip()) for name in found)
        raise InputError(f"The farm has {count} turbines and {named} names. Give one to each.")
    if twice := [repr(name) for name, times in Counter(found).items() if times > 1]:
        raise InputError(f"More than one turbine is named {listing(twice)}. Rename them.")
    return found


def _curve(stated: object, what: str) -> Curve:
    if not (isinstance(stated, tuple | list | np.ndarray) and len(stated) == 2):
        raise InputError(f"Give the farm's {what} as a pair: (wind speeds, values).")
    speeds, values = _numbers(stated[0], f"wind speeds of {what}"), _numbers(stated[1], what)
    if len(speeds) != len(values) or len(speeds) < 2:
        raise InputError(
            f"The farm's {what} has {len(speeds)} wind speeds and {len(values)} values. Give as "
            "many of each, and at least two."
        )
    if (falls := np.diff(speeds) <= 0).any():
        raise InputError(
            f"The wind speeds of the farm's {what} do not rise after {speeds[falls.argmax()]:g}. "
            "Give (wind speeds, values) in that order, with each speed once and in rising order."
        )
    return Curve(speeds, values)


def _thrust(stated: float | Tabulated) -> float | Curve:
    one = isinstance(stated, int | float) or getattr(stated, "ndim", 1) == 0
    thrust = float(stated) if one else _curve(stated, "thrust_coefficient")  # type: ignore[arg-type]
    values = np.atleast_1d(thrust.values if isinstance(thrust, Curve) else thrust)
    if (faulty := ~((values >= 0) & (values <= MOST_THRUST))).any():
        raise InputError(
            f"The farm's thrust_coefficient has the value {values[faulty][0]:g}. Give the "
            f"coefficient, from 0 to {MOST_THRUST:g}: not per cent, and not the thrust itself."
        )
    return thrust


def _power(stated: Tabulated, diameter: float) -> Curve:
    """A turbine's rating is some 200 to 600 W for each m² of rotor, which tells the unit."""
    power = _curve(stated, "power")
    rating = 1e3 * power.values.max() / (np.pi * diameter**2 / 4)
    if power.values.min() < 0 or not 10 < rating < 10_000:
        raise InputError(
            f"The farm's power runs from {power.values.min():g} to {power.values.max():g}, which "
            f"is no curve in kW of a {diameter:g} m rotor. Give it in kW, from 0 up."
        )
    return power
