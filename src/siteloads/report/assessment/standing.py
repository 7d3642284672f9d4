"""How each turbine of a farm stands, the worst first, and that in a few lines of text."""

import re

import numpy as np
import pandas as pd

from siteloads.core.errors import listing
from siteloads.lifetime.suitability.checks import NOT_CHECKED
from siteloads.lifetime.suitability.verdicts import ASSUMED, PLACE, VERDICTS, name_of, verdicts_of
from siteloads.report.page.wording import answer_table, rounded, share, texts, years_text

# The first of these that the loads have is the index of a farm.
INDICES = {
    "design_index": "Load index",
    "wake_index": "Load over the free turbine's",
    "load_index": "Load over the reference site's",
}
LIVES = ("too short-lived", "too close to call", "lasting")


def is_farm(loads: pd.DataFrame) -> bool:
    return "wake_index" in loads or ("turbine" in loads and loads["turbine"].nunique() > 1)


def place_of(table: pd.DataFrame) -> pd.Series:
    """Each row's site, with its layout if there are several."""
    return table["site"] + ", layout " + table["layout"] if "layout" in table else table["site"]


def keys_of(table: pd.DataFrame) -> list[str]:
    return [name for name in PLACE if name in table]


def index_of(loads: pd.DataFrame) -> tuple[str, pd.Series]:
    """The name and the values of the index. With nothing to refer to, the mean turbine is 1."""
    for name, words in INDICES.items():
        if name in loads and loads[name].notna().any():
            return words, loads[name]
    mean = loads.groupby(["site", "channel"])["load"].transform("mean")
    return "Load over the turbines' mean", loads["load"] / mean


def standing(loads: pd.DataFrame, checks: pd.DataFrame) -> pd.DataFrame:
    """Each turbine's governing row of the loads, with `place`, `index`, `verdict` and `reason`.

    A life counts as the factor on its load at which it would just last. Without a design the
    verdict is that of the lives alone, or ''. `rank` runs from 0, the worst verdict, to 2.
    """
    keys = keys_of(loads)
    places = pd.Categorical(place_of(loads), place_of(loads).unique())
    rows = loads.assign(place=places, index=index_of(loads)[1])
    severity = (rows["years"] / rows["life_years"]) ** (1 / rows["m"])
    if "design_index" in rows or severity.isna().all():
        severity = severity.combine(rows["index"], np.fmax)
    rows = rows.assign(severity=severity).sort_values("severity", ascending=False, kind="stable")
    lives = rows.groupby(keys)[["life_years", "life_years_low", "life_years_high"]].min()
    worst = rows.drop_duplicates(keys).join(lives.add_prefix("least_"), on=keys)
    if len(checks):
        verdicts = verdicts_of(checks)[[*keys, "verdict", "reason"]]
        worst = worst.merge(verdicts, on=keys)
        worst["rank"] = worst["verdict"].map(VERDICTS.index)
    else:
        lasts = [worst[f"least_life_years_{end}"].fillna(np.inf) for end in ("low", "high")]
        worst["rank"] = sum((life >= worst["years"]).astype(int) for life in lasts)
        known = worst["least_life_years"].notna()
        worst = worst.assign(
            verdict=worst["rank"].map(LIVES.__getitem__).where(known, ""), reason=""
        )
    return worst.sort_values("rank", kind="stable", ignore_index=True)


def counted(verdicts: pd.Series) -> str:
    """As '3 not suitable, 71 suitable'."""
    return listing(f"{n} {word}" for word, n in verdicts.value_counts(sort=False).items() if word)


def loads_table(loads: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The title, and a row for each place and channel: the span over a farm's turbines."""
    if not is_farm(loads):
        return answer_table(loads)
    words, index = index_of(loads)
    cells = []
    for (place, channel), own in loads.groupby([place_of(loads), "channel"], sort=False):
        worst = own.loc[own["load"].idxmax()]
        row = {"Site": place, "Channel": channel, "m": f"{worst['m']:g}"}
        row["Load range"] = f"{rounded(own['load'].min())} to {rounded(own['load'].max())}"
        row["Unit"] = worst["unit"]
        row["Load index"] = f"{index[own.index].min():.3f} to {index[own.index].max():.3f}"
        if loads["life_years"].notna().any():
            row["Least life in years"] = years_text(own["life_years"].min())
        cells.append(row | {"Worst turbine": worst["turbine"]})
    title = f"{answer_table(loads[:1])[0]}, from the best turbine to the worst"
    title += f". The index is the {words.lower()}" if words != "Load index" else ""
    return title, pd.DataFrame(cells).astype("str")


def remarks(
    loads: pd.DataFrame, checks: pd.DataFrame, turbines: pd.DataFrame | None = None
) -> list[str]:
    """A line for each place with a verdict or an energy yield, and what was not checked."""
    if not is_farm(loads):
        rows = verdicts_of(checks).to_dict("records") if len(checks) else []
        return [f"{x['site']}: {x['verdict']}. {x['reason']}" for x in rows] + unchecked(checks)
    lines, ranked = [], standing(loads, checks)
    for place, own in ranked.groupby("place"):
        line = f"{place}: {len(own)} turbine{'s' * (len(own) > 1)}."
        line += f" Verdicts: {counted(own['verdict'])}." if own["verdict"].iloc[0] else ""
        if turbines is not None and turbines["energy"].notna().any():
            net, gross = turbines[place_of(turbines) == place][["energy", "gross_energy"]].sum()
            if gross > 0:
                lost = share(1 - net / gross)
                line += f" The yield is {rounded(net / 1e3)} GWh a year, after {lost} of wake loss."
        lines.append(line)
        if (worst := own.iloc[0])["rank"] < 2:
            lines.append(f"The worst is turbine {worst['turbine']}. {worst['reason']}".strip())
    return lines + unchecked(checks)


def unchecked(checks: pd.DataFrame) -> list[str]:
    """What the verdicts leave out or take on trust, and where, unless that is everywhere."""
    if not len(checks):
        return []
    lines, count = [], len(checks.drop_duplicates(keys_of(checks)))
    for words, chosen in (
        ("Not checked", checks["result"] == NOT_CHECKED),
        ("Checked on a model or a class, not on data", checks["origin"].isin(ASSUMED)),
    ):
        names = []
        for _, own in checks[chosen].groupby(["check", "channel"], sort=False):
            alone = count == checks["site"].nunique()
            where = listing(own["site"]) if alone else f"{len(own)} of {count} turbines"
            names.append(name_of(own.iloc[0]) + f" (at {where})" * (len(own) < count))
        lines += [f"{words}: {', '.join(names)}."] if names else []
    return lines


def without_warnings(text: str) -> str:
    """A check's text for a page that has the warnings: its doubts only point to them."""

    def pointed(found: re.Match[str]) -> str:
        own = [x for x in found[1].split("; ") if "the design's" in x]  # these are no warnings
        pointer = ["see the warnings"] * (len(own) <= found[1].count("; "))
        return f"In doubt: {'; '.join(own + pointer)}."

    return re.sub(r"In doubt: (.*?)\.(?= |$)", pointed, text)


def index_text(rows: pd.DataFrame) -> pd.Series:
    """The `index` of these rows of the loads, with its interval where it is the design's."""
    text = texts(rows["index"], "{:.3f}")
    if "design_index" not in rows:
        return text
    low, high = (texts(rows[f"design_index_{end}"], "{:.3f}") for end in ("low", "high"))
    return text + " (" + low + " to " + high + ")"
