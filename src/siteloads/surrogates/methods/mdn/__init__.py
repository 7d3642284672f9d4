"""`mdn`: an ensemble of mixture density networks on the square root of the load.

All targets share the hidden layers. The members are draws from the posterior of the weights, taken
at intervals from a few independent chains.
"""

from collections.abc import Sequence
from operator import methodcaller

import numpy as np

from siteloads.core.threads import in_threads
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet
from siteloads.surrogates.methods.mdn import inputs as mdn_inputs
from siteloads.surrogates.methods.mdn import outputs as mdn_outputs
from siteloads.surrogates.methods.mdn.outputs import OUTPUTS, Components
from siteloads.surrogates.methods.mdn.plan import Options, plan_for
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.networks import forward, named_weights

__all__ = ["Options", "fit", "members", "predict"]


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    from siteloads.surrogates.methods.mdn.training import Chain

    powers = [1 if target.signed else 2 for target in data.targets]
    latent = data.loads ** (1 / np.array(powers))
    centre, scale = latent.mean(axis=0), latent.std(axis=0)
    ranges = mdn_inputs.ranges(data.inputs)
    x, y = mdn_inputs.encode(data.inputs, ranges), ((latent - centre) / scale).astype(np.float32)

    plan = plan_for(len(data), options)
    chains = [
        Chain(x, y, plan, np.random.default_rng([data.seed, number]))
        for number in range(plan.chains)
    ]
    networks, done = [], 0
    for stop in sorted({*plan.draws, *range(10, plan.calls, 10)}):
        in_threads(methodcaller("advance", stop - done), chains)
        if stop in plan.draws:
            networks += [chain.weights for chain in chains]
        done = stop
        progress(done / plan.calls)
    scaling = {"ranges": ranges, "centre": centre, "scale": scale}
    return Fitted(named_weights(networks[-options.members :]) | scaling, {"powers": powers})


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    return [
        _unscaled(fitted, target, mdn_outputs.merged(parts))
        for target, parts in zip(targets, _components(fitted, inputs, targets), strict=True)
    ]


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    (parts,) = _components(fitted, inputs, [target])
    by_member = np.array(mdn_outputs.natural(parts), dtype=float).transpose(2, 0, 1, 3)
    return [_unscaled(fitted, target, Mixture(*member)) for member in by_member]


def _components(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Components]:
    """For each target, arrays of shape (3, members, rows)."""
    wanted = np.add.outer(targets, np.arange(OUTPUTS) * len(fitted.settings["powers"]))
    x = mdn_inputs.encode(inputs, fitted.arrays["ranges"])
    outputs = forward(fitted.arrays, x, "silu", wanted.ravel().astype(int))
    by_target = outputs.reshape(len(outputs), len(targets), OUTPUTS, len(x)).transpose(1, 2, 0, 3)
    return [mdn_outputs.components(own) for own in by_target]


def _unscaled(fitted: Fitted, target: int, one: Mixture) -> Mixture:
    centre, scale = fitted.arrays["centre"][target], fitted.arrays["scale"][target]
    weights, power = one.weights / one.weights.sum(axis=0), fitted.settings["powers"][target]
    return Mixture(
        weights, centre + scale * one.means, scale * one.stddevs, power, scale * one.error
    )
