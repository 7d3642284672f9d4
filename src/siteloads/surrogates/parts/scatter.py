"""Scatter from held-out residuals, for methods that learn only a mean.

The logarithm of the variance is a smooth function of the inputs and of the predicted mean. Its
penalty is chosen by leaving runs out, so few or even residuals give a nearly constant scatter.

Such a scatter includes the model's own error, so `model_error=True` adds nothing to it. It is wider
than that between seeds: slightly for `gp`, and most for `nearest`. It is left so because a fitted
mean is smoother than the truth, and the residuals restore the damage of what it misses.
"""

import numpy as np

from siteloads.core.arrays import Floats, Integers
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, TrainingSet
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.legendre import basis, circles
from siteloads.surrogates.parts.shapes import fit_shape, shaped

DEGREE, CROSS_DEGREE = 10, 4
PENALTIES = 10.0 ** np.arange(4, -1.1, -0.5)
# With fewer residuals for each degree of freedom, the estimate of leaving one out fails, and a fit
# that follows every residual can win.
ROWS_PER_FREEDOM = 12
# A residual counts as at most five standard deviations, so one wild run cannot widen all others.
LARGEST_SQUARE = 25.0
NOTE = (
    "The method {} learns only a mean. Its scatter comes from its held-out residuals, so it "
    "includes the model's own error."
)


def fit_scatter(
    inputs: Inputs, centre: Floats, residuals: Floats, varying: bool = True, widen: bool = False
) -> Fitted:
    """Maximise the Gaussian likelihood of residuals about `centre`, by penalised Fisher scoring.

    The fit follows its own residuals, so new ones are larger beside it. `widen` allows for that.
    """
    squares = residuals**2 + (1e-7 * np.abs(centre).max()) ** 2 + 1e-150
    level = float(np.log(squares.mean()))
    if not varying:
        return Fitted(settings={"level": level})
    terms = _terms(inputs)
    ranks = np.quantile(centre, np.linspace(0, 1, 17))
    smoothness = terms.sum(axis=1) ** -1.25
    columns = _columns(inputs, centre, ranks, terms) * smoothness
    offsets = columns.mean(axis=0)
    left, singular, right = np.linalg.svd(columns - offsets, full_matrices=False)

    weights, best = np.zeros(len(singular)), None
    for penalty in PENALTIES:
        freedom = np.sum(singular**2 / (singular**2 + penalty))
        if best is not None and freedom * ROWS_PER_FREEDOM > len(centre):
            break
        for _ in range(25):
            log_variance = level + left @ (singular * weights)
            excess = np.minimum(squares * np.exp(-log_variance), LARGEST_SQUARE) - 1
            step = (singular * (left.T @ excess) - penalty * weights) / (singular**2 + penalty)
            largest = np.abs(excess.mean() + left @ (singular * step)).max()
            weights = weights + step / max(largest, 1.0)
            level += float(excess.mean() / max(largest, 1.0))
            if largest < 0.01:
                break
        leverage = np.minimum(left**2 @ (singular**2 / (singular**2 + penalty)), 0.9)
        without = log_variance - np.minimum(leverage / (1 - leverage) * excess, 5.0)
        score = np.mean(without + _bounded(squares * np.exp(-without)))
        if best is None or score < best[0]:
            more = widen * np.log(np.minimum(squares * np.exp(-without), LARGEST_SQUARE).mean())
            best = score, level + more, smoothness * (right.T @ weights), log_variance + more
    assert best is not None
    _, level, coefficients, log_variance = best
    # Trends add up in a corner that few runs reach, and one such row would govern a 10th moment.
    widest = np.argsort(log_variance)[-max(len(centre) // 100, min(len(centre) // 3, 20)) :]
    highest = min(np.log(squares[widest].mean()), log_variance.max())
    settings = {
        "level": level - float((offsets / smoothness) @ coefficients),
        "limits": [float(log_variance.min()), float(max(highest, log_variance[widest[0]]))],
    }
    return Fitted({"terms": terms, "ranks": ranks, "coefficients": coefficients}, settings)


def scatter_at(fitted: Fitted, inputs: Inputs, centre: Floats) -> Floats:
    """The standard deviation in each row. It keeps to the range found on the training rows."""
    arrays, level = fitted.arrays, fitted.settings["level"]
    if not arrays:
        return np.full(len(centre), np.exp(level / 2))
    columns = _columns(inputs, centre, arrays["ranks"], arrays["terms"])
    log_variance = level + columns @ arrays["coefficients"]
    return np.exp(np.clip(log_variance, *fitted.settings["limits"]) / 2)


def fit_spread(data: TrainingSet, target: int, held_out: Floats) -> Fitted:
    """What `spread_about` needs, from predictions of rows that the model had not seen."""
    loads = data.loads[:, target]
    floor = None if data.targets[target].signed else float(loads.min() / 2 + 1e-9 * loads.max())
    centre = held_out if floor is None else np.maximum(held_out, floor)
    scatter = fit_scatter(data.inputs, centre, loads - centre, widen=True)
    means, stddevs = _latent(scatter, floor, data.inputs, centre)
    scores = ((loads if floor is None else np.sqrt(loads)) - means) / stddevs
    return Fitted({}, {"floor": floor}, {"scatter": scatter, "shape": fit_shape(stddevs, scores)})


def spread_about(fitted: Fitted, inputs: Inputs, mean: Floats) -> Mixture:
    """A distribution with this mean, and the residuals' scatter."""
    floor = fitted.settings["floor"]
    means, stddevs = _latent(fitted.parts["scatter"], floor, inputs, mean)
    return shaped(fitted.parts["shape"], means, stddevs, power=1 if floor is None else 2)


def jackknife(whole: Floats, by_fold: Floats) -> Floats:
    """Coefficients and then plausible versions of them, shape (terms, 1 + folds).

    Fits that each leave out one of k folds differ √(k - 1) times less than independent ones.
    """
    apart = (by_fold - by_fold.mean(axis=1, keepdims=True)) * np.sqrt(by_fold.shape[1] - 1)
    return whole[:, None] + np.column_stack([np.zeros(len(whole)), apart])


def _latent(
    scatter: Fitted, floor: float | None, inputs: Inputs, mean: Floats
) -> tuple[Floats, Floats]:
    """The mean μ and standard deviation s of a signed load, or of the root of any other.

    The square of a Gaussian has the mean μ² + s² and the variance 4μ²s² + 2s⁴. That mean is at
    least the `floor`, and its standard deviation at most the mean.
    """
    if floor is None:
        return mean, scatter_at(scatter, inputs, mean)
    mean = np.maximum(mean, floor)
    half_variance = np.minimum(scatter_at(scatter, inputs, mean), mean) ** 2 / 2
    square = np.sqrt(mean**2 - half_variance)
    return np.sqrt(square), np.sqrt(half_variance / (mean + square))


def _bounded(ratio: Floats) -> Floats:
    """The loss whose slope in the log variance is that of the capped squares."""
    capped = np.minimum(ratio, LARGEST_SQUARE)
    return capped * (1 + np.log(ratio / capped))


def _terms(inputs: Inputs) -> Integers:
    """Each coordinate alone, and each with the wind speed. The last is the predicted mean."""
    layout = inputs.layout
    single = np.eye(len(layout.features) + 1, dtype=np.int64)
    terms = [degree * single for degree in range(1, DEGREE + 1)]
    if (wind := layout.wind) is not None:
        others = np.delete(single, wind, axis=0)
        terms += [others + degree * single[wind] for degree in range(1, CROSS_DEGREE + 1)]
    return np.concatenate(terms)


def _columns(inputs: Inputs, centre: Floats, ranks: Floats, terms: Integers) -> Floats:
    rank = np.interp(centre, ranks, np.linspace(0, 1, len(ranks)))
    return basis(np.column_stack([np.clip(inputs.unit, 0, 1), rank]), terms, circles(inputs))
