"""Wind farms from files, and their site conditions to the exchange format of IEC 61400-15-1."""

import warnings
from collections.abc import Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field, PositiveFloat

from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.core.frames import users_site
from siteloads.core.schema import Schema
from siteloads.formats.archive import write_whole
from siteloads.formats.farms import iec_form, windio_farm
from siteloads.formats.farms.coordinates import in_metres
from siteloads.formats.farms.iec_writer import SECTORS, form_json
from siteloads.formats.farms.kinds import kind_of
from siteloads.formats.farms.plant import Coordinates, Plant
from siteloads.formats.farms.tables import read_curves, read_positions
from siteloads.formats.tables.options import TableLayout
from siteloads.formats.turbine import read_turbine
from siteloads.formats.yaml_file import with_includes
from siteloads.site.farm.layout import Farm, Surveyed
from siteloads.turbine.description import Turbine

FilePath = str | PathLike[str]
Pair = tuple[tuple[float, ...], tuple[float, ...]]
CURVE_STEP = 0.25  # m/s
GENERIC_THRUST = (
    "The file has no thrust curve, so the coefficient is a generic 7 m/s over the wind speed, and "
    "at most 1. Give the turbine's own as `curves`."
)
_STEADY: dict[str, dict[str, Any]] = {}  # by turbine, since a study reads its farm at every step


class FarmFile(Schema):
    """A farm's file, and what you state beyond it, which outranks the file."""

    path: str
    """A windIO plant, an IEC 61400-15-1 file, or a table of positions."""
    layout: str | int | tuple[str | int, ...] = ()
    """Of a windIO file's layouts: a name, a position from 0, or several that stand together."""
    turbine_type: str | int | None = None
    """Of a windIO file's types, the one that is to stand at every position."""
    turbine: str | None = None
    """A built-in turbine, a turbine file or a windIO plant's turbine, in place of the file's. The
    first two give the simulator's thrust and power in steady wind."""
    curves: str | None = None
    """A table of `wind_speed`, `thrust_coefficient` and perhaps `power`, which is taken as kW
    unless it says otherwise. It outranks `turbine`."""
    rotor_diameter: PositiveFloat | None = None
    """Of every turbine, in m."""
    hub_height: PositiveFloat | None = None
    """Of every turbine, in m. It is compared with the site's."""
    thrust_coefficient: float | Pair | None = None
    """A number, or a list of wind speeds (m/s) and a list of values."""
    power: Pair | None = None
    """A list of wind speeds (m/s) and a list of values, in kW."""
    coordinates: Coordinates | None = None
    """`degrees` if x is the longitude and y the latitude; `metres` confirms doubted ones."""
    grid_convergence: float | None = Field(default=None, ge=-180, le=180)
    """The angle from true north clockwise to the layout's north, in degrees. The layout is turned
    by it, to suit wind directions from true north."""
    table: TableLayout = TableLayout()
    """How a table of positions is written."""

    def read(self, folder: Path) -> Farm:
        """Relative paths start at `folder`."""
        path = folder / Path(self.path).expanduser()
        plant = self._plant(path)
        x, y, notes = in_metres(plant, self.coordinates, self.grid_convergence, path)
        facts, notes = dict(plant.turbine), plant.notes + notes
        if self.turbine:
            facts = _turbine(self.turbine, folder, notes)
        if self.curves:
            facts |= read_curves(folder / Path(self.curves).expanduser(), notes)
        own = {"rotor_diameter", "hub_height", "thrust_coefficient", "power"}
        facts |= self.model_dump(include=own, exclude_none=True)
        if "thrust_coefficient" not in facts and kind_of(path) == "iec":  # which has no such entry
            speeds = np.append(0.0, np.arange(7, 50, CURVE_STEP))
            facts["thrust_coefficient"] = speeds, 7 / speeds.clip(7)
            notes.append(GENERIC_THRUST)
        for key, others in (
            ("rotor_diameter", ""),
            ("thrust_coefficient", ", a table of `curves`"),
        ):
            if key not in facts:
                raise InputError(
                    f"{path} gives no {key.replace('_', ' ')}. Give `{key}`{others} or a `turbine`."
                )
        if (
            abs((given := plant.turbine.get("rotor_diameter", np.nan)) - facts["rotor_diameter"])
            > 0.5
        ):
            notes.append(
                f"Rotors of {facts['rotor_diameter']:g} m replace the file's of {given:g} m."
            )
        try:
            farm = Farm(x, y, names=plant.names, notes=notes, **facts)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        farm.surveyed = Surveyed(plant.x, plant.y, plant.crs)
        return farm

    def files(self, folder: Path) -> list[Path]:
        """Those that the farm is read from, as far as they exist."""
        named = (
            folder / Path(name).expanduser()
            for name in (self.path, self.turbine, self.curves)
            if name
        )
        return [file for path in named for file in with_includes(path)]

    def _plant(self, path: Path) -> Plant:
        kind, has_rotor = kind_of(path), bool(self.turbine or self.rotor_diameter)
        if self.turbine and self.turbine_type is not None:
            raise InputError("Give `turbine` or `turbine_type`, not both.")
        if kind == "windio":
            chosen = self.layout if isinstance(self.layout, tuple) else [self.layout]
            return windio_farm.read_plant(path, chosen, self.turbine_type, bool(self.turbine))
        if self.layout != () or self.turbine_type is not None:
            raise InputError(f"{path} is no windIO file. Remove `layout` and `turbine_type`.")
        if kind == "iec":
            return iec_form.read_plant(path, has_rotor)
        return read_positions(path, self.table, self.coordinates, has_rotor)


def read_farm(path: FilePath, **options: Any) -> Farm:
    """Read a farm from a windIO plant, an IEC 61400-15-1 file, or a table of positions.

    Args:
        path: A windIO system or farm (.yaml), the IEC's JSON or workbook, or a table with the
            columns x and y in m, or latitude and longitude, and perhaps the turbines' names.
        **options: The keys of a study's `farm`, which outrank the file. A `turbine` or `curves`
            give the thrust and the power, or state `rotor_diameter`, `hub_height`,
            `thrust_coefficient` and `power` as for `Farm`. `layout` and `turbine_type` choose
            within a windIO file. `coordinates`, `grid_convergence` and `table` say how positions
            are written.

    Returns:
        The farm, in m east and north. Its `notes` say what was converted or assumed.

    Examples:
        >>> farm = siteloads.read_farm("layout.csv", rotor_diameter=126, thrust_coefficient=0.8)
        >>> farm.names[:2]
        ('A1', 'A2')
    """
    stated = {"path": path, **options}
    for key, value in stated.items():
        if isinstance(value, PathLike):
            stated[key] = fspath(value)
        elif key in ("thrust_coefficient", "power") and isinstance(
            value, tuple | list | np.ndarray
        ):
            stated[key] = [np.asarray(part).tolist() for part in value]
    farm = FarmFile.parse(stated, "the arguments").read(Path())
    if GENERIC_THRUST in farm.notes:
        warnings.warn(GENERIC_THRUST, stacklevel=2)
    return farm


def write_site_conditions(
    site: pd.DataFrame,
    farm: Farm,
    path: FilePath,
    *,
    sectors: int = SECTORS,
    project: Mapping[str, Any] | None = None,
) -> Path:
    """Write each turbine's ambient conditions as the JSON of IEC 61400-15-1.

    Frequencies and turbulence are by time, in bins of 1 m/s, of which that of 40 m/s takes all
    above it. The Weibull parameters have the wind's mean and variance. The shear is the mean from
    cut-in up, and the inflow angle the mean by energy. Positions are as the farm's file had them.
    What the site does not know is null. So is what it has only from an IEC class or a model, of
    which a `UserWarning` tells.

    Args:
        site: What `site_conditions` gave, with wind directions and with no `wakes` or `scada`.
        farm: The turbines.
        path: The file to write, which ends in .json.
        sectors: The number of sectors of direction.
        project: Entries of the form's "Project Information", such as "Project name".

    Returns:
        The file's path.

    Examples:
        >>> ti = {"mean": 7, "std": 2}  # in %
        >>> site = siteloads.site_conditions("synthetic_hindcast.csv", 90, 4, 25, turbulence=ti)
        >>> pair = siteloads.Farm([0, 880], [0, 0], rotor_diameter=126, thrust_coefficient=0.8)
        >>> siteloads.write_site_conditions(site, pair, "north.json").name
        'north.json'
    """
    if not isinstance(farm, Farm):
        raise InputError("Give the site's conditions, then a `Farm`, then the path.")
    if Path(path).suffix.lower() != ".json":
        raise InputError(f"{path} would hold JSON. Give a name that ends in .json.")
    conditions = users_site(site, ["wind_speed"], {"wind_speed": "m/s"}, what="the site")
    content, doubts = form_json(conditions, farm, sectors, project or {})
    write_whole(Path(path), content, "file")
    if doubts:
        warnings.warn(" ".join(doubts), stacklevel=2)
    return Path(path)


def _turbine(name: str, folder: Path, notes: list[str]) -> dict[str, Any]:
    path = folder / Path(name).expanduser()
    if path.is_file() and (root := windio_farm.open_windio(path)).get("performance"):
        return windio_farm.turbine_of(root, notes)
    turbine = read_turbine(path if path.suffix or path.is_file() else name)
    notes.append(
        f"Thrust and power are those of the simulated {turbine.name} in steady wind, with a "
        f"drivetrain efficiency of {turbine.nacelle.efficiency:g}."
    )
    if (key := fingerprint(turbine, turbine.nacelle.efficiency)) not in _STEADY:
        _STEADY[key] = _steady(turbine)
    return dict(_STEADY[key])


def _steady(turbine: Turbine) -> dict[str, Any]:
    from siteloads.simulator.model import Simulator

    steps = round((turbine.cut_out - turbine.cut_in) / CURVE_STEP)
    speeds = np.linspace(turbine.cut_in, turbine.cut_out, steps + 1)
    curve = Simulator(turbine).steady_curve(speeds)
    force = turbine.air_density / 2 * np.pi * turbine.rotor.radius**2 * speeds**2 / 1e3  # kN
    return {
        "rotor_diameter": 2 * turbine.rotor.radius,
        "hub_height": turbine.hub_height,
        "thrust_coefficient": (speeds, curve["thrust"].to_numpy() / force),
        "power": (speeds, curve["power"].to_numpy()),
    }
