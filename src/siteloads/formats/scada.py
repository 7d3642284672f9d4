"""A turbine's own 10-minute records: its state, and the wind at its hub."""

from pathlib import Path
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.schema import Schema
from siteloads.core.tables import Table
from siteloads.formats.metocean.options import MetoceanOptions

ScadaState = Literal["producing", "curtailed", "stopped"]
STEP_MINUTES = (5, 60)


class Scada(Schema):
    """One turbine's own records, which give its state and the wind at its hub.

    The site's `records` give the waves, the shear, and the wind before, after and in the gaps.

    - A stopped turbine idles, and `availability` holds only where SCADA gives no state. Curtailed
      operation counts as normal production, with a warning.
    - The wind is in any wakes already. The site's `wakes` and `bias` leave it alone, and a `farm`
      refuses such a site: give each turbine a site of its own.
    - A nacelle's anemometer stands behind the rotor. Correct its speed and deviation first, or
      `ignore` the deviation.
    - The long-term climate is the whole joined record, with the stops as they happened. A short
      record with a long outage promises too long a life: add a long hindcast.
    """

    records: str | tuple[str, ...] = Field(min_length=1)
    """Files, folders or patterns, with a step of 5 to 60 minutes."""
    read: MetoceanOptions = MetoceanOptions()
    """How they are written."""
    state: str | None = None
    """The column of the turbine's state."""
    states: dict[ScadaState, list[bool | float | str]] = {}
    """That column's codes for each state. A code that is not listed is an error."""
    power: str | None = None
    """In place of those two, a column that is above 0 where the turbine produces."""

    @model_validator(mode="after")
    def _has_one_state(self) -> Self:
        if bool(self.state) == bool(self.power) or (self.states and self.power):
            raise ValueError(
                "name the column of the `state`, with its `states`, or that of `power`"
            )
        codes = [_code(one) for own in self.states.values() for one in own]
        if twice := {code for code in codes if codes.count(code) > 1}:
            raise ValueError(f"`states` has {listing(sorted(twice))} twice. Keep one")
        return self

    @property
    def files(self) -> tuple[str, ...]:
        return (self.records,) if isinstance(self.records, str) else self.records


def read_scada(scada: Scada, workspace: Path) -> Table:
    """`wind_speed` and `state` on a UTC index, with direction and turbulence where it has them."""
    from siteloads.formats.metocean.reader import open_metocean

    column, source = scada.state or scada.power or "", listing(scada.files, most=3)
    paths = [workspace / name for name in scada.files]
    table = open_metocean(paths, None, None, scada.read, carried=[column])
    speeds = table.rows.filter(like="wind_speed")
    if speeds.shape[1] != 1:
        raise InputError(
            f"The SCADA records {source} have {speeds.shape[1]} wind speeds, not one. Name that at "
            "the hub under `read`, as in columns: {wind_speed: its name}, and `ignore` the others."
        )
    minutes = table.rows.index.to_series().diff().dt.total_seconds().median() / 60
    if not STEP_MINUTES[0] <= minutes <= STEP_MINUTES[1]:
        raise InputError(
            f"The SCADA records {source} are usually {minutes:g} minutes apart. Give at least two, "
            "as means over 10 minutes."
        )
    rows = table.rows.filter(["wind_direction", "turbulence_intensity"])
    rows = rows.assign(wind_speed=speeds.iloc[:, 0])
    findings = Findings()
    findings.extend(table.findings, "SCADA: ")
    cells = table.rows[column]
    cells = cells.mask(cells.isin(scada.read.missing_values))
    if scada.power:
        power = pd.to_numeric(cells, errors="coerce")
        _refuse(cells[cells.notna() & power.isna()], column, source, "List it in `missing_values`")
        states = pd.Series(np.where(power > 0, "producing", "stopped"), cells.index)
        states = states.where(power.notna())
        findings.notes.append(
            f"SCADA: The turbine produces where {column!r} is above 0. Curtailment is not told "
            "from normal production."
        )
    else:
        known = {name: name for name in ("producing", "curtailed", "stopped")}
        known |= {_code(one): name for name, own in scada.states.items() for one in own}
        states = cells.map({one: known.get(_code(one)) for one in cells.dropna().unique()})
        remedy = "List each under `states`, as producing, curtailed or stopped"
        _refuse(cells[cells.notna() & states.isna()], column, source, remedy)
    if states.isna().all():
        raise InputError(f"{column!r} is empty in the SCADA records {source}. Name another column.")
    return Table(rows.assign(state=states.astype("str")), findings=findings)


def _code(cell: object) -> str:
    """One spelling for 1, 1.0 and '1', and for any letter case."""
    return str(cell).strip().casefold().removesuffix(".0")


def _refuse(cells: pd.Series, column: str, source: str, remedy: str) -> None:
    if len(cells):
        raise InputError(
            f"{column!r} in the SCADA records {source} has {listing(map(_code, cells.unique()))} "
            f"in {len(cells):,} rows, first at {cells.index[0]:%Y-%m-%d %H:%M} UTC. {remedy}."
        )
