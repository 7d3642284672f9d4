"""Damage rates of more short records than the surrogate can predict in a moment.

The first of them are all predicted. A regression on random features, fitted to some of those,
guesses each later row's equivalent load. The surrogate then predicts later rows with a probability
that follows their guessed damage, so that every storm is exact, as is every row with a rare value
of a feature. Each other guess is scaled by the ratio of true to guessed damage in the rows that
were predicted before it. So no row depends on a later one, and new records leave the past alone.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.damage_rates import DamageRates, Exposure, Rates
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import Z_95
from siteloads.core.tables import rows_by_state
from siteloads.core.threads import in_threads, one_blas_thread
from siteloads.lifetime.in_time.timeline import Timeline
from siteloads.lifetime.rates import damage_rates
from siteloads.lifetime.surrogate_error import model_error
from siteloads.surrogates.inputs import Layout
from siteloads.surrogates.model import CHUNK_ROWS, Surrogate

SHORT_SECONDS = 1800  # longer records are few enough to predict them all
FIRST_RECORDS = 106_000  # two years of 10-minute records
PILOT_ROWS, FEWEST_ROWS = 8_000, 2_000  # that the regression is fitted to
SAMPLE_SHARE = 0.02
RANDOM_FEATURES = 160
RARE = 0.001  # of the pilot's rows lie beyond a rare value, on either side
TOLERATED = 0.02  # of the damage; a wider 95 % error of the sum is a warning


def estimated_rates(
    model: Surrogate,
    exposure: Exposure,
    exponents: Mapping[str, float],
    timeline: Timeline,
    findings: Findings,
) -> DamageRates:
    """As `damage_rates`. An estimate lacks the seeds' variance, which a history does not need."""
    short = timeline.order[timeline.seconds[timeline.order] <= SHORT_SECONDS]
    if len(short) <= FIRST_RECORDS:
        return damage_rates(model, exposure, exponents)
    rank = np.full(len(timeline.order), -1)
    rank[short] = np.arange(len(short))
    record = exposure.record
    rank, seconds = rank[record], timeline.seconds[record]
    seconds *= exposure.weight / exposure.site.weight[record]

    means, off = (np.zeros((len(exponents), len(record))) for _ in range(2))
    chance = np.ones(len(record))  # of a row that was predicted; 0 for the others
    with one_blas_thread():
        for state, own in rows_by_state(exposure.rows, "the conditions").items():
            own = own[np.argsort(rank[own], kind="stable")]
            begin, end = np.searchsorted(rank[own], [0, FIRST_RECORDS])
            known = own[: end if end - begin >= FEWEST_ROWS else None]
            means[:, known] = _exact(model, exposure.rows, exponents, known)
            if len(known) < len(own):
                own = own[begin:]
                rows, first = exposure.rows.iloc[own], means[:, own[: end - begin]]
                found = _estimate(model, state, rows, seconds[own], exponents, first)
                means[:, own], off[:, own], chance[own] = found

    # What the guesses missed in the sampled rows tells what they miss in the rest (Horvitz and
    # Thompson), and how surely.
    sampled = np.flatnonzero(chance)
    off = off[:, sampled] * seconds[sampled] / (means @ seconds)[:, None]
    others = 1 / chance[sampled] - 1
    bounds = np.abs(off @ others) + Z_95 * np.sqrt(off**2 @ (others / chance[sampled]))
    for name, bound, each in zip(exponents, bounds, np.abs(off) @ others, strict=True):
        (findings.warnings if bound > TOLERATED else findings.notes).append(
            f"{name}: The surrogate predicts {len(sampled):,} of {len(record):,} rows, and the "
            f"others are estimated from them. The whole sum is within {percent(bound)} at "
            f"95 %, and a single record off by {percent(each)} on average. `exact=True` "
            "predicts them all."
        )
    channels = {
        name: Rates(
            m, model.units.get(name), mean, 0 * mean, partial(model_error, model, name, m, exposure)
        )
        for (name, m), mean in zip(exponents.items(), means, strict=True)
    }
    return DamageRates(exposure, channels, model.run_seconds)


def _exact(
    model: Surrogate, rows: pd.DataFrame, exponents: Mapping[str, float], some: Integers
) -> Floats:
    found = model.moments(rows.iloc[some], {name: [m] for name, m in exponents.items()})
    return np.concatenate(list(found.values()))


def _estimate(
    model: Surrogate,
    state: str,
    rows: pd.DataFrame,
    seconds: Floats,
    exponents: Mapping[str, float],
    known: Floats,
) -> tuple[Floats, Floats, Floats]:
    """The rates of one state's rows in order of time, from those `known` of the first.

    Rates have the shape (targets, rows). Each row that was predicted also has what its guess
    missed, and the chance with which it was chosen; the others have 0.
    """
    first, generator = known.shape[1], np.random.default_rng(0)
    m = np.array([*exponents.values()])[:, None]
    pilot = generator.choice(first, min(PILOT_ROWS, first), replace=False)
    values = rows[model.features].to_numpy()
    loads = known[:, pilot] ** (1 / m)
    rates = _guessed(model.layouts[state], values, pilot, loads, generator) ** m

    size = (rates / rates[:, :first].mean(axis=1, keepdims=True)).mean(axis=0)
    chance = np.minimum(SAMPLE_SHARE * (0.8 * size + 0.2), 1.0)
    low, high = np.quantile(values[pilot], [RARE, 1 - RARE], axis=0)
    chance[((values < low) | (values > high)).any(axis=1)] = 1.0
    stands_for = seconds * (1 - chance)
    chance[:first] = 1.0
    drawn = generator.random(len(rows)) < chance
    sample = np.flatnonzero(drawn)
    true = np.hstack([known, _exact(model, rows, exponents, sample[first:])])

    weight = stands_for[sample] / chance[sample]
    sums = [np.cumsum(weight * x, axis=1)[:, first - 1 :] for x in (true, rates[:, sample])]
    rates[:, first:] *= (sums[0] / sums[1])[:, np.cumsum(drawn)[first - 1 : -1] - first]
    off = np.zeros(rates.shape)
    off[:, sample], rates[:, sample] = true - rates[:, sample], true
    return rates, off, chance * drawn


def _guessed(
    layout: Layout, values: Floats, pilot: Integers, loads: Floats, generator: np.random.Generator
) -> Floats:
    """Loads of shape (targets, rows) at the features' `values`, from those of the pilot's rows."""
    scaled = layout.inputs(values[pilot]).scaled
    centre, spread = scaled.mean(axis=0), np.maximum(scaled.std(axis=0), 1e-3)
    # Each random feature looks at about two inputs, since loads depend most on a few.
    slopes = generator.normal(size=(len(centre), RANDOM_FEATURES))
    slopes *= generator.random(slopes.shape) < 2 / len(centre)
    kinks = generator.normal(size=RANDOM_FEATURES)

    def terms(some: Integers | slice) -> np.ndarray:
        inputs = ((layout.inputs(values[some]).scaled - centre) / spread).astype(np.float32)
        found = inputs @ slopes.astype(np.float32)
        return np.maximum(found, kinks.astype(np.float32), out=found)

    known = terms(pilot).astype(float)
    ridge = 1e-4 * len(pilot) * np.eye(RANDOM_FEATURES)
    fitted = np.linalg.solve(known.T @ known + ridge, known.T @ loads.T).astype(np.float32)
    chunks = [slice(at, at + 4 * CHUNK_ROWS) for at in range(0, len(values), 4 * CHUNK_ROWS)]
    least = np.maximum(loads.min(axis=1, keepdims=True), 1e-3 * loads.max(axis=1, keepdims=True))
    return np.hstack(in_threads(lambda x: np.maximum((terms(x) @ fitted).T, least), chunks))
