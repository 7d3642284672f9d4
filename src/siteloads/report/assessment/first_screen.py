"""The first screen: does it last, what governs, how sure is that, and what is to be done."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from siteloads.core.errors import listing
from siteloads.core.findings import SCREENING, percent
from siteloads.core.tables import Table
from siteloads.lifetime.assessment import Results
from siteloads.lifetime.drivers import BIN_WIDTHS
from siteloads.lifetime.suitability.checks import CLOSE, FAILED
from siteloads.report.assessment.lead_figure import lead_figure
from siteloads.report.assessment.outcome import LIFE, Outcome, rows_at
from siteloads.report.assessment.short_lives import damage_in_words
from siteloads.report.assessment.standing import (
    counted,
    index_of,
    is_farm,
    unchecked,
    without_warnings,
)
from siteloads.report.page.cautions import Caution, cautions, weights_of
from siteloads.report.page.document import FirstScreen, Items, Ranked
from siteloads.report.page.wording import LONGEST_LIFE, rounded, together, years_text
from siteloads.surrogates.model import Surrogate

MOST_STEPS = 3
TERMS = {"surrogate": "the surrogate", "climate": "the climate", "seeds": "the seeds"}


def first_screen(
    model: Surrogate,
    results: Results,
    scores: Table | None,
    cyclic: Mapping[str, Table],
    farm: Sequence[Table] | None,
    more_runs: str,
) -> FirstScreen:
    """`scores` are the surrogate's own validation, and `more_runs` says what those would do."""
    outcome, findings = Outcome.of(results, cyclic), results.findings.rows
    weights = weights_of(outcome.loads)
    if cyclic:  # its checks are in no row of the loads, so any channel may count
        findings, weights = pd.concat([findings, cyclic["findings"].rows]), {}
    warnings = cautions(findings, weights)
    serious = [one for one in warnings if one.serious]
    notes = " ".join([*model.metadata.get("notes", []), *findings["text"]])
    screening = [reason for words, reason in SCREENING.items() if words in notes]
    sure = [_doubts(serious, screening), _interval(outcome), _validated(outcome, model, scores)]
    steps = [*dict.fromkeys(_steps(outcome, serious, bool(screening)))][
        : MOST_STEPS - bool(more_runs)
    ]
    steps += [more_runs] * bool(more_runs)
    return FirstScreen(
        _subtitle(outcome),
        *outcome.headline(bool(serious), bool(screening)),
        {
            "Does it last?": [" ".join(_lasting(outcome))],
            "What governs?": [" ".join(_governing(outcome))],
            "How sure is that?": [" ".join(filter(None, sure))],
            "What should I do next?": [Items(steps or ["Check the assumptions."], "steps")],
        },
        lead_figure(outcome, farm),
        Ranked([_entry(one, outcome) for one in warnings]),
    )


def _subtitle(outcome: Outcome) -> str:
    loads, about = outcome.loads, outcome.results.loads.about
    turbines = f"{len(outcome.turbines):,} turbines at " * is_farm(loads)
    return (
        f"{turbines}{listing(loads['site'].unique(), most=3)} · {outcome.years:g} years · "
        f"siteloads {about['package_version']} · fingerprint {about['fingerprint']}"
    )


def _entry(caution: Caution, outcome: Outcome) -> tuple[str, str, bool]:
    title = caution.kind.title or "Caution"
    title += f", {listing(caution.channels, most=4)}" * bool(caution.channels)
    if caution.sites and outcome.loads["site"].nunique() > 1:
        title += f", at {listing(caution.sites, most=4)}"
    return f"{title}.", caution.text, caution.serious


def _lasting(outcome: Outcome) -> Iterator[str]:
    if len(outcome.lives):
        row = outcome.lives.iloc[0].to_dict()
        life, low, high = (years_text(row[name]) for name in LIFE)
        interval = f" ({low} to {high})" * (row[LIFE[1]] <= LONGEST_LIFE)
        so_far = ", given its weather so far" * (row.get("by_history") is True)
        yield (
            f"The shortest life is {life} years{interval}{so_far}, against {outcome.years:g} "
            f"required, after a design fatigue factor of {row['design_fatigue_factor']:g}."
        )
    for row in outcome.aged.head(1).to_dict("records"):
        left = row["remaining_life_years"]
        yield (
            f"After {row['age_years']:.1f} years{outcome.at(row)}, {percent(row['used_share'])} "
            f"is used{f', and {years_text(left)} years are left' * (left > 0)}."
        )
    if outcome.design:
        verdicts = outcome.turbines["verdict"]
        said = counted(verdicts) if len(verdicts) > 1 else verdicts.iloc[0]
        yield f"Verdict{'s' * (len(verdicts) > 1)} against {outcome.design}: {said}."
        yield from unchecked(outcome.results.checks.rows)[: outcome.unchecked]
    if len(missed := outcome.unreliable):
        first = missed.iloc[0]
        yield (
            f"The annual reliability index of {first['detail']} is below its target of "
            f"{first['target']:g} from year {first['year_below_target']:.0f}, without inspection."
        )
    for row in outcome.anchors.head(1).to_dict("records"):
        yield (
            f"The worst storm does the anchor's soil a damage of {rounded(row['storm_damage'], 2)}"
            f"{outcome.at(row)}, against a limit of {row['damage_limit']:g}."
        )
    if outcome.lives.empty and not outcome.design:
        yield "Not known. The loads below become a life only on an S-N curve."
    elif names := outcome.unjudged:
        yield f"Not judged, for want of an S-N curve: {listing(names, most=4)}."


def _governing(outcome: Outcome) -> Iterator[str]:
    row, loads = outcome.governing, outcome.loads
    if outcome.by_life:
        on = f", loaded by {row['channel']}," * (row["detail"] != row["channel"])
        yield f"{row['detail']}{on}{outcome.at(row)}".rstrip(",") + "."
    elif outcome.design:
        index, low, high = (row[f"design_index{end}"] for end in ("", "_low", "_high"))
        yield (
            f"{row['channel']}{outcome.at(row)}, with a load index of {index:.3f} ({low:.3f} to "
            f"{high:.3f}), where 1 is the design's load."
        )
    elif is_farm(loads):
        yield (
            f"Nothing governs without a limit. The highest {index_of(loads)[0].lower()} is "
            f"{row['index']:.3f}, of {row['channel']}{outcome.at(row)}."
        )
    elif len(outcome.turbines) > 1:
        yield (
            f"Nothing governs without a limit. The sites differ most in {row['channel']}, whose "
            f"load{outcome.at(row)} is {row['index']:.2f} times the lowest."
        )
    else:
        yield f"Nothing governs without a limit. The first channel is {row['channel']}."
    if pd.notna(row.get("governing_damage_share")):
        yield damage_in_words(row, parts=False)
    else:
        yield from _middle_half(rows_at(outcome.results.drivers.rows, row))
    if outcome.design:
        checks = outcome.results.checks.rows
        others = checks[~checks["in_loads"] & (checks["channel"] == "")]
        for result, words in ((FAILED, "fails"), (CLOSE, "is too close to call")):
            for check in others[others["result"] == result].drop_duplicates("check").itertuples():
                yield f"The check of {check.check} {words}: {without_warnings(str(check.text))}"


def _middle_half(drivers: pd.DataFrame) -> Iterator[str]:
    spans = []
    for name, words, unit in (("wind_speed", "wind", "m/s"), ("hs", "Hs", "m")):
        own = drivers[drivers["driver"] == name].dropna(subset="bin").sort_values("bin")
        if len(own) > 1:
            below = own["damage_share"].cumsum().to_numpy()
            at = np.searchsorted(below, below[-1] * np.array([0.25, 0.75]))
            low, high = own["bin"].iloc[at] + np.array([-0.5, 0.5]) * BIN_WIDTHS[name]
            spans.append(f"in {words} of {low:g} to {high:g} {unit}")
    if spans:
        yield f"Half of its damage or more is done {', and as much '.join(spans)}."


def _interval(outcome: Outcome) -> str:
    own = rows_at(outcome.loads, outcome.governing)
    leaves = "Intervals leave out the errors of the simulator, the site's data and the S-N curve."
    if own.empty:
        return leaves
    load = own.iloc[0]
    terms = load[[f"{term}_half_width" for term in TERMS]].astype(float).fillna(0.0)
    most = list(TERMS.values())[int(terms.argmax())]
    width = percent(load["load_high"] / load["load"] - 1)
    return f"The governing load has a 95 % interval of ±{width}, mostly from {most}. {leaves}"


def _validated(outcome: Outcome, model: Surrogate, scores: Table | None) -> str:
    if model.summary:  # it cannot tell which runs it has seen, either
        return "The surrogate came without its runs, so a summary of them sets the interval."
    if scores is None:
        return ""
    own = scores.rows[scores.rows["target"] == model.channels.get(outcome.governing["channel"])]
    if own["load_error"].isna().all():
        return ""
    return (
        f"The power mean of {own['rows'].sum():,} held-out runs is missed by up to "
        f"{percent(own['load_error'].abs().max())}, with an R² of at least {own['r2'].min():.2f}."
    )


def _doubts(serious: list[Caution], screening: list[str]) -> str:
    said = []
    if serious:
        which = ("Warning 1", "Warnings 1 and 2", f"Warnings 1 to {len(serious)}")
        titles = [*dict.fromkeys(x.kind.title.lower() for x in serious if x.kind.title)]
        gist = f": {listing(titles, most=4)}" * bool(titles)
        said.append(f"{which[min(len(serious), 3) - 1]} could change the answer{gist}.")
    said += [f"This is a screening, with {together(screening)}."] * bool(screening)
    return " ".join(said)


def _steps(outcome: Outcome, serious: list[Caution], screening: bool) -> Iterator[str]:
    """The most urgent first. A doubt comes before a change of design that would rest on it."""
    if (outcome.aged["remaining_life_years"] <= 0).any():
        yield "Inspect what has used up its life before it operates any longer."
    remedies = [x.kind.remedy or f"Resolve warning {n}." for n, x in enumerate(serious, 1)]
    yield from remedies[:1]
    row = outcome.governing
    stops = ', or see the sector stops under "What would help"' * ("wake_index" in outcome.loads)
    if len(outcome.short):
        factor = row.get("load_factor", np.nan)
        by = (
            f" by {percent(1 - factor)}" if factor < 1 and row.get("by_history") is not True else ""
        )
        yield f"Lower the stress ranges of {row['detail']}{by}, as with a larger section{stops}."
    elif outcome.design and outcome.turbines["rank"].iloc[0] == 0:
        yield f"Verify the turbine for this site's conditions, or choose a stronger one{stops}."
    elif len(outcome.close):
        yield f"Add margin to {outcome.close['detail'].iloc[0]}, or narrow its interval."
    elif outcome.lives.empty and not outcome.design:
        yield "Give `details` with S-N curves for a life, or a `design` for load indices."
    if (outcome.anchors["storm_damage"] > outcome.anchors["damage_limit"]).any():
        yield "Choose an anchor of a larger capacity."
    if len(missed := outcome.unreliable) and outcome.short.empty:
        detail, year = missed.iloc[0][["detail", "year_below_target"]]
        if len(outcome.aged) and outcome.aged["age_years"].max() >= year - 1:
            yield f"Inspect {detail}, which is past the year in which it met its target."
        else:
            yield f"Plan to inspect {detail} before year {year:.0f}, or lower its stress."
    yield from remedies[1:]
    if screening:
        yield "For design, assess it with aeroelastic runs and the site's own records."
    if outcome.design and (outcome.unchecked or outcome.turbines["rank"].iloc[0] == 1):
        yield 'Supply what the open checks under "Suitability" lack.'
    if outcome.unjudged and len(outcome.lives):
        yield "Give the other channels their S-N curves under `details`."
