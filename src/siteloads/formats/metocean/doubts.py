"""Signs in the joined records that they were misread, or are unfit for fatigue."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from siteloads.core.errors import listing
from siteloads.formats.metocean.grid import distance_km
from siteloads.formats.metocean.request import Request
from siteloads.formats.metocean.variables import Position

STRONG_WIND = 10.0
_LONGEST_STEP = pd.Timedelta(hours=6)
_ONE_SITE_KM = 100.0
# The windiest seas have a mean of about 14 m/s at 100 m.
_HIGHEST_MEAN_SPEED = 16.0


def raise_doubts(records: pd.DataFrame, positions: Sequence[Position], request: Request) -> None:
    """Add a warning for each sign."""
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
