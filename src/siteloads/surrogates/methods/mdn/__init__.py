"""`mdn`: an ensemble of mixture density networks on the square root of the load.

All targets share the hidden layers. The members are draws from the posterior of the weights, taken
at intervals from a few independent chains.
"""

from collections.abc import Sequence
from dataclasses import replace
from operator import methodcaller

import numpy as np

from siteloads.core.threads import in_threads
from siteloads.surrogates.beyond import STRAIGHT_BEYOND
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet
from siteloads.surrogates.methods.mdn import inputs as mdn_inputs
from siteloads.surrogates.methods.mdn import outputs as mdn_outputs
from siteloads.surrogates.methods.mdn.outputs import FOR_MERGING, OUTPUTS
from siteloads.surrogates.methods.mdn.plan import Options, plan_for
from siteloads.surrogates.methods.mdn.training import Chain
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.networks import forward, named_weights, through_head

__all__ = ["Options", "fit", "members", "predict"]

# The mean of members that disagree smooths a peak away, and damage is convex in the load. So a load
# is raised by up to the first share, and by half of that where they differ by the second.
MOST_LIFT, HALF_LIFT = 0.11, 0.115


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
    settings = {"powers": powers, "lift": [MOST_LIFT, HALF_LIFT], STRAIGHT_BEYOND: True}
    return Fitted(named_weights(networks[-options.members :]) | scaling, settings)


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    x, wanted = mdn_inputs.encode(inputs, fitted.arrays["ranges"]), _outputs_of(fitted, targets)
    kept, summed = through_head(fitted.arrays, x, "silu", wanted, FOR_MERGING)
    return [
        _lifted(fitted, _unscaled(fitted, target, mdn_outputs.merged((kept[:, at], summed[at]))))
        for at, target in enumerate(targets)
    ]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    x = mdn_inputs.encode(inputs, fitted.arrays["ranges"])
    outputs = forward(fitted.arrays, x, "silu", _outputs_of(fitted, [target]))
    parts = mdn_outputs.components(outputs.swapaxes(0, 1))
    by_member = np.array(mdn_outputs.natural(parts), dtype=float).transpose(2, 0, 1, 3)
    return [_unscaled(fitted, target, Mixture(*member)) for member in by_member]


def _outputs_of(fitted: Fitted, targets: Sequence[int]) -> np.ndarray:
    """The networks' outputs of one target after another."""
    wanted = np.add.outer(targets, np.arange(OUTPUTS) * len(fitted.settings["powers"]))
    return wanted.ravel().astype(int)


def _lifted(fitted: Fitted, one: Mixture) -> Mixture:
    if one.power == 1 or "lift" not in fitted.settings:
        return one
    (most, half), centre = fitted.settings["lift"], np.maximum(one.centre(), 0)
    ratio = np.square(np.square(half * centre / (one.power * one.error + 1e-30)))
    return replace(one, means=one.means + centre * (most / one.power) / (1 + ratio))


def _unscaled(fitted: Fitted, target: int, one: Mixture) -> Mixture:
    centre, scale = fitted.arrays["centre"][target], fitted.arrays["scale"][target]
    weights, power = one.weights / one.weights.sum(axis=0), fitted.settings["powers"][target]
    size = abs(scale)
    return Mixture(weights, centre + scale * one.means, size * one.stddevs, power, size * one.error)
