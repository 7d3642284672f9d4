"""The package's own names in words. A user's name is left as they wrote it."""

import re

from siteloads.core.quantities import CHANNELS, WORDS

# The demo's sites, which are named after the built-in synthetic climates.
SITES = {
    "synthetic_north_sea": "North Sea (synthetic)",
    "synthetic_southern_north_sea": "Southern North Sea (synthetic)",
    "synthetic_us_east_coast": "US East Coast (synthetic)",
}
STATISTICS = {
    "del": "",
    "mean": " mean",
    "std": " standard deviation",
    "min": " minimum",
    "max": " maximum",
}
_KNOWN = WORDS | SITES
_CHANNEL = (
    rf"(?P<channel>{'|'.join(CHANNELS)})(?:_(?P<line>(?<=tension_)\d+))?"
    rf"(?:_m(?P<m>\d+(?:\.\d+)?))?(?:_(?P<statistic>{'|'.join(STATISTICS)}))?"
)
# A name is not one where it is quoted, set as code, or part of a path, a key or a formula. The
# short ones, such as hs, could be anything unless a figure, a unit or a comma follows.
_NAME = re.compile(
    r"`[^`]*`|(?<![\w/\\'\"=-])(?<!\w[.(])(?<![*+/-] )"
    rf"(?:{_CHANNEL}|{'|'.join(x for x in _KNOWN if '_' in x)}"
    rf"|(?:{'|'.join(x for x in _KNOWN if '_' not in x)})(?=$|, | \(| \d| under| between))"
    r"(?![\w/\\\"=-]|\.\w| [*+/-] | \*\*)"
)


def readable(text: object) -> str:
    """The text with each standard channel, feature and demo site in words.

    A name that starts a sentence has a capital.
    """

    def words(found: re.Match[str]) -> str:
        if found[0].startswith("`"):
            return found[0]
        said = _channel(found) if found["channel"] else _KNOWN[found[0]]
        starts = not found.start() or found.string.endswith((". ", "? "), 0, found.start())
        return capital(said) if starts else said

    return _NAME.sub(words, str(text))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _channel(found: re.Match[str]) -> str:
    line = f"line {found['line']} " if found["line"] else ""
    exponent = f" at m = {found['m']}" if found["m"] else ""
    return line + WORDS[found["channel"]] + STATISTICS.get(found["statistic"], "") + exponent
