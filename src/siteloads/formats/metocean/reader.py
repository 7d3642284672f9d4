"""`read_metocean`: any number of files of any known source, as one table of records."""

from typing import Any

import pandas as pd

from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.frames import frame_of
from siteloads.core.tables import Table
from siteloads.core.units import split_unit
from siteloads.formats.metocean import names
from siteloads.formats.metocean.columns import standard_columns
from siteloads.formats.metocean.containers import read_file
from siteloads.formats.metocean.doubts import raise_doubts
from siteloads.formats.metocean.join import join
from siteloads.formats.metocean.options import MetoceanOptions
from siteloads.formats.metocean.paths import Paths, find_files
from siteloads.formats.metocean.recognise import same_name
from siteloads.formats.metocean.request import Request, counted
from siteloads.formats.metocean.variables import QUANTITIES, Key, Part, Position, check_record_count


def read_metocean(
    path_or_paths: Paths,
    latitude: float | None = None,
    longitude: float | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Read a site's wind and wave records from files, folders or patterns, joined on time.

    `latitude` and `longitude`, in degrees north and east, choose the point of a grid. `options`
    are the fields of `MetoceanOptions`, and are needed only where a message asks for one.

    The result has a sorted, unique UTC index, and NaN where a value is missing. Its columns are
    those that the sources give, among `wind_speed_<h>m` (m/s; `wind_speed` if the height is
    unknown), `wind_direction`, `turbulence_intensity` (%), `shear_exponent`, `hs` (m), `tp`, `te`,
    `tz` (s), `wave_direction` and `turbulence_intensity_<h>m`. Directions are "coming from",
    clockwise from north. No period is converted to another kind. In `attrs`, "notes" says what was
    converted, assumed or left out, "warnings" why the result may be wrong, and "repeats" how many
    records repeated a time.
    """
    chosen = MetoceanOptions.parse(options, "the metocean options")
    return frame_of(open_metocean(path_or_paths, latitude, longitude, chosen))


def open_metocean(
    paths: Paths, latitude: float | None, longitude: float | None, options: MetoceanOptions
) -> Table:
    """The records that `read_metocean` gives as a DataFrame."""
    site = None if latitude is None and longitude is None else Position.checked(latitude, longitude)
    request = Request(site, options)
    files = find_files(paths, request)
    source = listing(files, most=3)

    parts: list[Part] = []
    total = 0
    for file in files:
        found = read_file(file, request)
        if not found:
            request.warn(f"Left out {file}: found no wind or waves in it.")
        parts += found
        check_record_count(total := total + sum(len(part.times) for part in found), source)
    _check_names_exist(source, request)
    if not parts:
        raise _nothing_found(source, request)

    joined = join(parts, request)
    index = pd.DatetimeIndex(joined.times.astype("datetime64[us]"), tz="UTC", name="time")
    records = pd.DataFrame(standard_columns(source, joined.values, request), index=index)
    if records.columns.empty:
        raise InputError(
            f"{source} has no values of wind or waves: {listing(joined.values)} are missing "
            "throughout, or are not enough. If the point is on land, fetch one at sea."
        )
    _report_leftovers(records, request)
    positions = list(dict.fromkeys(position for part in parts for position in part.positions))
    raise_doubts(records, positions, request)
    request.findings.notes.insert(
        0,
        f"Read {counted(len(records), 'record')} from {counted(len(files), 'file')}, "
        f"{index[0]:%Y-%m-%d %H:%M} to {index[-1]:%Y-%m-%d %H:%M} UTC.",
    )
    units = {name: QUANTITIES[Key.parse(name).quantity].unit for name in records.columns}
    return Table(records, units, request.findings, {"repeats": joined.repeats})


def _check_names_exist(source: str, request: Request) -> None:
    options = request.options
    named = {column.name: "columns" for column in options.mapping().values()}
    for name, option in (named | dict.fromkeys(options.ignore, "ignore")).items():
        if not any(same_name(offered, name) for offered in request.offered):
            raise InputError(
                f"`{option}` names {name!r}, which is not in {source}. "
                f"{suggestion(name, request.offered)}"
            )


def _nothing_found(source: str, request: Request) -> InputError:
    held = f"only {listing(request.offered, most=12)}" if request.offered else "no records"
    return InputError(
        f"Found no wind or waves in {source}, which holds {held}. If some of that is wind or "
        "waves, map it in the options, as in columns: {wind_speed_100m: its name, hs: its name}. "
        "From ERA5, fetch u100, v100, u10, v10, swh, pp1d and mwd."
    )


def _report_leftovers(records: pd.DataFrame, request: Request) -> None:
    by_unit: dict[str, list[str]] = {}
    for key in request.unstated:
        by_unit.setdefault(QUANTITIES[key.quantity].unit, []).append(key.quantity)
    if by_unit:
        taken = [f"{listing(dict.fromkeys(keys))} in {unit}" for unit, keys in by_unit.items()]
        request.note(f"The source states no unit, so took {'; '.join(taken)}.")
    if request.unread:
        request.note(f"Not used: {listing(request.unread, most=20)}.")
    vague = [
        name
        for name in request.unread
        if names.squeezed(split_unit(name)[0]) in names.OTHER_PERIODS
    ]
    if vague and not {"tp", "te", "tz"} & set(records.columns):
        request.warn(
            f"Left out the period {listing(map(repr, vague))}: its name does not make it Tp, Te or "
            f"Tz. If it is one of them, map it, as in columns: {{tz: {vague[0]!r}}}."
        )
