"""Any number of files of any known source become one table of records, by these rules.

- **Point.** The cell nearest to the site is read, separately for wind and waves, with no
  interpolation. A site outside the grid is refused. If its cell has no waves, they come from the
  nearest sea cell, with a warning.
- **Joining.** Records meet by time. Of two values for one time the first is kept, in the order of
  the files, with a warning if they differ. A wave record between wind records moves to the nearest
  one.
- **Units** come from a row of units, a heading, or a line above the table. One that is unknown, or
  two that disagree, are refused. Directions may be points of the compass.
- **Several sensors at one height** are averaged. In each record, an anemometer over 5 % below the
  highest is left out with its turbulence, as it is in the mast's wake, iced or broken. Of vanes,
  the first with a value is taken.
- **Gaps.** A marker such as 99, 999.9 or -7999 counts where nature does not give it, so a direction
  of 99 is real. A period of 0 is missing. Other impossible values are missing with a warning, and
  more than 5 % of them in a column is an error. A NetCDF flag makes a value missing if its meaning
  is bad, and gets a warning if it is neither good nor bad.
- **Time** may be one column, a date and a time of day, or year, month, day and so on. A zone comes
  from the cells, a column `timezone`, the heading or a line above the table. "Local", CET, EST and
  others that leave the place or summer time open need `time_zone`. A stamp is taken as it is,
  whether it begins or ends its interval.
- **Warnings** are given of a value that is far more common than its neighbours, a wind speed that
  stays the same for 72 records, waves that run against strong wind, monthly means, files from
  places over 100 km apart, a mean wind that suggests knots, and wind and waves with no time in
  common.
- **Damage.** A file that is cut short is refused, or gets a warning where only its last number may
  be short. Text and NetCDF 3 have no checksum, so a changed digit cannot be seen.
- **Size.** There may be 30 million records in all, and 100 million values in one series, map or
  chunk. NetCDF and GRIB files are never held whole, and may have 1 TiB.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.frames import frame_of
from siteloads.core.tables import Table
from siteloads.core.units import split_unit
from siteloads.formats.metocean import names
from siteloads.formats.metocean.columns import standard_columns
from siteloads.formats.metocean.files import Paths, find_files, read_file
from siteloads.formats.metocean.grid import distance_km
from siteloads.formats.metocean.join import join
from siteloads.formats.metocean.options import MetoceanOptions, Request, counted
from siteloads.formats.metocean.recognise import same_name
from siteloads.formats.metocean.variables import QUANTITIES, Key, Part, Position, check_record_count

STRONG_WIND = 10.0
_LONGEST_STEP = pd.Timedelta(hours=6)
_ONE_SITE_KM = 100.0
# The windiest seas have a mean of about 14 m/s at 100 m.
_HIGHEST_MEAN_SPEED = 16.0


def read_metocean(
    path_or_paths: Paths,
    latitude: float | None = None,
    longitude: float | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Read a site's wind and wave records, and join them on time.

    The result has those of these columns that the sources give. No period is converted to another
    kind, and directions are where it comes from, clockwise from north.

    | Column | Unit | Meaning |
    |---|---|---|
    | `wind_speed_<h>m`, `wind_speed` | m/s | at h m, or at a height that is not stated |
    | `wind_direction` | degrees | at the height nearest 100 m |
    | `turbulence_intensity_<h>m` | % | as given, or from the standard deviation |
    | `turbulence_intensity`, `shear_exponent` | %, none | where measured, nearest 100 m |
    | `hs` | m | significant height of the total sea |
    | `tp`, `te`, `tz` | s | peak, energy and zero-crossing period |
    | `wave_direction` | degrees | the mean direction, or else that at the peak |

    Args:
        path_or_paths: Files, folders or patterns. A folder is read without its subfolders; `**` in
            a pattern looks deeper.
        latitude: Of the point to read from a grid, in degrees north.
        longitude: Of that point, in degrees east.
        **options: The keys of `read` in a study's site, such as `columns`, `time_zone` and
            `wave_convention`. They are needed only where a message asks for one.

    Returns:
        The records on a sorted, unique UTC index, with NaN where a value is missing. In its
        `attrs`, `notes` says what was converted, assumed or left out, `warnings` why the result may
        be wrong, and `repeats` how many records repeated a time.

    Examples:
        >>> records = siteloads.read_metocean("synthetic_hindcast.csv")
        >>> print(records.index[0], "wind_speed_90m" in records)
        2000-01-01 00:00:00+00:00 True
    """
    chosen = MetoceanOptions.parse(options, "the metocean options")
    return frame_of(open_metocean(path_or_paths, latitude, longitude, chosen))


def open_metocean(
    paths: Paths,
    latitude: float | None,
    longitude: float | None,
    options: MetoceanOptions,
    carried: Sequence[str] = (),
) -> Table:
    """The records that `read_metocean` gives as a DataFrame, and the `carried` columns as read."""
    site = None if latitude is None and longitude is None else Position.checked(latitude, longitude)
    request = Request(site, options, carried={name: [] for name in carried})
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
    _raise_doubts(records, positions, request)
    request.findings.notes.insert(
        0,
        f"Read {counted(len(records), 'record')} from {counted(len(files), 'file')}, "
        f"{index[0]:%Y-%m-%d %H:%M} to {index[-1]:%Y-%m-%d %H:%M} UTC.",
    )
    units = {name: QUANTITIES[Key.parse(name).quantity].unit for name in records.columns}
    for name, found in request.carried.items():
        if not found:
            raise InputError(f"{source} is no table, so it has no column {name!r}. Save it as one.")
        cells = pd.concat(found).dropna().tz_localize("UTC")
        records[name] = cells[~cells.index.duplicated()]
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


def _raise_doubts(records: pd.DataFrame, positions: Sequence[Position], request: Request) -> None:
    """Warn of each sign that the joined records were misread, or are unfit for fatigue."""
    speeds = records.filter(like="wind_speed")
    _doubt_time_step(pd.DatetimeIndex(records.index), request)
    _doubt_positions(positions, request)
    if {"wind_direction", "wave_direction"} <= set(records.columns):
        _doubt_conventions(records, speeds.max(axis=1), request)
    if "hs" in records and not speeds.empty:
        both = (records["hs"].notna() & speeds.notna().any(axis=1)).sum()
        if not both:
            request.warn(
                "No record has both wind and waves. Check that the sources cover the same years, "
                "or raise join_tolerance_minutes."
            )
    if records.index[-1] - records.index[0] > pd.Timedelta(days=90):
        for name, speed in speeds.items():
            if speed.count() > 300 and speed.mean() > _HIGHEST_MEAN_SPEED:
                request.warn(
                    f"The mean of {name} is {speed.mean():.1f} m/s, more than any site has. If "
                    "the source is in knots or km/h, state the unit in the column mapping."
                )


def _doubt_time_step(times: pd.DatetimeIndex, request: Request) -> None:
    if len(times) < 2:
        return
    step = (times[1:] - times[:-1]).median()
    consequence = "Means hide the storms that cause fatigue: use records of at most 3 hours."
    # Monthly means by hour of day are hourly too, but all on the first of the month.
    on_firsts = len(times) > 48 and bool((times[:2000].day == 1).all()) and times[-1].day == 1
    if step >= pd.Timedelta(days=28) or (on_firsts and step >= pd.Timedelta(hours=1)):
        request.warn(f"The records look like monthly means. {consequence}")
    elif step > _LONGEST_STEP:
        request.warn(
            f"The records are usually {step / pd.Timedelta(hours=1):g} hours apart, and may be "
            f"means. {consequence}"
        )


def _doubt_positions(positions: Sequence[Position], request: Request) -> None:
    if len(positions) > 1:
        distances = distance_km(positions[0], *np.transpose(positions))
        if distances.max() > _ONE_SITE_KM:
            request.warn(
                f"The records are from places {distances.max():,.0f} km apart: {positions[0]} and "
                f"{positions[int(distances.argmax())]}. Check that all files are of one site."
            )


def _doubt_conventions(records: pd.DataFrame, speed: pd.Series, request: Request) -> None:
    """Strong wind makes waves that run with it. If they oppose it, one direction is 'towards'."""
    angle = np.radians(records["wind_direction"] - records["wave_direction"]).dropna()
    strong = angle[speed.reindex(angle.index) > STRONG_WIND]
    judged = strong if len(strong) >= 10 else angle
    if _opposed(judged):
        when = "in strong wind" if judged is strong else "on average"
    else:
        # One file among many may have the other convention.
        by_year = strong.groupby(pd.DatetimeIndex(strong.index).year)
        years = [year for year, angles in by_year if len(angles) >= 100 and _opposed(angles)]
        if not years:
            return
        when = f"in strong wind in {listing(years)}"
    request.warn(
        f"The misalignment of wind and waves sits near 180 degrees {when}, so one of the two "
        "directions is probably 'going towards' where it was read as 'coming from', or the "
        "reverse. State what the files hold with wave_convention or wind_convention."
    )


def _opposed(angles: pd.Series) -> bool:
    # The mean cosine is about +0.8 where the conventions agree, and 0 for unrelated directions.
    return bool(len(angles)) and float(np.cos(angles).mean()) < -0.3
