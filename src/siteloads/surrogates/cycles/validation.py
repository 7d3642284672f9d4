"""A cyclic model against the counted cycles of runs that it has not learnt from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.findings import percent
from siteloads.core.quantities import OPERATING, Z_95
from siteloads.core.tables import Table, condition_groups
from siteloads.fatigue.cycles import Cycles
from siteloads.fatigue.sn_curves import SNCurve
from siteloads.fatigue.soil import Soil
from siteloads.surrogates.cycles.model import HOUR, CyclicModel
from siteloads.surrogates.cycles.runs import CountedRuns
from siteloads.surrogates.cycles.settings import SoilModel
from siteloads.surrogates.cycles.tail import threshold_of
from siteloads.surrogates.validation.scores import deal_folds

LARGEST_SOIL_DAMAGE = 0.3  # of one run: enough to bend, and far from saturated
SOIL = {"spectrum": "soil damage", "published": "soil damage, as published"}
TWO_SLOPES = "two-slope damage"
NOTABLE_ERROR = 0.1
PLOTTED_RANKS = (0.1, 0.5, 0.9, 1.0)  # among the conditions, by their counted damage

# A model, and runs that are new to it.
Trial = tuple[CyclicModel, CountedRuns]


def cross_validation(
    runs: CountedRuns, fit: Callable[[CountedRuns], CyclicModel], folds: int, seed: int
) -> list[Trial]:
    fold = deal_folds(runs.table, condition_groups(runs.table, runs.features), folds, seed)
    return [(fit(runs.take(fold != n)), runs.take(fold == n)) for n in range(folds)]


def compare(trials: Sequence[Trial]) -> dict[str, pd.DataFrame]:
    """The tables `runs`, with each quantity as counted and predicted, `scores` and `exceedance`.

    `setting` is the capacity of soil damage, or the knee of a curve of slopes 3 and 5.
    """
    compared, exceedance = [], list[pd.DataFrame]()
    for channel in trials[0][0].channels:
        cycles = [run for _, runs in trials for run in runs.cycles[channel]]
        knee, capacity = damaging_range(cycles), np.nan
        anchor = trials[0][0].anchor
        if anchor and anchor.channel == channel:
            capacity = telling_capacity(cycles, anchor.soil, trials[0][0].smallest_capacity)
        own = pd.concat(
            _compared(*trial, channel, knee, capacity).assign(trial=number)
            for number, trial in enumerate(trials)
        )
        compared.append(own)
        exceedance += _plotted(trials, channel, own[own["quantity"] == TWO_SLOPES])
    runs = pd.concat(compared, ignore_index=True)
    runs["condition"] = runs.groupby(["trial", "condition"], sort=False).ngroup()
    by_quantity = runs.groupby(["channel", "unit", "quantity"], sort=False)
    scores = pd.DataFrame(
        {"channel": channel, "unit": unit, "quantity": quantity, **_scores(own)}
        for (channel, unit, quantity), own in by_quantity
    )
    return {
        "runs": runs.drop(columns="trial"),
        "scores": scores,
        "exceedance": pd.concat(exceedance, ignore_index=True),
    }


def doubts(tables: Mapping[str, Table], model: CyclicModel, soil: SoilModel | None) -> pd.DataFrame:
    """What `compare` found that speaks against the model, as rows of channel, level and text."""
    scores, rows = tables["scores"].rows, []
    for score in scores[scores["quantity"].isin([TWO_SLOPES, SOIL.get(soil or "")])].itertuples():
        if abs(score.sum_error) > np.fmax(NOTABLE_ERROR, score.sum_noise):
            side = "high" if score.sum_error > 0 else "low"
            text = (
                f"On runs that the cyclic model has not seen, the summed {score.quantity} is "
                f"{percent(abs(score.sum_error))} too {side}. Simulate more cases."
            )
            rows.append((score.channel, "warning", text))
    for state in set(model.sizes.states) - set(tables["runs"].rows.get("state", [OPERATING])):
        rows.append(("", "warning", f"No {state} run tests the cyclic model. Add test conditions."))
    return pd.DataFrame(rows, columns=["channel", "level", "text"])


def damaging_range(runs: Sequence[Cycles]) -> float:
    """The range with half of all damage at a slope of 3 on either side."""
    ranges = np.concatenate([run.range for run in runs])
    order = np.argsort(ranges)
    damage = np.cumsum((np.concatenate([run.count for run in runs]) * ranges**3)[order])
    return float(ranges[order][np.searchsorted(damage, damage[-1] / 2)])


def curve_with_knee(knee: float) -> SNCurve:
    """The slopes of DNV's welds, which meet at this range."""
    return SNCurve(m=3, m2=5, log_a=7 + 3 * np.log10(knee))


def telling_capacity(runs: Sequence[Cycles], soil: Soil, smallest: float) -> float:
    """The capacity at which the harshest run does a damage of 0.3 k1, and at least `smallest`."""
    from scipy.optimize import brentq

    def excess(log_capacity: float) -> float:
        largest = max(soil.counted_damage(run, np.exp(log_capacity)) for run in runs)
        return largest - LARGEST_SOIL_DAMAGE * soil.k1

    start = np.log(smallest)
    return (
        smallest
        if excess(start) <= 0
        else float(np.exp(brentq(excess, start, start + 20, xtol=1e-6)))
    )


def _compared(
    model: CyclicModel, runs: CountedRuns, channel: str, knee: float, capacity: float
) -> pd.DataFrame:
    cycles, seconds, curve = runs.cycles[channel], runs.durations, curve_with_knee(knee)
    spectra = model.spectra(runs.table, channel)
    per_hour = HOUR * np.array([run.count.sum() for run in cycles]) / seconds
    found: dict[str, tuple[Any, Floats, float]] = {
        TWO_SLOPES: (
            [curve.damage(run.range, run.count) for run in cycles],
            seconds * spectra.rate(curve.damage_per_cycle),
            knee,
        ),
        "mean level": (runs.means(channel), spectra.mean, np.nan),
        "cycles per hour": (per_hour, HOUR * spectra.counts.sum(axis=1, dtype=float), np.nan),
    }
    if not np.isnan(capacity):
        soil, tails = model.the_anchor.soil, model.tails(runs.table)
        counted = [soil.counted_damage(run, capacity) for run in cycles]
        for name, own in (("spectrum", spectra), ("published", tails)):
            dose = seconds * own.rate(lambda ranges: soil.dose(ranges, capacity))
            found[SOIL[name]] = counted, soil.damage(dose, own.mean, capacity), capacity
        thresholds = [threshold_of(run, soil, model.smallest_capacity) for run in cycles]
        found["threshold"] = thresholds, tails.threshold, np.nan
        found["cycles per hour, as published"] = per_hour, HOUR * tails.frequency, np.nan
    labels = runs.table.filter(["case_id", "state"]).assign(
        channel=channel,
        unit=model.unit(channel),
        condition=condition_groups(runs.table, model.sizes.features),
    )
    return pd.concat(
        labels.assign(quantity=name, setting=setting, counted=counted, predicted=predicted)
        for name, (counted, predicted, setting) in found.items()
    )


def _scores(own: pd.DataFrame) -> dict[str, float]:
    """Repeated seeds give `sum_noise`, the 95 % chance in the counted sum, and `scatter_ratio`."""
    squares = (own["predicted"] - own["counted"]) ** 2
    variance = own.groupby("condition")["counted"].transform("var")
    scatter, total = np.sqrt(variance.mean()), own["counted"].sum()
    return {
        "setting": own["setting"].iloc[0],
        "runs": len(own),
        "sum_error": own["predicted"].sum() / total - 1 if total else np.nan,
        "sum_noise": Z_95 * np.sqrt(variance.sum(min_count=1)) / abs(total) if total else np.nan,
        "rms_error": np.sqrt(squares.mean()),
        "seed_scatter": scatter,
        "scatter_ratio": np.sqrt(squares[variance.notna()].mean()) / scatter if scatter else np.nan,
    }


def _plotted(trials: Sequence[Trial], channel: str, damage: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Cycles per hour above each range, with the seeds pooled, for a few conditions."""
    ranked = damage.groupby(["trial", "condition"])["counted"].mean().sort_values().index
    for place in dict.fromkeys(round(rank * (len(ranked) - 1)) for rank in PLOTTED_RANKS):
        trial, condition = ranked[place]
        model, runs = trials[trial]
        runs = runs.take(condition_groups(runs.table, model.sizes.features) == condition)
        row, cycles = runs.table[:1], runs.cycles[channel]
        ranges = np.concatenate([run.range for run in cycles])
        counts = np.concatenate([run.count for run in cycles])
        grid = ranges.max() * np.linspace(0.01, 1.2, 120)
        rates = {
            "counted": (ranges > grid[:, None]) @ counts / runs.durations.sum(),
            "spectrum": model.spectra(row, channel).exceedance(grid)[0],
            "published": np.full(len(grid), np.nan),
        }
        if model.anchor and model.anchor.channel == channel:
            tails = model.tails(row)
            rates["published"] = np.where(grid > tails.threshold, tails.exceedance(grid)[0], np.nan)
        labels = {
            "channel": channel,
            "unit": model.unit(channel),
            "panel": place,
            "seeds": len(runs),
        }
        shown = row.filter(["state", "wind_speed", "hs", "tp"]).iloc[0].to_dict()
        yield pd.DataFrame(
            {**labels, **shown, "range": grid, **{k: HOUR * x for k, x in rates.items()}}
        )
