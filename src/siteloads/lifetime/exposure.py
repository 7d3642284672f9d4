"""The life of a turbine at a site, as weighted rows that a surrogate can answer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siteloads.core.arrays import Flags, Floats, Integers
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings, percent
from siteloads.core.quantities import IDLING, OPERATING
from siteloads.core.tables import as_table, numbers, rows_by_state
from siteloads.core.weights import life_shares
from siteloads.lifetime.settings import Life
from siteloads.surrogates.model import Surrogate

PARTS = ("operating", "below_cut_in", "above_cut_out", "unavailable")


@dataclass(frozen=True)
class Exposure:
    """Each row is one record in one state, with its `weight` as a share of the whole life.

    `record` is its position in `conditions`, and `part` its position in `PARTS`. Time in a state
    that the surrogate has not learnt has no rows: it is `uncovered`, and does no damage here.
    """

    conditions: pd.DataFrame
    record_weight: Floats
    rows: pd.DataFrame
    record: Integers
    weight: Floats
    part: Integers
    outside: Flags
    outside_by_feature: dict[str, float]
    time_by_part: Floats
    uncovered: float
    findings: Findings

    @property
    def time(self) -> pd.DatetimeIndex | None:
        index = self.conditions.index
        return index if isinstance(index, pd.DatetimeIndex) else None

    def by_record(self, values: Floats) -> Floats:
        """The sum over each record's rows."""
        return np.bincount(self.record, values, len(self.conditions)).astype(float)


def expose(
    model: Surrogate, conditions: pd.DataFrame, life: Life, weights: ArrayLike | None = None
) -> Exposure:
    """Weigh the records, split off unavailability, and apply the policy on the bounds."""
    conditions, findings = as_table(conditions, "the conditions"), Findings()
    if conditions.empty:
        raise InputError("The conditions have no rows. Give the site's records.")
    values = numbers(conditions, model.features, "the conditions")
    record_weight = _weights(conditions, weights, findings)
    record, weight, part = _split(model, conditions, values, record_weight, life.availability)
    time_by_part = np.bincount(part, weight, len(PARTS)).astype(float)

    state = np.where(part == 0, OPERATING, IDLING)
    covered = np.where(part == 0, OPERATING in model.states, IDLING in model.states)
    uncovered = float(weight[~covered].sum())
    kept = covered & (weight > 0)
    if not kept.any():
        raise InputError(
            f"No record is in a state that the surrogate has learnt ({listing(model.states)}). "
            "Check the column 'state', and the turbine's cut-in and cut-out."
        )
    if uncovered:
        missing = IDLING if OPERATING in model.states else OPERATING
        findings.warnings.append(
            f"The campaign has no {missing} runs, so {percent(uncovered)} of the time is not "
            f"covered and counts as doing no damage. Waves still load an idling floater: simulate "
            f"{missing} cases too."
        )
    record, weight, part = record[kept], weight[kept], part[kept]
    rows = pd.DataFrame(values[record], columns=model.features).assign(state=state[kept])

    flags = model.outside(rows)
    outside = flags.any(axis=1).to_numpy()
    by_feature = {name: float(weight @ flags[name]) for name in flags if flags[name].any()}
    if "state" not in conditions and IDLING in model.states and model.wind_speed in by_feature:
        findings.warnings.append(
            "The conditions have no column 'state', so all count as operating, also those below "
            "cut-in and above cut-out. Mark these as 'idling'."
        )
    if outside.any() and life.outside_bounds == "refuse":
        first = int(outside.argmax())
        name = flags.columns[flags.iloc[first].to_numpy().argmax()]
        raise InputError(
            f"{percent(weight[outside].sum())} of the time lies outside the training bounds, first "
            f"at {conditions.index[record[first]]}, where {name} is {rows[name][first]:.4g}. Widen "
            "the campaign, or set `outside_bounds` to extrapolate or clamp."
        )
    if outside.any() and life.outside_bounds == "clamp":
        rows = clamp(model, rows)
    return Exposure(
        *(conditions, record_weight, rows, record, weight, part, outside),
        *(by_feature, time_by_part, uncovered, findings),
    )


def clamp(model: Surrogate, rows: pd.DataFrame) -> pd.DataFrame:
    """A copy with each row's features within the bounds of its state."""
    values = rows[model.features].to_numpy(dtype=float, copy=True)
    for state, own in rows_by_state(rows, "the conditions").items():
        values[own] = model.spaces[state].clamp(rows.iloc[own])[model.features].to_numpy()
    return rows.assign(**dict(zip(model.features, values.T, strict=True)))


def _weights(conditions: pd.DataFrame, weights: ArrayLike | None, findings: Findings) -> Floats:
    if weights is not None:
        return _given_weights(weights, conditions.index)
    if isinstance(conditions.index, pd.DatetimeIndex):
        return life_shares(conditions.index, findings)
    findings.notes.append("The rows have no time index, so they weigh equally.")
    for name, kind in conditions.dtypes.items():
        if kind.kind == "M":
            findings.warnings.append(
                f"The column {name!r} holds times, yet rows weigh equally. Make it the index."
            )
        elif name in ("weight", "hours", "probability") and conditions[name].nunique() > 1:
            findings.warnings.append(
                f"The rows weigh equally, whatever their column {name!r}. Pass it as `weights`."
            )
    return np.full(len(conditions), 1 / len(conditions))


def _given_weights(weights: ArrayLike, index: pd.Index) -> Floats:
    try:
        given = np.asarray(weights, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"`weights` must be numbers, one for each row: {error}.") from None
    if given.shape != index.shape:
        raise InputError(
            f"`weights` has the shape {given.shape}. Give one for each of the {len(index)} rows."
        )
    own = weights.index if isinstance(weights, pd.Series) else index
    # Plain row numbers say nothing against an index of times or names.
    numbered = isinstance(own, pd.RangeIndex) and index.dtype.kind not in "iu"
    if not (numbered or own.equals(index)):
        raise InputError(
            "`weights` has another index than the conditions. Reindex it, or pass its values."
        )
    if (faulty := np.flatnonzero(~(np.isfinite(given) & (given >= 0)))).size:
        raise InputError(
            f"The weight of row {faulty[0]} (counting from 0) is {given[faulty[0]]}. Each must be "
            "finite and not negative."
        )
    if not given.any():
        raise InputError("All weights are 0. Give each row its hours or its probability.")
    return given / given.sum()


def _split(
    model: Surrogate, conditions: pd.DataFrame, values: Floats, weight: Floats, availability: float
) -> tuple[Integers, Floats, Integers]:
    """Record, weight and part of each row. An unavailable turbine idles in operating weather."""
    part = np.zeros(len(conditions), dtype=np.int64)
    idling = rows_by_state(conditions, "the conditions").get(IDLING)
    if idling is not None:
        part[idling] = PARTS.index("unavailable")
        if model.wind_speed and OPERATING in model.states:
            own = pd.DataFrame(values[idling], columns=model.features)
            lower, upper = model.spaces[OPERATING].bounds(own)
            facts, speed = model.metadata.get("turbine", {}), own[model.wind_speed]
            below = speed < facts.get("cut_in", lower[model.wind_speed])
            above = speed > facts.get("cut_out", upper[model.wind_speed])
            part[idling[below]] = PARTS.index("below_cut_in")
            part[idling[above]] = PARTS.index("above_cut_out")
    record = np.arange(len(conditions))
    if availability == 1:
        return record, weight, part
    stopped = np.flatnonzero(part == 0)
    return (
        np.concatenate([record, stopped]),
        np.concatenate(
            [np.where(part == 0, availability, 1.0) * weight, (1 - availability) * weight[stopped]]
        ),
        np.concatenate([part, np.full(stopped.size, PARTS.index("unavailable"))]),
    )
