"""Warnings ranked by their effect on the answer, each said once.

A warning is stored as a sentence, also by earlier releases, so its kind is told from its words. Its
size is the share of the damage that it puts in question. One that states no size is taken to be
large enough to change the answer: an unknown sentence is never played down.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from siteloads.core.errors import listing
from siteloads.core.findings import percent
from siteloads.lifetime.load import NOTABLE_DAMAGE_SHARE

# Only for the order: the loads may be another case's, the surrogate may be wrong, nobody knows.
WRONG_CASE, UNPROVEN, UNKNOWN = 1.0, 0.5, 0.1


class Kind(NamedTuple):
    """`words` find it. Without a `size`, their first group is one in per cent.

    It could change the answer if its size is above `limit`.
    """

    words: str
    title: str
    remedy: str = ""
    size: float | None = None
    limit: float = NOTABLE_DAMAGE_SHARE


_SHARE = r"(\d+(?:\.\d+)?) %"
_NO_DOUBT = float("inf")  # the limit of what the answer and its interval already hold
_ADD_RUNS = "Add runs or try another method, until the surrogate passes its quality gates."
_LOOK = "Look at the outliers' time series, and exclude those that went wrong."
KINDS = (
    Kind(
        rf"{_SHARE} of .* is done outside the training bounds",
        "Extrapolation",
        "Widen the campaign to the conditions that lie outside its bounds.",
    ),
    Kind(
        rf"runs, so (?:under )?{_SHARE} of the time is not covered",
        "Time not covered",
        "Simulate the state that the campaign lacks.",
        limit=0.0,
    ),
    Kind(
        rf"{_SHARE} of the time, clamping takes away",
        "Wakes clamped",
        "Widen the campaign to the turbulence in wakes.",
        limit=0.0,
    ),
    Kind(rf"{_SHARE} of the history has no record", "Gaps in the history"),
    Kind(rf"mean damage of the runs by (?:up to|under) {_SHARE}", "Outliers", _LOOK),
    Kind(rf"alone leaves the \w+ open by ±{_SHARE}", "Few runs", limit=_NO_DOUBT),
    Kind(rf"open by ±{_SHARE}, which its interval", "Few exponents", limit=_NO_DOUBT),
    Kind(rf"{_SHARE} of the damage is done in months", "Short records", limit=_NO_DOUBT),
    Kind("has used all the damage", "Life used up", size=WRONG_CASE, limit=_NO_DOUBT),
    Kind(
        "one that would stand here|loads those of the simulated one|does not fit the assessed",
        "Another turbine",
        "Assess the site with a campaign of the turbine that will stand there.",
        WRONG_CASE,
    ),
    Kind("If it is in radians", "Units", "Check the unit of the site's angles.", WRONG_CASE),
    Kind("has no validation here", "No validation", "Validate the surrogate.", UNPROVEN),
    Kind("fails a quality gate", "Failed validation", _ADD_RUNS, UNPROVEN),
    Kind(
        "span less than two years|records fall in|No record falls in",
        "Short records",
        "Add more years of records.",
        UNKNOWN,
    ),
    Kind("lie far from their prediction", "Outliers", _LOOK, UNKNOWN),
    Kind(
        "Added turbulence simplifies a wake",
        "Simplified wakes",
        "Check the worst turbines with a dynamic wake model, such as FAST.Farm.",
        UNKNOWN,
    ),
    Kind(
        "always comes from the simulated heading",
        "One wind heading",
        "Add `wind_heading` to the campaign's features.",
        UNKNOWN,
    ),
    Kind("No channel has an S-N curve", "No share used", size=0.0),
)
OTHER = Kind("", "", size=UNKNOWN)

_PLACE = re.compile(r"(?:Layout .*?: )?(?:At (?:[\d,]+ turbines, and most at )?turbines? .*?: )?")
_FIGURE = re.compile(r"(?<![\w.])([+-]?\d(?:[\d,:-]*\d)?(?:\.\d+)?)")
_USED_UP = re.compile("(.+) has used all the damage")
_SOME_CASES = re.compile(r"In ([\d,]+) of ([\d,]+) simulated cases")

Weights = Mapping[tuple[str, str], float]


class Caution(NamedTuple):
    """One warning for all the `sites` and `channels` that it holds for. None means all."""

    kind: Kind
    text: str
    sites: list[str]
    channels: list[str]
    serious: bool

    @property
    def line(self) -> str:
        return ": ".join(filter(None, [listing(self.sites), listing(self.channels), self.text]))


def cautions(findings: pd.DataFrame, weights: Weights | None = None) -> list[Caution]:
    """The warnings among the findings, first those that could change the answer.

    `weights` say how much a site's channel counts in the answer, from 0 to 1. By default all do.
    """
    every_site = set(findings["site"]) - {""}
    found = findings[findings["level"] == "warning"].drop_duplicates(["site", "channel", "text"])
    if found.empty:
        return []
    rows = pd.DataFrame(map(_read, found["site"], found["channel"], found["text"]))
    rows["weight"] = [_weight(weights or {}, x.site, x.channel) for x in rows.itertuples()]
    rows["effect"] = rows["size"] * rows["weight"]
    # What is said twice of one thing, in other figures, is two warnings.
    twice = rows.groupby(["site", "channel", "place", "form"]).cumcount()
    merged = []
    for _, own in rows.groupby(["form", twice.where(~rows["sized"], 0)], sort=False):
        kind = own["kind"].iloc[0]
        serious = bool(((own["size"] > kind.limit) & (own["weight"] > 0)).any())
        caution = Caution(kind, *_as_one(own, every_site), serious)
        merged.append(((serious, own["effect"].max(), own["size"].max()), caution))
    return [caution for _, caution in sorted(merged, key=lambda pair: pair[0], reverse=True)]


def _read(site: str, channel: str, text: str) -> dict[str, object]:
    place = found[0] if (found := _PLACE.match(text)) else ""
    said = text[len(place) :]
    kind, found = next(
        (kind, found) for kind in (*KINDS, OTHER) if (found := re.search(kind.words, said))
    )
    size = float(found[1]) / 100 if kind.size is None else kind.size
    if cases := _SOME_CASES.match(said):
        some, of = (float(x.replace(",", "")) for x in cases.groups())
        size = some / of
    if used_up := _USED_UP.match(said):
        channel, said = used_up[1], f"It{said[used_up.end(1) :]}"
    sized = kind.size is None
    row = {"site": site, "channel": channel, "place": place, "text": said, "kind": kind}
    return row | {"size": size, "sized": sized, "form": kind.words if sized else _form(said)}


def _form(text: str) -> str:
    return _FIGURE.sub("0", text)


def _weight(weights: Weights, site: str, channel: str) -> float:
    own = [x for (s, c), x in weights.items() if site in ("", s) and channel in ("", c)]
    return max(own, default=1.0)


def _as_one(rows: pd.DataFrame, every_site: set[str]) -> tuple[str, list[str], list[str]]:
    """The text, sites and channels. Of unlike sentences with a size, the weightiest is told."""

    def names(own: pd.DataFrame) -> tuple[list[str], list[str]]:
        sites, channels = ([*own[name].unique()] for name in ("site", "channel"))
        everywhere = "" in sites or len(sites) == len(every_site) > 1
        return [] if everywhere else sites, [] if "" in channels else channels

    whole = rows["place"] + rows["text"]
    if whole.nunique() == 1:
        return whole.iloc[0], *names(rows)
    if not rows["sized"].iloc[0]:
        place = rows["place"].iloc[0] if rows["place"].nunique() == 1 else ""
        return place + _with_spans(rows["text"]), *names(rows)
    worst = rows.sort_values(["effect", "size"], kind="stable").index[-1]
    others = rows.drop(worst)
    channels, sites = (others[name].unique() for name in ("channel", "site"))
    where = f" for {listing(channels, most=4)}" * all(channels)
    where += f" at {listing(sites, most=4)}" * (len(every_site) > 1 and all(sites))
    also = f" It also holds{where or ' elsewhere'}, with up to {percent(others['size'].max())}."
    return whole[worst] + also, *names(rows.loc[[worst]])


def _with_spans(texts: pd.Series) -> str:
    """Sentences of one form as one, with 'a to b' where their figures differ."""

    def span(parts: tuple[str, ...]) -> str:
        def value(part: str) -> tuple[float, str]:
            number = re.fullmatch(r"[+-]?\d[\d,]*(\.\d+)?", part)
            return float(part.replace(",", "")) if number else 0.0, part

        low, high = min(parts, key=value), max(parts, key=value)
        return low if low == high else f"{low} to {high}"

    return "".join(map(span, zip(*map(_FIGURE.split, texts), strict=True)))


def distrust(findings: pd.DataFrame, weights: Weights | None = None) -> list[str]:
    """The `cautions` as lines of text."""
    return [caution.line for caution in cautions(findings, weights)]


def weights_of(loads: pd.DataFrame) -> dict[tuple[str, str], float]:
    """Each site's and channel's damage over what is allowed, relative to the highest.

    One that has neither a life nor a design load counts for nothing, unless none has.
    """
    usage = loads[["site", "channel"]].assign(life=loads["years"] / loads["life_years"])
    if "design_index" in loads:
        usage["index"] = loads["design_index"] ** loads["m"]
    most = usage.groupby(["site", "channel"]).max().max(axis=1)
    return {} if most.isna().all() else (most / most.max()).fillna(0.0).to_dict()
