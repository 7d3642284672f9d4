"""A surrogate without its training rows, to give to somebody who is not to have the runs.

The lifetime interval needs to know where the runs lie, and how the surrogate misses them. So the
conditions are divided into cells of at least `CELL`. Each cell's runs are replaced by as many
synthetic rows, drawn about the cell's centre with its spread, that all miss by the cell's mean.
Such rows lie more evenly than the runs and err more smoothly, which would narrow the interval. So
it is widened by what that comes to at a few trial sites.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError, listing
from siteloads.core.findings import Findings
from siteloads.core.tables import condition_groups, rows_by_state
from siteloads.lifetime.surrogate_error import deviation
from siteloads.surrogates.model import Summary, Surrogate
from siteloads.surrogates.registry import WITHOUT_ROWS

CELL = 5
TRIAL_SITES, TRIAL_POINTS = 6, 256


def without_runs(model: Surrogate) -> Surrogate:
    """It predicts exactly as the model does, and its intervals are nearly the same."""
    if model.summary:
        return model
    if needy := sorted(_methods(model) - set(WITHOUT_ROWS)):
        raise InputError(
            f"The method {listing(needy)} predicts from its training rows, so it cannot be shared "
            f"without them. Fit the surrogate with one of {listing(WITHOUT_ROWS)}."
        )
    rows = [
        _stand_ins(model, state, model.training.iloc[own])
        for state, own in rows_by_state(model.training, "the training rows").items()
    ]
    ranges = {state: [x.lowest.tolist(), x.highest.tolist()] for state, x in model.layouts.items()}
    names = {*model.training.get("case_id", ()), *model.metadata.get("exclude", ())}
    metadata = {key: one for key, one in model.metadata.items() if key != "exclude"}
    shared = replace(
        model,
        training=model.training[model.features + model.targets].iloc[:0],
        summary=Summary(pd.concat(rows, ignore_index=True), ranges, {}),
        metadata=metadata | _without_names(Findings.of(metadata), names).as_attrs(),
    )
    assert shared.summary
    widening = {state: _widening(model, shared, state) for state in model.states}
    return replace(shared, summary=shared.summary._replace(widening=widening))


def _widening(model: Surrogate, shared: Surrogate, state: str) -> dict[str, float]:
    """The RMS of the whole model's error term over the other's, and at least 1.

    Each trial site fills half of every feature's range.
    """
    space, generator, sites = model.spaces[state], np.random.default_rng(model.seed), []
    corners = np.tile(np.linspace(0, 0.5, TRIAL_SITES)[:, None], len(space.names))
    for corner in generator.permuted(corners, axis=0):
        unit = corner + 0.5 * generator.random((TRIAL_POINTS, len(corner)))
        sites.append(space.from_unit(unit).assign(state=state))
    factors = {}
    for target in (name for name in model.targets if name not in model.signed):
        m = model.exponents.get(target, 1.0)
        whole, part = np.array(
            [[deviation(one, target, m, x) for x in sites] for one in (model, shared)]
        )
        factors[target] = max(float(np.sqrt(np.mean((whole / part) ** 2))), 1.0)
    return factors


def _methods(model: Surrogate) -> set[str]:
    if model.method != "auto":
        return {model.method}
    chosen = (fitted.parts.get("difference", fitted) for fitted in model.fitted.values())
    return {name for fitted in chosen for name in fitted.parts}


def _stand_ins(model: Surrogate, state: str, runs: pd.DataFrame) -> pd.DataFrame:
    space, generator = model.spaces[state], np.random.default_rng(model.seed)
    groups = condition_groups(runs, model.features)
    unit = space.to_unit(runs.iloc[np.unique(groups, return_index=True)[1]])
    cell, drawn = np.empty(len(unit), dtype=np.int64), np.empty_like(unit)
    for number, own in enumerate(_cells(unit, np.arange(len(unit)))):
        # A Latin hypercube with the cell's mean and standard deviation.
        levels = np.tile(np.arange(len(own))[:, None], unit.shape[1])
        levels = generator.permuted((levels - levels.mean()) / levels.std(), axis=0)
        cell[own], drawn[own] = number, unit[own].mean(axis=0) + unit[own].std(axis=0) * levels
    order = np.lexsort((drawn[groups, 0], cell[groups]))  # the table's own order is not kept
    rows = space.from_unit(drawn.clip(0, 1)[groups[order]])[model.features].assign(state=state)

    orders = {name: model.exponents.get(name, 1.0) for name in model.targets}
    real = model.moments(runs, {name: [m, 2 * m] for name, m in orders.items()})
    made = model.moments(rows, {name: [m] for name, m in orders.items()})
    loads = {}
    for name, m in orders.items():
        first, second = np.maximum(real[name], 1e-150)
        ratio = np.maximum(runs[name].to_numpy(), 0) ** m / first
        precision = 1 / np.maximum(second / first / first - 1, 1e-10)
        mean = np.bincount(cell[groups], precision * ratio) / np.bincount(cell[groups], precision)
        loads[name] = (made[name][0] * mean[cell[groups[order]]]) ** (1 / m)
    return rows.assign(**loads)


def _cells(unit: Floats, rows: Integers) -> Iterator[Integers]:
    """Halve the rows along their widest feature, while each half has `CELL` of them."""
    if len(rows) < 2 * CELL:
        yield rows
        return
    order = np.argsort(unit[rows, unit[rows].std(axis=0).argmax()], kind="stable")
    for half in np.array_split(rows[order], 2):
        yield from _cells(unit, half)


def _without_names(findings: Findings, names: set[str]) -> Findings:
    """Each text up to its first sentence that names a case or a file."""

    def general(text: str) -> str:
        kept = []
        for sentence in re.split(r"(?<=\.) ", text):
            words = {word.strip(".,:;'\"()") for word in sentence.split()}
            named = any(word in names and not word.isdigit() for word in words)
            if named or re.search(r"\w: |\w\.[A-Za-z$]", sentence):
                break
            kept.append(sentence)
        return " ".join(kept)

    notes, warnings = (list(map(general, texts)) for texts in (findings.notes, findings.warnings))
    withheld = "A finding about the campaign is withheld, since it may name its runs or files."
    return Findings([x or withheld for x in notes], [x or withheld for x in warnings])
