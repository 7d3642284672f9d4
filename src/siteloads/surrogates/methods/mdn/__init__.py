"""`mdn`: an ensemble of mixture density networks on the square root of the load.

All targets share the hidden layers. The members are draws from the posterior of the weights, taken
at intervals from independent chains. `correction` then adds to their mean.
"""

from collections.abc import Sequence
from operator import methodcaller

import numpy as np

from siteloads.core.threads import in_threads
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import (
    CORRECTED_LEVEL,
    STRAIGHT_BEYOND,
    Fitted,
    Progress,
    TrainingSet,
)
from siteloads.surrogates.methods.mdn import correction
from siteloads.surrogates.methods.mdn import inputs as mdn_inputs
from siteloads.surrogates.methods.mdn import outputs as mdn_outputs
from siteloads.surrogates.methods.mdn.outputs import CORRECTED, FOR_MERGING, OUTPUTS
from siteloads.surrogates.methods.mdn.plan import Options, plan_for
from siteloads.surrogates.methods.mdn.training import Chain
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.networks import Head, forward, named_weights, through_head

__all__ = ["Options", "fit", "members", "predict"]


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    powers = [1 if target.signed else 2 for target in data.targets]
    latent = data.loads ** (1 / np.array(powers))
    centre, scale = latent.mean(axis=0), latent.std(axis=0)
    # A shutdown lies above a minimum's other runs, and only the lower component may lie far off.
    scale *= [-1 if one.signed and one.name.endswith("_min") else 1 for one in data.targets]
    ranges = mdn_inputs.ranges(data.inputs)
    x, y = mdn_inputs.encode(data.inputs, ranges), ((latent - centre) / scale).astype(np.float32)

    plan = plan_for(len(data), options)
    chains = [
        Chain(x, y, plan, prior, np.random.default_rng([data.seed, number]))
        for number, prior in enumerate(plan.prior_weights)
    ]
    networks, done = [], 0
    for stop in sorted({*plan.draws, *range(10, plan.calls, 10)}):
        in_threads(methodcaller("advance", stop - done), chains)
        if stop in plan.draws:
            networks += [chain.weights for chain in chains]
        done = stop
        progress(done / plan.calls)
    scaling = {"ranges": ranges, "centre": centre, "scale": scale}
    arrays = named_weights(networks[-options.members :]) | scaling
    fitted = Fitted(arrays, {"powers": powers, STRAIGHT_BEYOND: True})
    if options.members < correction.FEWEST_MEMBERS or 2 not in powers:
        return fitted
    points = correction.points_of(data)
    changes = correction.corrections(data, points, predict(fitted, points, range(len(powers))))
    changes[0] /= scale[:, None]
    x = mdn_inputs.encode(points, ranges)
    arrays |= correction.with_outputs(arrays, x, changes.reshape(-1, len(x)))
    return Fitted(arrays, fitted.settings | {CORRECTED_LEVEL: True})


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    x, wanted = mdn_inputs.encode(inputs, fitted.arrays["ranges"]), _outputs_of(fitted, targets)
    kept, summed = through_head(fitted.arrays, x, "silu", wanted, _head(fitted))
    return [
        _unscaled(fitted, target, mdn_outputs.merged((kept[:, at], summed[at])))
        for at, target in enumerate(targets)
    ]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    x = mdn_inputs.encode(inputs, fitted.arrays["ranges"])
    outputs = forward(fitted.arrays, x, "silu", _outputs_of(fitted, [target])).swapaxes(0, 1)
    natural = mdn_outputs.natural(mdn_outputs.components(outputs[:OUTPUTS]))
    weights, means, stddevs = np.array(natural, dtype=float)
    if len(outputs) > OUTPUTS:
        shift, log_stretch = outputs[OUTPUTS:].sum(axis=1)
        centre, stretch = np.sum(weights * means, axis=0), np.exp(log_stretch)
        means, stddevs = centre + shift + stretch * (means - centre), stretch * stddevs
    by_member = np.array([weights, means, stddevs]).transpose(2, 0, 1, 3)
    return [_unscaled(fitted, target, Mixture(*member)) for member in by_member]


def _head(fitted: Fitted) -> Head:
    """An ensemble of few members, or of the first format, has no correction."""
    return CORRECTED if CORRECTED_LEVEL in fitted.settings else FOR_MERGING


def _outputs_of(fitted: Fitted, targets: Sequence[int]) -> np.ndarray:
    """The networks' outputs of one target after another."""
    each = np.arange(_head(fitted).outputs) * len(fitted.settings["powers"])
    return np.add.outer(targets, each).ravel().astype(int)


def _unscaled(fitted: Fitted, target: int, one: Mixture) -> Mixture:
    centre, scale = fitted.arrays["centre"][target], fitted.arrays["scale"][target]
    weights, power = one.weights / one.weights.sum(axis=0), fitted.settings["powers"][target]
    size = abs(scale)
    return Mixture(weights, centre + scale * one.means, size * one.stddevs, power, size * one.error)
