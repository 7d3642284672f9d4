"""The quantity, height, sensor and unit in a heading such as 'Spd80mNStd' or 'Hs (Hm0) [cm]'."""

import re
import unicodedata

from siteloads.core import units
from siteloads.core.errors import InputError
from siteloads.formats.metocean import names
from siteloads.formats.metocean.names import squeezed
from siteloads.formats.metocean.variables import QUANTITIES, WIND, Convention, Key, Meaning

Names = dict[str, Meaning]

# The further spellings that units have in metocean files.
_COMPASS = re.compile(
    r"(?!.*(?:east|counter|anti|cartes))(?:°|deg(?:ree)?s?)[ _.,-]*\(?"
    r"(?:t\b|true|n\b|north\b|clockwise|cw|from|to|coming|going|naut).*"
    r"|\ufffd"  # a degree sign that some program could not read
)
_SPEED = re.compile(r"met(?:er|re)s?(?:[ _.]s(?:ec(?:ond)?)?\^?-1|/s(?:ec)?|[ _]per[ _]s(?:ec)?)")
_SPELLINGS = {"ms": "m/s", "m_s": "m/s", "s-1": "Hz"}
_NO_UNIT = ("", "-", "--", "1", "~", "none", "unknown", "n/a", "<no units specified>")
_DIRECTED = re.compile(r"\b(?:(from|coming)|to|towards?|going)\b(?! (?:the |true |geo\w+ )*n)")

BRACKETS = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|\{[^{}]*\}")
_NUMBER = r"(\d{1,4}(?:\.\d+)?)"
_HEIGHT = re.compile(rf"(?<![\d.]){_NUMBER}[ _-]?(?:m|metres?|meters?|(ft|feet))(?![a-z/])")
_BARE_HEIGHT = re.compile(rf"^{_NUMBER}(?=[a-z])|(?<![\d.]){_NUMBER}$")
_AVERAGING_TIME = re.compile(r"(?<![\d.])\d+[ _-]?(?:hours?|hr|minutes?|min)(?![a-z])")
_IDLE_WORDS = {"at", "mean", "avg", "average", "hourly", "height", "agl", "amsl", "asl", "msl"}
_IDLE_WORDS |= {"horizontal", "horz", "standard", "in"}
_DEVIATION = {"std", "sd", "stdev", "stddev", "dev", "deviation", "sigma", "dispersion"}
_BOOM = "[A-C]|[NS][EW]?|[EW]|(?:NN|SS|EN|ES|WN|WS)[EW]"
# Each sets apart, or takes off, what a logger has joined to a name. 'S_WVT' and 'D1_WVT' are
# Campbell's mean speed and mean direction.
_PARTINGS = (
    (rf"(?<=\d\d)[ _]?({_BOOM})(?=$|[ _]|SD|[A-Z][a-z])", r"m \1 "),
    (rf"(?i)(\d ?m)[ _]?({_BOOM})?(avg|std|sd|ti)?(?![a-z/])", r"\1 \2 \3"),
    (r"(?i)_(?:s|d1)_wvt$", ""),
    (r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[A-Z][a-z])", " "),
)
_CONVENTION = re.compile(r"(?i)(?:^|[ _,]+)((?:coming[ _])?from|(?:going[ _])?to|towards?)$")
_STRANGE_UNIT = re.compile(r"(?i)\[\D.*\]|.(?:bft|beaufort|\D.*/.*|deg.*).")
# A variable of a familiar name that describes itself so is something else.
OTHER_THINGS = re.compile(
    r"(?<!and[ _])swell|wind[ _](sea|wave)(?!s and swell)|gust|precipitation|sea_water|current|"
    r"first_frequency_moment|partition|maximum (individual|wave)|temperature|neutral|stress"
)


def stated_unit(text: str) -> str:
    """The unit in a file's attribute or units row, or '' if that only holds its place."""
    return "" if text.strip().casefold() in _NO_UNIT else text.strip()


def is_unit(text: str) -> bool:
    return units.is_unit(_respelt(text))


def factor(unit: str, standard: str) -> float | None:
    """What turns `unit` into `standard`, or None if it is unknown or measures something else."""
    try:
        return units.conversion_factor(_respelt(unit), standard)
    except InputError:
        return None


def convention_in(text: str) -> Convention | None:
    """What a unit such as 'deg N (going to)' says. 'From north' is only where angles start."""
    found = _DIRECTED.search(text.casefold().replace("_", " "))
    return None if found is None else "from" if found[1] else "towards"


def _respelt(unit: str) -> str:
    folded = unit.strip().casefold()
    if _SPEED.fullmatch(folded):
        return "m/s"
    return "deg" if _COMPASS.fullmatch(folded) else _SPELLINGS.get(folded, unit)


def fits(unit: str, meaning: Meaning) -> bool:
    return factor(unit, QUANTITIES[meaning.key.quantity].unit) is not None


def height_in(text: str) -> tuple[float | None, str]:
    """A height such as '100 m' in text of lower case, in m, and the text without it."""
    match = _HEIGHT.search(text)
    if match is None:
        return None, text
    height = round(0.3048 * float(match[1]), 1) if match[2] else float(match[1])
    return height, f"{text[: match.start()]} {text[match.end() :]}".strip(" _-")


def may_be_unit(bracketed: str) -> bool:
    """Whether words in brackets are a unit, if perhaps one that cannot be converted."""
    return is_unit(bracketed[1:-1]) or bool(
        _STRANGE_UNIT.fullmatch(bracketed)
        and not re.search(rf"{OTHER_THINGS.pattern}|m(ax|in)\b|sea", bracketed.casefold())
    )


def meaning_of(text: str, known: Names = names.NAMES) -> Meaning | None:
    """The meaning of a heading such as '1-hour mean wind speed at 90m (m/s)'."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    remarks = [remark for remark in BRACKETS.findall(text) if remark[1:-1].strip()]
    worded = BRACKETS.sub(lambda remark: "" if may_be_unit(remark[0]) else remark[0], text)
    name = BRACKETS.sub(" ", text).strip()
    if meaning := known.get(squeezed(worded)):  # 'Dominant (peak) wave period'
        remarks = list(filter(may_be_unit, remarks))
    elif squeezed(name) in {*names.OTHER_PERIODS, "meanwaveperiod"} and remarks:
        meaning = known.get(squeezed(remarks[0]))  # 'Mean wave period (Tm02)'
    meaning = meaning or _with_ending(name, known)
    for remark in remarks:
        pieces = [remark[1:-1]] if is_unit(remark[1:-1]) else remark[1:-1].split(",")
        for piece in pieces:
            meaning = meaning and _remarked(meaning, piece.strip(), may_be_unit(remark), known)
    if meaning and is_unit(meaning.unit) and not fits(meaning.unit, meaning):
        return None
    return meaning


def _remarked(meaning: Meaning, remark: str, is_strange: bool, known: Names) -> Meaning | None:
    quantity, (height, rest) = meaning.key.quantity, height_in(remark.casefold())
    if is_unit(remark):
        return meaning._replace(unit=remark)
    if _CONVENTION.fullmatch(remark):
        return meaning._replace(convention=convention_in(remark))
    if height and quantity in WIND and rest in _IDLE_WORDS | {""}:
        return meaning._replace(key=Key(quantity, height))
    if (symbol := _from_name(remark, known)) and symbol.key.quantity == quantity:
        return meaning._replace(key=Key(quantity, meaning.key.height or symbol.key.height))
    # 'Hs (swell)' is not Hs. An unknown unit is refused later, unless there is a better column.
    return meaning._replace(unit=remark, rank=meaning.rank + 5) if is_strange else None


def _with_ending(name: str, known: Names, longest_unit: int = 24) -> Meaning | None:
    """A name, perhaps with a convention or a unit at its end: 'dir_to', 'hs_cm', 'windspeedmph'."""
    if meaning := _from_name(name, known):
        return meaning
    if ending := _CONVENTION.search(name):
        meaning = _with_ending(name[: ending.start()], known, longest_unit)
        return meaning and meaning._replace(convention=convention_in(ending[1]))
    for at in range(max(1, len(name) - longest_unit), len(name)):
        unit = name[at:].strip(" _,:;/-")
        is_apart = len(unit) > 1 or not (name[at - 1].isalnum() and name[at].isalnum())
        if is_apart and unit not in ("1", "in") and is_unit(unit):
            meaning = _with_ending(re.sub(r"[ _]in[ _]?$", "", name[:at]), known, 0)
            standard = QUANTITIES[meaning.key.quantity].unit if meaning else ""
            # The ending of 'tp_min' is no unit.
            if meaning and fits(unit, meaning) and (standard != "s" or factor(unit, "s") == 1):
                return meaning._replace(unit=unit)
    return None


def _from_name(name: str, known: Names) -> Meaning | None:
    if exact := known.get(squeezed(name)):
        return exact
    # The number of a point in a model's export, or a logger's mark of a mean.
    plain = known.get(squeezed(re.sub(r"(?i)^point ?\d+:|(?<=.{10})_\d$|_avg$", "", name)))
    if plain and plain.key.quantity not in WIND and plain.rank < 3:
        return plain._replace(rank=plain.rank + 3)
    for pattern, parted in _PARTINGS:
        name = re.sub(pattern, parted, name)
    height, name = height_in(_AVERAGING_TIME.sub(" ", name.casefold()))
    words = [word.strip(".") for word in re.split(r"[^\w./]+|_", name) if word.strip("./")]
    words = [word for word in words if word not in _IDLE_WORDS]
    sensor = _take(words, r"ch\d+")
    unit = _take(words, "|".join(re.escape(word) for word in words if _is_wind_unit(word)))
    statistic = "wind_speed_std" if _take(words, "|".join(_DEVIATION)) else ""
    if len(words) > 1 and _take(words, "ti"):
        statistic = "turbulence_intensity"
    if height and len(words) > 1 and re.fullmatch(r"\d", words[-1]):
        words.pop()
    name = " ".join(words)
    if height is None and (match := _BARE_HEIGHT.search(name)):
        height, name = float(match[1] or match[2]), name[: match.start()] + name[match.end() :]
        if height < 2:  # ws1 is the first sensor, not one at 1 m
            return None
    known = names.NAMES_WITH_HEIGHT | known if height else known
    if height and squeezed(name) not in known and words[:-1] != ["wind"]:  # wind_80m_w is upward
        sensor, name = _take(words, f"(?i:{_BOOM})") or sensor, " ".join(words)
    meaning = known.get(squeezed(name))
    if meaning is None or meaning.key.quantity not in WIND:
        return None
    if statistic and (meaning.key.quantity != "wind_speed" or squeezed(name) == "w"):
        return None
    key = Key(statistic or meaning.key.quantity, height or meaning.key.height)
    return meaning._replace(key=key, unit=unit, sensor=sensor)


def _is_wind_unit(word: str) -> bool:
    return len(word) > 1 and bool(factor(word, "m/s") or factor(word, "deg"))


def _take(words: list[str], pattern: str) -> str:
    """Remove the words that match, and give them."""
    taken = [word for word in words if pattern and re.fullmatch(pattern, word)]
    words[:] = [word for word in words if word not in taken]
    return " ".join(taken)
