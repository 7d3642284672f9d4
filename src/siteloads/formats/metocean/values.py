"""From the numbers in a file to standard units, 'coming from', and NaN where missing."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Flags, Floats
from siteloads.core.errors import InputError
from siteloads.formats.metocean.findings import COUNT, Findings
from siteloads.formats.metocean.options import MetoceanOptions
from siteloads.formats.metocean.recognise import MAPPED
from siteloads.formats.metocean.unit_names import factor
from siteloads.formats.metocean.variables import QUANTITIES, WIND, Key, Meaning

_NINES = (9.0, 9.9, 9.99, 9.999, 99.0, 99.9, 99.99, 99.999, 999.0, 999.9, 999.99, 9999.0, 9999.9)
_MARKERS = np.array([*_NINES, *(-nine for nine in _NINES), -1.0, 0.0])
_HUGE = 9999.0  # from here on, everything is a marker: 32767, 99999, 1e20, 9.97e36
_MOST_IMPOSSIBLE = 0.05
_ENOUGH_TO_JUDGE = 50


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


def standardise(
    source: str, columns: Iterable[Raw], options: MetoceanOptions, findings: Findings
) -> dict[Key, Floats]:
    """The best column for each quantity, cleaned. Two equally good ones must agree."""
    chosen: dict[Key, Raw] = {}
    for raw in sorted(columns, key=lambda raw: (np.isnan(raw.values).all(), raw.meaning.rank)):
        key = raw.meaning.key
        if _is_precipitation(raw):
            findings.notes.say(
                f"Left out {raw.name!r}: its values are those of ERA5's total precipitation, "
                "not of a peak period."
            )
        elif (best := chosen.setdefault(key, raw)) is raw:
            continue
        elif (
            best.meaning.rank == raw.meaning.rank
            and not np.isnan(raw.values).all()
            and not np.array_equal(best.values, raw.values, equal_nan=True)
        ):
            raise InputError(
                f"{source} has two different columns for {key}: {best.name!r} and {raw.name!r}. "
                f"Choose one in the options, as in columns: {{{key}: {best.name!r}}}."
            )
        else:
            findings.notes.say(f"Took {key} from {best.name!r}, and left out {raw.name!r}.")
    return {key: _cleaned(source, key, raw, options, findings) for key, raw in chosen.items()}


def _is_precipitation(raw: Raw) -> bool:
    """ERA5 calls its precipitation tp. It is in m, and mostly 0."""
    if raw.name.strip().casefold() != "tp" or raw.meaning.rank == MAPPED or raw.meaning.unit:
        return False
    present = raw.values[(raw.values > -1e-3) & (raw.values < 99)]
    return bool(present.size) and float(np.quantile(present, 0.75)) < 1.0


def _cleaned(
    source: str, key: Key, raw: Raw, options: MetoceanOptions, findings: Findings
) -> Floats:
    limits, unit = QUANTITIES[key.quantity], raw.meaning.unit
    scale = factor(unit, limits.unit) if unit else 1.0
    if scale is None:
        raise InputError(
            f"{source} gives {raw.name!r} in {unit!r}, which cannot be converted to {limits.unit}. "
            f"State its unit in the options: columns: {{{key}: {{name: {raw.name!r}, unit: ...}}}}."
        )
    if raw.meaning.remark:
        findings.notes.say(raw.meaning.remark)
    with np.errstate(over="ignore", invalid="ignore"):
        values = raw.values * scale
    outside = (values < limits.lowest) | (values > limits.highest)
    listed = [mark for mark in options.missing_values if not isinstance(mark, str)]
    marked = _marked(key, raw.values, outside)
    for mark in listed:
        marked |= np.isclose(raw.values, mark, rtol=1e-6, atol=0)
    findings.notes.count(
        f"Took {COUNT} of {key} as missing, for a marker such as 99, 999 or a period of 0.",
        marked.sum(),
        "value",
    )
    impossible = outside & ~marked
    if impossible.any():
        _report_impossible(source, key, raw, impossible, findings)
    values[marked | impossible] = np.nan
    if not unit:
        values *= _unstated_scale(source, key, raw.name, values, findings)
    elif scale != 1.0:
        findings.notes.say(f"Converted {key} from {unit} to {limits.unit}.")
    if limits.period is None:
        _warn_of_unknown_marker(key, raw.values[np.isfinite(values)], findings)
        return values
    return _coming_from(raw, values, findings)


def _marked(key: Key, values: Floats, outside: Flags) -> Flags:
    """A marker counts only where nature cannot give it: a direction of 99 is real."""
    limits = QUANTITIES[key.quantity]
    doubtful = outside.copy()
    if limits.unit == "m/s":
        doubtful |= np.abs(values) >= 99  # also in knots
    if limits.period is not None and np.unique(values[(values < 0) & ~outside]).size == 1:
        # Directions from -180 to 180 take many negative values, and a marker takes one.
        doubtful |= (values < 0) & bool((values[~outside] > 180).any())
    suspects = values[doubtful]
    # Single precision turns 99.99 into 99.98999786.
    nines = np.isin(np.round(np.clip(suspects, -_HUGE, _HUGE), 3), _MARKERS)
    doubtful[doubtful] = nines | (np.abs(suspects) >= _HUGE)
    return doubtful


def _report_impossible(
    source: str, key: Key, raw: Raw, impossible: Flags, findings: Findings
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
    findings.warnings.count(f"Took {COUNT} of {key} outside {span} as missing.", count, "value")


def _unstated_scale(source: str, key: Key, name: str, values: Floats, findings: Findings) -> float:
    """1 for a column with no unit, unless its values show that it has another than the usual."""
    unit, present = QUANTITIES[key.quantity].unit, values[np.isfinite(values)]
    if not present.size:
        return 1.0
    if key.quantity == "turbulence_intensity" and np.median(present) < 1:
        findings.notes.say(f"Converted {key} from a fraction to %, since it is mostly below 1.")
        return 100.0
    varied = unit == "deg" and np.unique(present[:5000]).size >= _ENOUGH_TO_JUDGE
    if varied and np.abs(present).max() < 6.3:
        raise InputError(
            f"{source} gives no unit for {name!r}, and its values look like radians. State the "
            f"unit: columns: {{{key}: {{name: {name!r}, unit: rad}}}}."
        )
    findings.unstated[key] = None
    return 1.0


def _warn_of_unknown_marker(key: Key, values: Floats, findings: Findings) -> None:
    """An Hs of 9.99 m is possible, but not again and again with nothing near it."""
    if values.size and np.round(top := values.max(), 3) in _NINES:
        count = int((values == top).sum())
        if count >= 5 and count > 5 * ((values < top) & (values > 0.7 * top)).sum():
            findings.warnings.count(
                f"Kept {COUNT} of exactly {top:g} in {key}, with few others near. If that marks "
                "a gap, list it in missing_values.",
                count,
                "value",
            )


def _coming_from(raw: Raw, degrees: Floats, findings: Findings) -> Floats:
    subject = "wind" if raw.meaning.key.quantity in WIND else "wave"
    if raw.meaning.convention is None:
        findings.notes.say(
            f"Took {subject} directions as 'coming from', clockwise from north: the source does "
            "not say."
        )
    elif raw.meaning.convention == "towards":
        findings.notes.say(f"Turned {subject} directions from 'going towards' to 'coming from'.")
        degrees = degrees + 180
    return degrees % 360
