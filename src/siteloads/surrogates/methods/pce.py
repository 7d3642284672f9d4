"""`pce`: sparse polynomial chaos in the unit cube (Dimitrov et al. 2018, Sect. 4.3, Appendix A)."""

import math
import warnings
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from pydantic import Field, PositiveInt

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError
from siteloads.core.schema import Schema
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.legendre import basis, circles, total_degree_terms
from siteloads.surrogates.parts.scatter import NOTE, fit_spread, jackknife, spread_about

FOLDS = 5
HIGHEST_DEGREE = 16
# Degrees are tried up to this many terms, and this many for each condition.
TERMS_TRIED, TERMS_PER_CONDITION = 2000, 5
MOST_TERMS = 6000
# LASSO's penalties, as shares of the smallest one that removes every term.
PENALTIES = np.geomspace(1, 1e-7, 43)


class Options(Schema):
    """Sparse polynomial chaos, for a quick fit to a large, smooth table.

    It has Legendre polynomials in the unit-cube coordinates of the variable space, and Fourier
    terms for an angle that spans a whole turn. LASSO chooses the terms, with a cross-validated
    penalty. Degrees are tried up to 2,000 terms. Outside the bounds only the linear factors go on.
    """

    degree: PositiveInt | None = Field(default=None, le=30)
    """The total degree; by default cross-validated. Dimitrov et al. 2018 has 6."""
    variance: float = Field(default=0.9999, gt=0, le=1)
    """The share of the expansion's variance that the kept terms hold. That paper has 0.995."""


class Expansion(NamedTuple):
    """`coefficients` has shape (terms, 1 + folds): the fit, and then plausible versions of it."""

    terms: Integers
    coefficients: Floats
    held_out: Floats

    def total_indices(self) -> Floats:
        """Each feature's total Sobol index, for coordinates that are uniform on the cube."""
        variances = self.coefficients[1:, 0] ** 2
        return variances @ (self.terms[1:] > 0) / max(variances.sum(), np.finfo(float).tiny)


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    parts, sizes = {}, []
    for target, found in enumerate(expansions(data, options, progress)):
        parts[str(target)] = Fitted(
            {"terms": found.terms, "coefficients": found.coefficients},
            parts={"spread": fit_spread(data, target, found.held_out)},
        )
        degree = found.terms.sum(axis=1).max()
        sizes.append(f"{data.targets[target].name} {len(found.terms)} up to degree {degree}")
    return Fitted(parts=parts, notes=[NOTE.format("pce"), f"Terms kept: {', '.join(sizes)}."])


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    return [_versions(fitted, inputs, target, slice(1))[0] for target in targets]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    return _versions(fitted, inputs, target, slice(1, None))


def expansions(data: TrainingSet, options: Options, progress: Progress) -> list[Expansion]:
    """For each target, LASSO (Eq. 17) at the best degree and penalty, and variance truncation."""
    dimensions = len(data.inputs.layout.features)
    degrees = _degrees(options, dimensions, len(np.unique(data.groups)))
    terms = total_degree_terms(dimensions, degrees[-1])
    problem = _Lasso(basis(data.inputs.unit, terms[1:], circles(data.inputs)), data.folds(FOLDS))
    found = []
    for target, loads in enumerate(data.loads.T):
        centre, scale = loads.mean(), loads.std() or 1.0
        y = (loads - centre) / scale
        trials: list[_Trial] = []
        for degree in degrees:
            trials.append(problem.validate(y, math.comb(dimensions + degree, degree) - 1))
            best = min(trials, key=lambda trial: trial.error)
            if len(trials) > 2 and best.error > 0.99 * min(one.error for one in trials[:-2]):
                break
        whole = problem.solve(y, best)
        kept = _largest(whole, options.variance)
        # A fold keeps its own terms: those of the whole fit were chosen with its rows in view.
        own = np.zeros_like(best.by_fold)
        for fold, coefficients in enumerate(best.by_fold.T):
            largest = _largest(coefficients, options.variance)
            own[largest, fold] = coefficients[largest]
        slopes = scale * jackknife(whole[kept], best.by_fold[kept])
        found.append(
            Expansion(
                terms[np.r_[0, kept + 1]],
                np.vstack([centre - problem.offsets[kept] @ slopes, slopes]),
                centre + scale * problem.held_out(own),
            )
        )
        progress((target + 1) / len(data.targets))
    return found


class _Trial(NamedTuple):
    error: float
    penalties: Floats
    by_fold: Floats


class _Lasso:
    """LASSO on leading columns. All degrees and targets share the Gram matrices."""

    def __init__(self, columns: Floats, fold_of_row: Integers) -> None:
        self.offsets = columns.mean(axis=0)
        self._rows = [np.flatnonzero(fold_of_row == fold) for fold in np.unique(fold_of_row)]
        self._columns = [columns[rows] - self.offsets for rows in self._rows]
        self._without = [own.T @ own for own in self._columns]
        self._gram = reduce(np.add, self._without)
        for own in self._without:
            np.subtract(self._gram, own, out=own)

    def validate(self, y: Floats, count: int) -> _Trial:
        """Lower the penalty until the held-out error stops falling."""
        products = self._products(y, count)
        total = products.sum(axis=0)
        grams = [np.ascontiguousarray(own[:count, :count]) for own in self._without]
        penalties = PENALTIES * max(np.abs(total).max() / len(y), 1e-12)
        by_fold, error, best = np.zeros((count, len(grams))), 1.0, None
        for step, penalty in enumerate(penalties):
            by_fold = np.column_stack(
                [
                    _descend(own, total - product, np.delete(y, rows), penalty, start, error)
                    for own, product, rows, start in zip(
                        grams, products, self._rows, by_fold.T, strict=True
                    )
                ]
            )
            error = float(np.mean((y - self.held_out(by_fold)) ** 2))
            if best is None or error < 0.999 * best.error:
                best = _Trial(error, penalties[: step + 1], by_fold)
            elif step > len(best.penalties) + 1:
                break
        assert best is not None
        return best

    def solve(self, y: Floats, trial: _Trial) -> Floats:
        count = len(trial.by_fold)
        gram = np.ascontiguousarray(self._gram[:count, :count])
        product = self._products(y, count).sum(axis=0)
        return _descend(
            gram, product, y, trial.penalties[-1], trial.by_fold.mean(axis=1), trial.error
        )

    def held_out(self, by_fold: Floats) -> Floats:
        predicted = np.empty(sum(map(len, self._rows)))
        for rows, columns, coefficients in zip(self._rows, self._columns, by_fold.T, strict=True):
            predicted[rows] = columns[:, : len(coefficients)] @ coefficients
        return predicted

    def _products(self, y: Floats, count: int) -> Floats:
        pairs = zip(self._rows, self._columns, strict=True)
        return np.array([y[rows] @ columns[:, :count] for rows, columns in pairs])


def _descend(
    gram: Floats, product: Floats, y: Floats, penalty: float, start: Floats, error: float
) -> Floats:
    """Coordinate descent from `start`, to a duality gap far below the mean squared `error`."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import lasso_path

    shape_only = np.broadcast_to(0.0, (len(y), len(start)))
    with warnings.catch_warnings():
        # A descent that stops short is judged by its held-out error like any other.
        warnings.simplefilter("ignore", ConvergenceWarning)
        path = lasso_path(
            shape_only,
            y,
            alphas=[penalty],
            precompute=gram,
            Xy=product,
            coef_init=start.copy(),
            copy_X=False,
            check_input=False,
            max_iter=200,
            tol=1e-3 * error,
        )
    return path[1][:, 0]


def _degrees(options: Options, dimensions: int, conditions: int) -> list[int]:
    if options.degree is None:
        most = min(TERMS_TRIED, TERMS_PER_CONDITION * conditions)
        higher = range(2, HIGHEST_DEGREE + 1)
        return [1, *(n for n in higher if math.comb(dimensions + n, n) <= most)]
    if (count := math.comb(dimensions + options.degree, dimensions)) > MOST_TERMS:
        raise InputError(
            f"An expansion of degree {options.degree} in {dimensions} features has {count:,} "
            f"terms, and at most {MOST_TERMS:,} are fitted. Lower the option `degree`."
        )
    return [options.degree]


def _largest(coefficients: Floats, share: float) -> Integers:
    """The positions of the fewest terms that hold this share of the variance, in order."""
    order = np.argsort(-(coefficients**2), kind="stable")[: np.count_nonzero(coefficients)]
    variance = np.cumsum(coefficients[order] ** 2)
    return np.sort(order[: np.searchsorted(variance, share * variance.max(initial=0)) + 1])


def _versions(fitted: Fitted, inputs: Inputs, target: int, which: slice) -> list[Mixture]:
    own = fitted.parts[str(target)]
    columns = basis(inputs.unit, own.arrays["terms"], circles(inputs))
    means = columns @ own.arrays["coefficients"][:, which]
    return [spread_about(own.parts["spread"], inputs, mean) for mean in means.T]
