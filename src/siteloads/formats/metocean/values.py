"""From the numbers in a file to standard units, 'coming from', and NaN where missing."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean.headings import factor
from siteloads.formats.metocean.options import COUNT, Request
from siteloads.formats.metocean.recognise import MAPPED
from siteloads.formats.metocean.variables import QUANTITIES, WIND, Key, Meaning

_NINES = (9.0, 9.9, 9.99, 9.999, 99.0, 99.9, 99.99, 99.999, 999.0, 999.9, 999.99, 9999.0, 9999.9)
_HUGE = 9999.0  # from here on, everything is a marker: 32767, 99999, 1e20, 9.97e36
_OTHER_MARKS = (1000.0, 6999.0, 7999.0, 9998.0)  # of NRG's and Campbell's loggers, and ZX lidars
_MOST_IMPOSSIBLE = 0.05
_ENOUGH_TO_JUDGE = 50
_STUCK = 72  # equal speeds on end: half a day of 10-minute means
_HURRICANE = 50.0  # m/s
_SHADED = 0.95  # of the highest speed at its height


class Raw(NamedTuple):
    """One column or variable as the file has it."""

    name: str
    meaning: Meaning
    values: Floats

    def at(self, height: float) -> "Raw":
        """With this height in m, if it is of wind and has none yet."""
        key = self.meaning.key
        if key.quantity not in WIND or key.height is not None:
            return self
        return self._replace(meaning=self.meaning._replace(key=Key(key.quantity, float(height))))


def has_waves(values: Floats) -> Flags:
    """Where a wave variable has a value. Models write land as missing, as a marker or as 0."""
    return (values > 0) & (values < 999)


def standardise(source: str, columns: Iterable[Raw], request: Request) -> dict[Key, Floats]:
    """The best column for each quantity, cleaned. Two equally good ones must agree."""
    chosen: dict[Key, list[Raw]] = {}
    columns = sorted(columns, key=lambda raw: (np.isnan(raw.values).all(), raw.meaning.rank))
    placed = {raw.meaning.key.quantity for raw in columns if raw.meaning.key.height}
    # The height that the user gives a channel's speed is also that of its deviation.
    heights = {x.meaning.sensor: x.meaning.key.height for x in columns if x.meaning.rank == MAPPED}
    for raw in columns:
        if (sensor := raw.meaning.sensor) and (height := heights.get(sensor)):
            raw = raw.at(height)
        key = raw.meaning.key
        if _is_precipitation(raw):
            request.note(
                f"Left out {raw.name!r}: its values are those of ERA5's total precipitation, "
                "not of a peak period."
            )
        elif sensor and key.height is None and key.quantity.removesuffix("_std") in placed:
            request.note(f"Left out {raw.name!r}, whose channel has no height.")
        elif (best := chosen.setdefault(key, [raw])[0]) is raw:
            continue
        elif (
            best.meaning.rank != raw.meaning.rank
            or np.isnan(raw.values).all()
            or (not sensor and np.array_equal(best.values, raw.values, equal_nan=True))
        ):
            request.note(f"Took {key} from {best.name!r}, and left out {raw.name!r}.")
        elif key.height and all(other.meaning.sensor != sensor for other in chosen[key]):
            chosen[key].append(raw)
        else:
            raise InputError(
                f"{source} has two different columns for {key}: {best.name!r} and {raw.name!r}. "
                f"Choose one in the options, as in columns: {{{key}: {best.name!r}}}."
            )
    sensors = {
        key: {raw.meaning.sensor: _cleaned(source, key, raw, request) for raw in raws}
        for key, raws in chosen.items()
    }
    return {key: _combined(key, sensors, request) for key in sensors}


def _combined(key: Key, sensors: dict[Key, dict[str, Floats]], request: Request) -> Floats:
    """The first vane that has a value, and the mean of the anemometers that do not read low.

    One that does is in the mast's wake, iced or broken. Its turbulence is left out with it.
    """
    if len(sensors[key]) == 1:
        return next(iter(sensors[key].values()))
    values = pd.DataFrame(sensors[key])
    if QUANTITIES[key.quantity].period:
        request.note(f"Took {key} from the first of {values.shape[1]} vanes that has a value.")
        return values.bfill(axis=1).to_numpy()[:, 0]
    speeds = pd.DataFrame(sensors.get(Key("wind_speed", key.height), {}), index=values.index)
    values = values[values.columns.intersection(speeds.columns).tolist() or values.columns]
    low = speeds.lt(_SHADED * speeds.max(axis=1), axis=0).reindex_like(values).eq(True)
    request.note(f"Took {key} as the mean of its sensors.", values.shape[1] > 1)
    if key.quantity == "wind_speed":
        sentence = f"Left out {COUNT} of {key} over 5 % below another sensor's."
        request.note(sentence, low.to_numpy().sum(), "reading")
    return values.mask(low).mean(axis=1).to_numpy()


def _is_precipitation(raw: Raw) -> bool:
    """ERA5 calls its precipitation tp. It is in m, and mostly 0."""
    if raw.name.strip().casefold() != "tp" or raw.meaning.rank == MAPPED or raw.meaning.unit:
        return False
    present = raw.values[(raw.values > -1e-3) & (raw.values < 99)]
    return bool(present.size) and float(np.quantile(present, 0.75)) < 1.0


def _cleaned(source: str, key: Key, raw: Raw, request: Request) -> Floats:
    limits, unit = QUANTITIES[key.quantity], raw.meaning.unit
    scale = factor(unit, limits.unit) if unit else 1.0
    if scale is None:
        raise InputError(
            f"{source} gives {raw.name!r} in {unit!r}, which cannot be converted to {limits.unit}. "
            f"State its unit in the options: columns: {{{key}: {{name: {raw.name!r}, unit: ...}}}}."
        )
    if raw.meaning.remark:
        request.note(raw.meaning.remark)
    if key.quantity == "turbulence_intensity" and not unit:
        present = raw.values[(raw.values >= 0) & (raw.values < 99)]
        if present.size and np.median(present) < 1:
            scale, unit = 100.0, "a fraction"
    with np.errstate(over="ignore", invalid="ignore"):
        values = raw.values * scale
    outside = (values < limits.lowest) | (values > limits.highest)
    marked = np.isin(raw.values, _markers(key, raw.values, scale, request))
    sentence = f"Took {COUNT} of {key} as missing, for a marker such as 99, 999 or a period of 0."
    request.note(sentence, marked.sum(), "value")
    impossible = outside & ~marked
    if impossible.any():
        _report_impossible(source, key, raw, impossible, request)
    values[marked | impossible] = np.nan
    if key.quantity == "wind_speed":
        _report_stuck(key, values, request)
    if not unit:
        _check_unstated(source, key, raw.name, values[np.isfinite(values)], request)
    elif scale != 1.0:
        request.note(f"Converted {key} from {unit} to {limits.unit}.")
    return values if limits.period is None else _coming_from(raw, values, request)


def _markers(key: Key, column: Floats, scale: float, request: Request) -> Floats:
    """The values that mark gaps. None is one that nature gives: a direction of 99 is real."""
    limits = QUANTITIES[key.quantity]
    values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
    outside = (values < limits.lowest / scale) | (values > limits.highest / scale)
    # Single precision turns 99.99 into 99.98999786.
    rounded = np.round(np.clip(values, -_HUGE, _HUGE), 3)
    nines = np.isin(abs(rounded), _NINES)
    suspect = nines | np.isin(abs(rounded), _OTHER_MARKS) | (rounded == -1)
    marked = outside & (suspect | (rounded == 0))
    # From here on nines are marks in any unit, such as knots or cm.
    marked |= nines & (abs(rounded) >= (99 if limits.unit in ("m/s", "%") else 999))
    for mark in request.options.missing_values:
        if not isinstance(mark, str):
            marked |= np.isclose(values, mark, rtol=1e-6, atol=0)
    if limits.period is not None:
        # Directions from -180 to 180 take many negative values and none past 180.
        others = values[~suspect & ~outside]
        negative, is_whole_circle = (others < 0).sum(), (others > 181).any()
        marked |= suspect & (values < 0) & (not negative or is_whole_circle)
        marked |= (values < -5) & ~outside & (negative == 1) & is_whole_circle
    # A possible value is no weather if it is far more common than any near it.
    extreme = (key.quantity == "wind_speed") & (values > _HURRICANE / scale) & ~outside
    for mark in np.unique(rounded[(nines | extreme) & ~marked]):
        same = rounded == mark
        count, near = counts[same].max(), ~same & (abs(rounded - mark) < 0.3 * abs(mark))
        if count <= 5 * counts[near].max(initial=0) or same.all():
            continue
        if mark < 0 and (count >= 5 or mark not in (-9, -9.9, -99)):
            marked |= same
        elif count >= 5 and (mark % 1 or mark == rounded[~marked].max()):
            sentence = (
                f"Kept {COUNT} of exactly {mark:g} in {key}, with few others near. If that marks a "
                "gap, list it in missing_values."
            )
            request.warn(sentence, count, "value")
    return values[marked]


def _report_stuck(key: Key, values: Floats, request: Request) -> None:
    """An iced or broken anemometer repeats one value. A column that never changes is meant so."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(values))
    if (stuck := lengths >= _STUCK).any() and np.nanmin(values) < np.nanmax(values):
        sentence = (
            f"Kept {COUNT} of {key} that stay the same for {_STUCK} records or more, first at "
            f"{values[starts[stuck][0]]:g} m/s. If the sensor was stuck, remove them from the file."
        )
        request.warn(sentence, lengths[stuck].sum(), "value")


def _report_impossible(
    source: str, key: Key, raw: Raw, impossible: Flags, request: Request
) -> None:
    limits = QUANTITIES[key.quantity]
    span = f"{limits.lowest:g} to {np.floor(limits.highest):g} {limits.unit}"
    count, present = int(impossible.sum()), int(np.isfinite(raw.values).sum())
    if count > max(1, _MOST_IMPOSSIBLE * present) or count == present:
        raise InputError(
            f"{source}: {count:,} of the {present:,} values of {raw.name!r} lie outside the {span} "
            f"that {key} can take, the first being {raw.values[impossible][0]:g}. If the unit is "
            f"another, state it: columns: {{{key}: {{name: {raw.name!r}, unit: ...}}}}. If such a "
            "value marks a gap, list it in missing_values."
        )
    request.warn(f"Took {COUNT} of {key} outside {span} as missing.", count, "value")


def _check_unstated(source: str, key: Key, name: str, present: Floats, request: Request) -> None:
    """A column with no unit has the usual one, unless its values show that it has another."""
    is_angle = QUANTITIES[key.quantity].unit == "deg"
    if is_angle and np.unique(present[:5000]).size >= _ENOUGH_TO_JUDGE and abs(present).max() < 6.3:
        raise InputError(
            f"{source} gives no unit for {name!r}, and its values look like radians. State the "
            f"unit: columns: {{{key}: {{name: {name!r}, unit: rad}}}}."
        )
    if present.size:
        request.unstated[key] = None


def _coming_from(raw: Raw, degrees: Floats, request: Request) -> Floats:
    subject = "wind" if raw.meaning.key.quantity in WIND else "wave"
    if raw.meaning.convention is None:
        request.note(
            f"Took {subject} directions as 'coming from', clockwise from north: the source does "
            "not say."
        )
    elif raw.meaning.convention == "towards":
        request.note(f"Turned {subject} directions from 'going towards' to 'coming from'.")
        degrees = degrees + 180
    return degrees % 360
