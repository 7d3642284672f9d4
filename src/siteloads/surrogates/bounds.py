"""The variable space of a load table: estimated from its rows, or cut from the one given."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError
from siteloads.core.expressions import names_in
from siteloads.core.space import Variable, VariableSpace

ROWS_PER_SEGMENT = 40
MOST_SEGMENTS = 16


def estimate_variables(
    rows: pd.DataFrame, wind_speed: str | None, periods: Mapping[str, float]
) -> dict[str, Variable]:
    """Bounds that hold every row: broken lines over wind speed, where that narrows them.

    A plain box would admit the turbulence of a light wind at cut-out.
    """
    rows = rows.drop_duplicates()
    variables = {}
    for name in sorted(rows.columns, key=lambda name: name != wind_speed):
        values = rows[name].to_numpy(dtype=float)
        if name in periods:
            variables[name] = _arc(values, periods[name])
        elif wind_speed is None or name == wind_speed or not wind_speed.isidentifier():
            variables[name] = Variable(min=values.min(), max=values.max())
        else:
            variables[name] = _band(rows[wind_speed].to_numpy(dtype=float), values, wind_speed)
    return variables


def detect_wind_speed(rows: pd.DataFrame, periods: Mapping[str, float]) -> str | None:
    """The feature that narrows the ranges of the others most, if any does so beyond chance."""
    rows = rows.drop(columns=list(periods)).drop_duplicates()
    values = rows.to_numpy(dtype=float)
    varies = np.ptp(values, axis=0) > 0
    bins = int(np.clip(len(rows) // 20, 2, MOST_SEGMENTS))

    def log_ranges(order: np.ndarray) -> Floats:
        ranges = [np.ptp(values[some], axis=0) for some in np.array_split(order, bins)]
        return np.log(np.maximum(np.mean(ranges, axis=0), np.finfo(float).tiny))

    if len(rows) < 2 * bins or varies.sum() < 2:
        return None
    generator = np.random.default_rng(0)
    by_chance = np.array([log_ranges(generator.permutation(len(rows))) for _ in range(30)])
    threshold = by_chance.mean(axis=0) - 3 * by_chance.std(axis=0) - 0.02
    scores = np.zeros(len(varies))
    for position in np.flatnonzero(varies):
        narrowing = threshold - log_ranges(np.argsort(values[:, position], kind="stable"))
        scores[position] = np.sqrt(np.delete(narrowing, position).clip(0)).sum()
    return str(rows.columns[scores.argmax()]) if scores.max() > 0 else None


def variables_of_features(space: VariableSpace, features: Sequence[str]) -> VariableSpace:
    """The space without its variables that are no features."""
    kept = {name: variable for name, variable in space.variables.items() if name in features}
    if not kept:
        raise InputError(
            f"The variable space bounds {', '.join(space.names)}, and none of these is a feature. "
            "Give its variables the names of the table's columns."
        )
    for name, variable in kept.items():
        waiting = list(names_in(variable.min) | names_in(variable.max))
        while waiting:
            read = waiting.pop()
            if read in space.definitions:
                waiting.extend(names_in(space.definitions[read]))
            elif read not in kept:
                raise InputError(
                    f"The bounds of {name!r} depend on {read!r}, which is not a feature. "
                    "Add it to the features, or leave the variable space out."
                )
    return VariableSpace(variables=kept, definitions=space.definitions)


def _arc(angles: Floats, period: float) -> Variable:
    """The whole circle, unless the rows leave a gap that chance does not explain."""
    turned = np.unique((angles + period / 2) % period - period / 2)
    gaps = np.diff(turned, append=turned[0] + period)
    # Of n uniform angles, the widest gap passes (log n + 5) / n of the circle once in 150 times.
    by_chance = min((np.log(len(turned)) + 5) / len(turned), 0.3)
    if gaps.max() < by_chance * period:
        return Variable(min=-period / 2, max=period / 2, period=period)
    start = turned[(gaps.argmax() + 1) % len(turned)]
    return Variable(min=start, max=start + period - gaps.max(), period=period)


def _band(wind: Floats, values: Floats, wind_speed: str) -> Variable:
    segments = int(np.clip(len(wind) // ROWS_PER_SEGMENT, 1, MOST_SEGMENTS))
    knots = np.unique(np.quantile(wind, np.linspace(0, 1, segments + 1), method="nearest"))
    low, high = float(values.min()), float(values.max())
    if len(knots) < 2 or low == high:
        return Variable(min=low, max=high)
    shares = (values - low) / (high - low)
    upper, lower = _ceiling(wind, shares, knots), 1 - _ceiling(wind, 1 - shares, knots)
    # Each knot rests on about one row, so new rows pass a line about knots / rows of the time.
    margin = 2 * len(knots) / len(wind)
    slack = margin * np.maximum(upper - lower, 0) + 1e-6

    def formula(line: Floats, edge: float) -> float | str:
        limit, nearer = (high, "min") if edge else (low, "max")
        if np.mean(np.abs(np.clip(line, 0, 1) - edge)) < margin:
            return limit
        heights = (low + line * (high - low)).tolist()
        return f"{nearer}({limit}, interp({wind_speed}, {knots.tolist()}, {heights}))"

    lines = np.minimum(lower, upper) - slack, np.maximum(lower, upper) + slack
    return Variable(min=formula(lines[0], 0), max=formula(lines[1], 1))


def _ceiling(wind: Floats, shares: Floats, knots: Floats) -> Floats:
    """Heights at the knots of the broken line that is lowest on average, and above every row."""
    from scipy.optimize import linprog

    hats = np.column_stack([np.interp(wind, knots, unit) for unit in np.eye(len(knots))])
    # Only a row that tops all before it or all after it in its segment can touch the line.
    order = np.argsort(wind)
    ordered, segment = pd.Series(shares[order]), np.searchsorted(knots, wind[order])
    rising = ordered.groupby(segment).cummax() == ordered
    falling = ordered[::-1].groupby(segment[::-1]).cummax()[::-1] == ordered
    touching = order[(rising | falling).to_numpy()]
    # A knot may pass the highest row, or else a steep envelope would lift the next knot too.
    return linprog(hats.sum(axis=0), -hats[touching], -shares[touching], bounds=(0, 2)).x
