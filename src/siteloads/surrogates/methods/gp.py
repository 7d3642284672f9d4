"""`gp`: a Gaussian process whose noise varies with the inputs, on the square root of the load."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from siteloads.core.arrays import Flags, Floats
from siteloads.core.limits import TURBULENCE
from siteloads.core.schema import Schema
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.kernels import Kernel
from siteloads.surrogates.parts.likelihood import Likelihood, Parameters, Prior
from siteloads.surrogates.parts.process import (
    ONE_BLOCK,
    USUAL_NOISE,
    Regression,
    likelihood_blocks,
    posterior,
)
from siteloads.surrogates.parts.scatter import fit_scatter, scatter_at
from siteloads.surrogates.parts.shapes import fit_shape, shaped

WARP_PRIOR = 0.3
FEW_ROWS, FOLDS = 100, 8
NOTE = (
    "The scatter of the method gp comes from its held-out residuals, so it includes the "
    "model's own error."
)


class Options(Schema):
    """A Gaussian process, for up to a few hundred runs.

    It learns the square root of the load with two Matérn 5/2 kernels: a smooth one, and a smaller
    one for the controller's kinks in wind speed. Each feature has a length scale and a warp in each
    kernel, with priors that keep a fit to 50 runs in bounds. It also sees the wind's standard
    deviation and the size of an angle's sine, which loads follow more simply.

    The scatter comes from held-out residuals. Below 100 rows they are of eight folds, each with a
    kernel of its own. From 100 rows they leave out one run at a time, and their variance is
    multiplied by (n + p) / (n - p), because the kernel's p effective parameters were fitted with
    all n rows in view.

    On a large table the kernels are fitted to blocks of rows. Beyond `centres` conditions every row
    is still fitted, by kernels at that many well-spread ones. The papers use all rows.
    """

    noise: Literal["varying", "constant"] = "varying"
    """Singh et al. 2024 has `constant`. The load itself is then learnt, not its root."""
    kernel: Literal["matern", "squared_exponential"] = "matern"
    """That paper has `squared_exponential`."""
    centres: int = Field(default=1000, ge=10, le=5000)
    """The most rows that carry a kernel. More are more accurate on a large table, and slower."""


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    coordinates = coordinates_of(data.inputs, options.kernel)
    offset, width = coordinates.mean(axis=0), coordinates.std(axis=0)
    width = np.where(width > 1e-9, width, 1.0)
    x = (coordinates - offset) / width
    parts = {}
    for target in range(len(data.targets)):
        parts[str(target)] = _fit_target(data.only([target]), x, options)
        progress((target + 1) / len(data.targets))
    return Fitted({"offset": offset, "width": width}, {"kernel": options.kernel}, parts, [NOTE])


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    return [_versions(fitted, inputs, target, draws=False)[0] for target in targets]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    return _versions(fitted, inputs, target, draws=True)


def _fit_target(data: TrainingSet, x: Floats, options: Options) -> Fitted:
    varying, wind = options.noise == "varying", data.inputs.layout.wind
    power = 2 if varying and not data.targets[0].signed else 1
    latent = data.loads[:, 0] ** (1 / power)
    centre, scale = float(latent.mean()), float(latent.std()) or 1.0
    y, trend = (latent - centre) / scale, np.ones((len(data), 1))

    columns = x if wind is None else np.column_stack([x, x[:, wind] ** 2 - 1])
    columns = columns if varying else x[:, :0]
    prior = Prior(warp=WARP_PRIOR if options.kernel == "matern" else 0.0)
    usual = usual_kernel(options, x.shape[1], wind)
    start = Parameters.about(usual, USUAL_NOISE, columns.shape[1], prior)

    def learn(rows: slice | Flags) -> tuple[Parameters, Regression]:
        blocks = likelihood_blocks(x[rows], wind, data.seed)
        best = Likelihood(x[rows], y[rows], trend[rows], columns[rows], blocks).maximise(start)
        regression = Regression(best.kernel, x[rows], trend[rows], options.centres, data.seed)
        return best, regression.given(best.noise(columns[rows]) ** 2)

    best, regression = learn(slice(None))
    held_out = regression.held_out(y)
    if varying and len(y) > ONE_BLOCK:
        # So many residuals show the noise in more detail than the likelihood's few slopes. The
        # noisiest rows do much of the damage, so they keep the weight of ordinary ones.
        noise = scatter_at(fit_scatter(data.inputs, held_out, y - held_out), data.inputs, held_out)
        held_out = regression.given(np.minimum(noise, np.quantile(noise, 0.7)) ** 2).held_out(y)
    # The kernel's parameters were fitted with every row in view, which flatters a row left out.
    # Fitting p parameters to n rows takes p / n of the variance off their errors, and adds as much
    # to new ones. The rows decide a share of each parameter and its prior the rest, and that share
    # is the expected square of its score, so their sum counts as p.
    decided = np.min([best.scores @ best.scores, np.count_nonzero(best.widths), len(y) / 2])
    errors = np.sqrt((len(y) + decided) / (len(y) - decided)) * (y - held_out)
    if len(y) < FEW_ROWS:
        # So few rows can flatter it by any amount, so each fold gets a kernel of its own.
        folds = data.folds(FOLDS)
        for held in (folds == fold for fold in np.unique(folds)):
            others = learn(~held)[1].fitted(y[~held])
            held_out[held] = posterior(others, x[held], trend[held], draws=False)[0]
        errors = y - held_out
    scatter = fit_scatter(data.inputs, held_out, errors, varying)
    stddevs = scatter_at(scatter, data.inputs, held_out)
    # Noisy rows weigh little in the fit, so the mean is biased among them, and the shape mends it.
    shape = fit_shape(scale * stddevs, errors / stddevs, centred=False) if varying else Fitted()
    return Fitted(
        settings={"centre": centre, "scale": scale, "power": power},
        parts={"process": regression.fitted(y), "scatter": scatter, "shape": shape},
    )


def _versions(fitted: Fitted, inputs: Inputs, target: int, draws: bool) -> list[Mixture]:
    own = fitted.parts[str(target)]
    centre, scale, power = (own.settings[name] for name in ("centre", "scale", "power"))
    scatter, shape = own.parts["scatter"], own.parts["shape"]
    coordinates = coordinates_of(inputs, fitted.settings["kernel"])
    x = (coordinates - fitted.arrays["offset"]) / fitted.arrays["width"]
    return [
        shaped(shape, centre + scale * mean, scale * scatter_at(scatter, inputs, mean), power)
        for mean in posterior(own.parts["process"], x, np.ones((len(x), 1)), draws)
    ]


def usual_kernel(options: Options, dimensions: int, wind: int | None) -> Kernel:
    """A smooth term in all features, and a smaller one for the controller's kinks in wind speed."""
    terms = 2 if options.kernel == "matern" else 1
    scales = np.repeat([[0.2], [0.1 if wind is not None else 0.6]], dimensions, axis=1)
    if wind is not None:
        scales[:, wind] = 0.6, 2.0
    amplitudes = np.array([1.0, 0.3])
    return Kernel(options.kernel, amplitudes[:terms], scales[:terms], 0 * scales[:terms])


def coordinates_of(inputs: Inputs, kernel: str) -> Floats:
    """The scaled features. For the Matérn kernel, also what loads are known to follow.

    Positive features act by their ratios. Loads are often alike for opposite and mirrored angles,
    and follow the wind's standard deviation more simply than its turbulence intensity.
    """
    if kernel != "matern":
        return inputs.scaled
    layout, columns = inputs.layout, list(inputs.scaled.T)
    for position, (name, values) in enumerate(zip(layout.features, inputs.raw.T, strict=True)):
        lowest, highest = layout.lowest[position], layout.highest[position]
        if name in layout.periods:
            columns.append(np.abs(np.sin(2 * np.pi * values / layout.periods[name])))
        elif 0 <= lowest < highest:
            columns[position] = np.log(np.maximum(values / highest, 0) + 0.1)
            if layout.wind is not None and TURBULENCE.search(name):
                deviation = np.maximum(values * inputs.raw[:, layout.wind], 0)
                columns.append(np.sqrt(deviation / highest))
    return np.column_stack(columns)
