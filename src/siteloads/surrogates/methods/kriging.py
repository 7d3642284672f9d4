"""`kriging`: universal Kriging on a polynomial chaos trend (Dimitrov et al. 2018, Appendix A2).

The paper's points are means of 48 seeds and have no noise. Single runs do, so a nugget is fitted.
"""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from siteloads.core.arrays import Floats, Integers
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet, part_of
from siteloads.surrogates.methods import pce
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.kernels import Kernel
from siteloads.surrogates.parts.legendre import basis, circles, on_circles
from siteloads.surrogates.parts.likelihood import Likelihood, Parameters, Prior
from siteloads.surrogates.parts.process import USUAL_NOISE, Regression, likelihood_blocks, posterior
from siteloads.surrogates.parts.scatter import NOTE, fit_spread, spread_about

# The prior width of a trend coefficient, in standard deviations of the load: as good as none.
DIFFUSE = 10.0


class Options(pce.Options):
    """Universal Kriging on a trend of polynomial chaos, as in Dimitrov et al. 2018.

    The trend has the terms of `pce`, and the correlation is that paper's separable exponential. Its
    points were means of 48 seeds. Single runs are noisy, so a nugget is fitted too.
    """

    variance: float = Field(default=0.995, gt=0, le=1)
    """The share of the trend's variance that its kept terms hold."""
    centres: int = Field(default=1000, ge=10, le=5000)
    """The most rows that carry a kernel."""


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    parts = {}
    for target, trend in enumerate(pce.expansions(data, options, part_of(progress, 0, 0.4))):
        parts[str(target)] = _fit_target(data.only([target]), trend, options)
        part_of(progress, 0.4, 1)((target + 1) / len(data.targets))
    return Fitted(parts=parts, notes=[NOTE.format("kriging")])


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    return [_versions(fitted, inputs, target, draws=False)[0] for target in targets]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    return _versions(fitted, inputs, target, draws=True)


def _fit_target(data: TrainingSet, expansion: pce.Expansion, options: Options) -> Fitted:
    x, loads = _coordinates(data.inputs), data.loads[:, 0]
    centre, scale = float(loads.mean()), float(loads.std()) or 1.0
    y, trend = (loads - centre) / scale, _trend(data.inputs, expansion.terms)
    blocks = likelihood_blocks(x, data.inputs.layout.wind, data.seed)
    # A block has too few rows to fit the trend anew, so several blocks share that of all rows.
    residuals = y - trend @ np.linalg.lstsq(trend, y)[0]
    scales, none = np.ones((1, x.shape[1])), x[:, :0]
    usual = Kernel("exponential", np.array([0.2]), scales, 0 * scales)
    likelihood = Likelihood(x, residuals, trend if len(blocks) == 1 else none, none, blocks)
    best = likelihood.maximise(Parameters.about(usual, USUAL_NOISE, 0, Prior()))
    regression = Regression(best.kernel, x, trend, options.centres, data.seed)
    regression.given(best.noise(none) ** 2)
    # The trend's terms were chosen with every row in view, which flatters a row that is left out.
    # The trend alone shows by how much: its folds chose their own terms.
    leverage = np.minimum(np.sum(np.linalg.qr(trend)[0] ** 2, axis=1), 1 - 1e-10)
    flattered = np.linalg.norm(residuals / (1 - leverage)) + 1e-12
    widening = max(float(np.linalg.norm(loads - expansion.held_out) / scale / flattered), 1.0)
    errors = scale * (y - regression.held_out(y)) * (widening if len(blocks) == 1 else 1.0)
    return Fitted(
        {"terms": expansion.terms},
        {"centre": centre, "scale": scale},
        {"process": regression.fitted(y), "spread": fit_spread(data, 0, loads - errors)},
    )


def _versions(fitted: Fitted, inputs: Inputs, target: int, draws: bool) -> list[Mixture]:
    own = fitted.parts[str(target)]
    trend = _trend(inputs, own.arrays["terms"])
    scores = posterior(own.parts["process"], _coordinates(inputs), trend, draws)
    means = own.settings["centre"] + own.settings["scale"] * scores
    return [spread_about(own.parts["spread"], inputs, mean) for mean in means]


def _trend(inputs: Inputs, terms: Integers) -> Floats:
    return DIFFUSE * basis(inputs.unit, terms, circles(inputs))


def _coordinates(inputs: Inputs) -> Floats:
    """The unit cube. A whole turn is a cosine in its place, and a sine after the last feature."""
    unit, circular = inputs.unit.copy(), circles(inputs)
    unit[:, circular], sines = np.hsplit(on_circles(unit, circular) / 2, 2)
    return np.hstack([unit, sines])
