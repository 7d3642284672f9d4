"""The shape of the scatter, from standardised held-out residuals.

Shutdowns widen the scatter downwards only. A Gaussian of that width would reach as far upwards,
and its tail would govern a high moment. So runs are sorted by the width of their scatter into
bands, and each band has its own small mixture, of mean square 1.
"""

import warnings

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.surrogates.method import Fitted
from siteloads.surrogates.mixture import Mixture

# The widest runs matter most, so their band is the smallest. Each next band is twice as large.
FIRST_BAND = 75
COMPONENTS = 3
LARGEST_SCORE, LEAST_VARIANCE = 5.0, 0.03


def fit_shape(stddevs: Floats, scores: Floats, centred: bool = True) -> Fitted:
    """Nothing is stored, and the shape is Gaussian, unless some band shows that it is not.

    Unless it is `centred`, a band keeps the part of its mean score that chance does not explain.
    """
    order = np.argsort(-stddevs, kind="stable")
    ends = FIRST_BAND * (2 ** np.arange(1, 30) - 1)
    bands = np.split(order, ends[2 * ends <= len(order)])[::-1]
    shapes = [_mixture(np.clip(scores[band], -LARGEST_SCORE, LARGEST_SCORE)) for band in bands]
    for band, shape in zip(bands, shapes, strict=True) if not centred else ():
        mean = np.clip(scores[band].mean(), -0.9, 0.9)
        bias = mean * max(1 - 4 / (len(band) * mean**2 + 1e-12), 0)
        shape[1:] *= np.sqrt(1 - bias**2)
        shape[1] += bias
    if all(shape.shape[1] == 1 and shape[1, 0] == 0 for shape in shapes):
        return Fitted()
    padded = np.tile(np.array([0.0, 0.0, 1.0])[:, None], (len(bands), 1, COMPONENTS))
    for own, shape in zip(padded, shapes, strict=True):
        own[:, : shape.shape[1]] = shape
    widths = np.array([np.median(stddevs[band]) for band in bands])
    return Fitted({"widths": widths, "shapes": padded})


def shaped(fitted: Fitted, means: Floats, stddevs: Floats, power: int) -> Mixture:
    """The shape about these means and at these widths, blended from the two nearest bands."""
    if not fitted.arrays:
        return Mixture.normal(means, stddevs, power)
    widths, shapes = fitted.arrays["widths"], fitted.arrays["shapes"]
    place = np.interp(stddevs, widths, np.arange(len(widths)))
    below, above = np.floor(place).astype(int), np.ceil(place).astype(int)
    weights, offsets, spreads = np.concatenate([shapes[below], shapes[above]], 2).transpose(1, 2, 0)
    blend = np.repeat([1 - (place - below), place - below], COMPONENTS, axis=0)
    return Mixture(weights * blend, means + stddevs * offsets, stddevs * spreads, power)


def _mixture(scores: Floats) -> Floats:
    """Weights, means and standard deviations, shape (3, components), by the lowest BIC."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import GaussianMixture

    if len(np.unique(scores)) < FIRST_BAND / 2 or scores.std() < 0.1:
        return np.array([[1.0], [0.0], [1.0]])
    column = ((scores - scores.mean()) / scores.std())[:, None]

    def fitted(count: int) -> GaussianMixture:
        return GaussianMixture(
            count,
            covariance_type="diag",
            reg_covar=LEAST_VARIANCE,
            init_params="random_from_data",
            weights_init=np.full(count, 1 / count),
            means_init=np.quantile(column, np.linspace(0.1, 0.9, count), axis=0),
            precisions_init=np.ones((count, 1)),
            tol=1e-4,
            max_iter=60,
            random_state=0,
        ).fit(column)

    with warnings.catch_warnings():
        # A fit that stops short is judged by its BIC like any other.
        warnings.simplefilter("ignore", ConvergenceWarning)
        best = min(map(fitted, range(1, COMPONENTS + 1)), key=lambda one: one.bic(column))
    weights, variances = best.weights_, best.covariances_[:, 0]
    means = best.means_[:, 0] - weights @ best.means_[:, 0]
    scale = np.sqrt(weights @ (variances + means**2))
    return np.array([weights, means / scale, np.sqrt(variances) / scale])
