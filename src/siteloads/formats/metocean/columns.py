"""The standard columns, formed from whatever quantities the sources hold between them."""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean.options import COUNT, Request
from siteloads.formats.metocean.variables import WIND, Key

REFERENCE_HEIGHT = 100.0
_PAIRS = (("eastward_wind", "northward_wind"), ("x_wind", "y_wind"))


def standard_columns(source: str, given: dict[Key, Floats], request: Request) -> dict[str, Floats]:
    """Wind speeds by rising height, then the other quantities, as far as there are values."""
    values = {key: column for key, column in given.items() if not np.isnan(column).all()}
    for key in sorted(map(str, given.keys() - values.keys())):
        request.note(f"Left out {key}, which has no value at all.")
    _add_speeds_from_components(source, values, request)
    _add_forcing_wind(values, request)
    _add_turbulence_from_deviation(values, request)
    if (frequency := values.get(Key("peak_frequency"))) is not None:
        sentence = f"Took tp as one over the peak frequency in {COUNT}."
        request.note(sentence, _fill(values, Key("tp"), 1 / frequency))
    if (peak := values.get(Key("peak_wave_direction"))) is not None:
        sentence = f"Took the peak direction as wave_direction in {COUNT} with no mean direction."
        request.note(sentence, _fill(values, Key("wave_direction"), peak))
    speeds = [key for key in values if key.quantity == "wind_speed"]
    columns = {str(key): values[key] for key in sorted(speeds, key=lambda k: k.height or np.inf)}
    if "wind_speed" in columns:
        request.note("The source does not give the height of wind_speed.")
    for quantity in (
        *("wind_direction", "turbulence_intensity", "shear_exponent"),
        *("hs", "tp", "te", "tz", "wave_direction"),
    ):
        if keys := [key for key in values if key.quantity == quantity]:
            columns[quantity] = _nearest_to_reference(keys, values, request)
    measured = [key for key in values if key.quantity == "turbulence_intensity" and key.height]
    return columns | {str(key): values[key] for key in sorted(measured)}


def _fill(values: dict[Key, Floats], key: Key, more: Floats) -> int:
    """Fill the gaps of a quantity, and count the values that were used."""
    known = values.get(key, np.full(len(more), np.nan))
    values[key] = np.where(np.isnan(known), more, known)
    return int((np.isnan(known) & ~np.isnan(more)).sum())


def _add_speeds_from_components(source: str, values: dict[Key, Floats], request: Request) -> None:
    """speed = sqrt(u² + v²), and it comes from atan2(-u, -v), clockwise from north."""
    lacking = []
    for first, second in _PAIRS:
        for height in dict.fromkeys(
            k.height for k in list(values) if k.quantity in (first, second)
        ):
            u, v = values.get(Key(first, height)), values.get(Key(second, height))
            suffix = f"{height:g}" if height else ""
            if u is None or v is None:
                has, lacks = "vu" if u is None else "uv"
                lacking.append(f"{has}{suffix} but no {lacks}{suffix}")
                continue
            speed = Key("wind_speed", height)
            request.note(
                f"Formed {speed} from its two components in {COUNT}.",
                _fill(values, speed, np.hypot(u, v)),
            )
            request.note(
                f"Only one component of {speed} is present in {COUNT}.",
                (np.isnan(u) != np.isnan(v)).sum(),
            )
            if first == "eastward_wind":
                direction = (np.degrees(np.arctan2(u, v)) + 180) % 360
                _fill(values, Key("wind_direction", height), direction)
            else:
                request.note(
                    "Formed no direction from x_wind and y_wind: they follow the model's grid, "
                    "not the compass."
                )
    if not lacking:
        return
    cause = f"there is {', and '.join(lacking)}"
    if not any(key.quantity == "wind_speed" for key in values):
        raise InputError(
            f"No wind speed can be formed from {source}: {cause}. A speed needs the eastward (u) "
            "and the northward (v) component at one height. Add the missing variable, in this or "
            "another file. If the column is a speed, map it: columns: {wind_speed: its name}."
        )
    request.warn(f"Left out a lone wind component: {cause}.")


def _add_forcing_wind(values: dict[Key, Floats], request: Request) -> None:
    """The wind that drove a wave model is a copy, often made neutral: a last resort."""
    has_better = any(key.quantity == "wind_speed" for key in values)
    for key in [key for key in values if key.quantity.startswith("forcing_")]:
        if has_better:
            request.note("Left out the wave model's own wind, as there is another.")
        else:
            request.note("Took the wind that drove the wave model, as there is no other.")
            _fill(values, Key(key.quantity.removeprefix("forcing_"), key.height), values[key])


def _add_turbulence_from_deviation(values: dict[Key, Floats], request: Request) -> None:
    """Turbulence intensity = 100 standard deviation / mean, in % (IEC 61400-1)."""
    heights = [key.height for key in values if key.quantity == "wind_speed"]
    for key in [key for key in values if key.quantity == "wind_speed_std"]:
        height = heights[0] if len(heights) == 1 and key.height is None else key.height
        if (speed := values.get(Key("wind_speed", height))) is None:
            request.warn(f"Left out {key}: there is no wind speed at its height.")
        else:
            intensity = 100 * values[key] / np.where(speed > 0, speed, np.nan)
            intensity[intensity > WIND["turbulence_intensity"].highest] = (
                np.nan
            )  # a standing anemometer
            request.note(
                f"Formed turbulence intensity from {key} over the mean speed in {COUNT}.",
                _fill(values, Key("turbulence_intensity", height), intensity),
            )


def _nearest_to_reference(keys: list[Key], values: dict[Key, Floats], request: Request) -> Floats:
    """Each record's value from the height nearest 100 m at which it has one."""
    found: dict[Key, Floats] = {}
    for key in sorted(keys, key=lambda key: abs((key.height or np.inf) - REFERENCE_HEIGHT)):
        used = _fill(found, keys[0], values[key])
        if key.height is not None:
            request.note(f"Took {key.quantity} at {key.height:g} m in {COUNT}.", used)
    return found[keys[0]]
