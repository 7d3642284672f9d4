"""What each column or variable of a file means, from the user's mapping or the file's own words."""

import re
from collections.abc import Sequence

from siteloads.core.units import split_heading
from siteloads.formats.metocean import headings, names
from siteloads.formats.metocean.headings import (
    BRACKETS,
    Names,
    convention_in,
    factor,
    is_unit,
    meaning_of,
)
from siteloads.formats.metocean.names import squeezed
from siteloads.formats.metocean.options import Request
from siteloads.formats.metocean.variables import QUANTITIES, WIND, Key, Label, Meaning

MAPPED = -1  # the rank of what the user has named


def recognise(labels: Sequence[Label], request: Request) -> dict[str, Meaning]:
    """The meaning of each label that has one, by name."""
    options = request.options
    request.offered.update(dict.fromkeys(label.name for label in labels))
    company = {squeezed(BRACKETS.sub("", label.name)) for label in labels}
    known = dict(names.NAMES)
    for companions, more in names.NAMES_IN_COMPANY:
        if company.intersection(companions):
            known |= more
    meanings, is_era5 = {}, bool(company.intersection(names.SIGNS_OF_ERA5))
    for label in labels:
        if any(same_name(label.name, name) for name in options.ignore):
            continue
        meaning = stated = _stated(label, known)
        chosen = None
        for target, column in options.mapping().items():
            if same_name(label.name, column.name):
                meaning = _mapped(label, stated, Key.parse(target), column.unit)
                chosen = column.convention
        if meaning is None:
            request.unread[label.name] = None
            continue
        is_wind = meaning.key.quantity in WIND
        chosen = chosen or (options.wind_convention if is_wind else options.wave_convention)
        meanings[label.name] = meaning._replace(convention=chosen or meaning.convention)
        if meaning.key.quantity == "te" and meaning.remark and not is_era5:
            request.warn(
                f"Took {label.name!r} as ERA5's energy period, though the source may be "
                f"another. State its kind, te or tz, as in columns: {{tz: {label.name!r}}}."
            )
        if re.fullmatch(r"mean_wave_direction_\d", label.name) and not chosen:
            request.warn(
                f"Took {label.name!r} as 'coming from', but some of MHKiT's hindcasts look like "
                "'going towards', anticlockwise from east. Compare it with the coast. If so, "
                "subtract it from 270; if not, state wave_convention."
            )
    return meanings


def same_name(in_file: str, given: str) -> bool:
    """Whether a user's name for a column is the file's, letter case and a unit apart."""
    wanted = given.strip().casefold()
    return wanted in (in_file.strip().casefold(), BRACKETS.sub("", in_file).strip().casefold())


def _mapped(label: Label, stated: Meaning | None, key: Key, unit: str | None) -> Meaning:
    if key.quantity in WIND and key.height is None and stated:
        key = key._replace(height=stated.key.height)
    standard = QUANTITIES[key.quantity].unit
    in_brackets = [
        text[1:-1] for text in BRACKETS.findall(label.name) if headings.may_be_unit(text)
    ]
    ending = split_heading(label.name, standard)[1]
    named = next(filter(is_unit, in_brackets), "".join(in_brackets[:1]))
    named = named or (ending if factor(ending, standard) else "")
    unit = unit or (stated and stated.unit) or _one_unit(label.unit, named, standard)
    is_direction = stated is not None and stated.key.quantity.endswith("direction")
    convention = stated.convention if stated and is_direction else convention_in(unit)
    return Meaning(key, unit, convention, MAPPED, sensor=stated.sensor if stated else "")


def _one_unit(below: str, named: str, standard: str) -> str:
    """Two that differ make a unit that cannot be converted, so the user is asked."""
    factors = {factor(unit, standard) for unit in (below, named) if unit not in ("", "-")}
    return f"{named} or {below}" if len(factors - {None}) > 1 else below or named


def _stated(label: Label, known: Names) -> Meaning | None:
    """What the file itself says: a standard name decides, then the name, then the long name."""
    by_name = known.get(squeezed(label.name + label.long_name)) if label.long_name else None
    by_name = by_name or meaning_of(label.alias or label.name, known)
    by_long_name = meaning_of(label.long_name, known)
    described = f"{label.standard_name} {label.long_name}".casefold()
    meaning = names.STANDARD_NAMES.get(squeezed(label.standard_name))
    if meaning is not None:
        if re.search(r"gust|neutral|maximum wind", f"{label.name.casefold()} {described}"):
            return None
        if by_name is None:
            meaning = meaning._replace(rank=meaning.rank + 3)
        elif by_name.key.quantity == meaning.key.quantity:
            meaning = meaning._replace(rank=by_name.rank, sensor=by_name.sensor)
        elif meaning.key.quantity in by_name.key.quantity:
            meaning = meaning._replace(key=by_name.key)  # the name is the more exact
    elif headings.OTHER_THINGS.search(described):
        return None
    else:
        meaning = by_name or (by_long_name and by_long_name._replace(rank=by_long_name.rank + 3))
        if meaning is None or (is_unit(label.unit) and not headings.fits(label.unit, meaning)):
            return None
        if re.search(r"towards|going to|\bto[ _]direction|direction to\b|_to_direction", described):
            meaning = meaning._replace(convention="towards")
        elif re.search(r"coming from|from[ _]direction|direction from\b", described):
            meaning = meaning._replace(convention="from")
        elif convention := convention_in(label.unit) or convention_in(meaning.unit):
            meaning = meaning._replace(convention=convention)
    if meaning.key.quantity in WIND and meaning.key.height is None:
        heights = [found.key.height for found in (by_name, by_long_name) if found]
        heights += [headings.height_in(x.casefold())[0] for x in (label.name, label.long_name)]
        meaning = meaning._replace(key=Key(meaning.key.quantity, next(filter(None, heights), None)))
    named = next((found.unit for found in (by_name, by_long_name) if found and found.unit), "")
    return meaning._replace(
        unit=_one_unit(label.unit, named, QUANTITIES[meaning.key.quantity].unit)
    )
