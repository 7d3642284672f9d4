"""`nearest`: the mean load of the nearest runs in the unit cube (Dimitrov et al. 2018, Eq. 9)."""

from collections.abc import Sequence

import numpy as np
from pydantic import PositiveInt

from siteloads.core.arrays import Floats, Integers
from siteloads.core.schema import Schema
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet, part_of
from siteloads.surrogates.methods import pce
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.scatter import NOTE, fit_spread, spread_about

FOLDS = 10
MOST_NEIGHBOURS = 48
SMALLEST_INDEX = 1e-3


class Options(Schema):
    """The mean of the nearest runs, as a baseline."""

    neighbours: PositiveInt | None = None
    """Their number; by default cross-validated. Dimitrov et al. 2018 has one."""
    weighted: bool = True
    """Whether a feature's share of the squared distance follows its total Sobol index."""


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    weights = np.ones((len(data.targets), len(data.inputs.layout.features)))
    if options.weighted:
        degree = 3 if weights.shape[1] <= 12 else 1
        expansions = pce.expansions(data, pce.Options(degree=degree), part_of(progress, 0, 0.5))
        weights = np.sqrt([one.total_indices() + SMALLEST_INDEX for one in expansions])
    # Seeds of one condition are one neighbour, with their mean load.
    _, first, of_row = np.unique(data.groups, return_index=True, return_inverse=True)
    fold_of_row = data.folds(FOLDS)
    fold_of_condition = fold_of_row[first]
    most = min(
        options.neighbours or MOST_NEIGHBOURS, len(first) - np.bincount(fold_of_condition).max()
    )

    parts, chosen = {}, []
    for target, loads in enumerate(data.loads.T):
        points = _points(data.inputs, weights[target])
        means = np.bincount(of_row, loads) / np.bincount(of_row)
        held_out = np.empty((len(data), most))
        for fold in np.unique(fold_of_row):
            rows, known = fold_of_row == fold, fold_of_condition != fold
            nearest = means[known][_neighbours(points[first][known], points[rows], most)]
            held_out[rows] = np.cumsum(nearest, axis=1) / np.arange(1, most + 1)
        errors = np.mean((loads[:, None] - held_out) ** 2, axis=0)
        count = int(most if options.neighbours else errors.argmin() + 1)
        parts[str(target)] = Fitted(
            {"points": points[first], "loads": means, "weights": weights[target]},
            {"neighbours": count},
            {"spread": fit_spread(data, target, held_out[:, count - 1])},
        )
        chosen.append(f"{data.targets[target].name} {count}")
        part_of(progress, 0.5, 1)((target + 1) / len(data.targets))
    return Fitted(parts=parts, notes=[NOTE.format("nearest"), f"Neighbours: {', '.join(chosen)}."])


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    mixtures = []
    for own in (fitted.parts[str(target)] for target in targets):
        points = _points(inputs, own.arrays["weights"])
        nearest = _neighbours(own.arrays["points"], points, own.settings["neighbours"])
        mean = own.arrays["loads"][nearest].mean(axis=1)
        mixtures.append(spread_about(own.parts["spread"], inputs, mean))
    return mixtures


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    return predict(fitted, inputs, [target])


def _points(inputs: Inputs, weights: Floats) -> Floats:
    """Weighted coordinates. A periodic feature lies on a circle, with its trained arc 1 long."""
    layout, columns = inputs.layout, []
    for position, name in enumerate(layout.features):
        if name in layout.periods:
            turn = 2 * np.pi / layout.periods[name]
            arc = min(turn * (layout.highest[position] - layout.lowest[position]), 2 * np.pi)
            radius, angle = weights[position] / (arc or 1.0), turn * inputs.raw[:, position]
            columns += [radius * np.cos(angle), radius * np.sin(angle)]
        else:
            columns.append(weights[position] * inputs.unit[:, position])
    return np.column_stack(columns)


def _neighbours(known: Floats, points: Floats, count: int) -> Integers:
    """Rows of `known`, nearest first, shape (points, count)."""
    from scipy.spatial import KDTree

    return KDTree(known).query(points, np.arange(1, count + 1))[1]
