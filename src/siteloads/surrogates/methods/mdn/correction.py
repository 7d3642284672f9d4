"""What is added to the mean of the `mdn` networks, as two more outputs of each.

With a few hundred runs, a Gaussian process errs otherwise than the networks do, so the mean of both
is better than either. Where the two are unsure or disagree, they have smoothed the load, and since
damage is convex in the load, its estimate is then too low. The level is lifted there.

Both changes are worked out all over the variable space, and written as a linear function of the
networks' last hidden layers. So the stored model holds no run, and predicts no slower.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.threads import in_threads, one_blas_thread
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import TrainingSet
from siteloads.surrogates.methods import gp
from siteloads.surrogates.methods.mdn.plan import LAYERS
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.kernels import Kernel
from siteloads.surrogates.parts.likelihood import Conditioned, Likelihood, Parameters, Prior
from siteloads.surrogates.parts.networks import forward

# The hidden layers of fewer networks cannot carry the correction.
FEWEST_MEMBERS = 8
POINTS, RIDGE = 2000, 1e-4
# The process has half the say up to the first number of runs, and none from the second.
FULL_SAY, NO_SAY = 500, 900
KERNEL_ROWS = 256  # it is fitted to this many
ALIKE = 0.98  # loads that correlate so well share a kernel
# A load is lifted by up to the first share, and by half of that where it is unsure by the second.
MOST_LIFT, HALF_LIFT = 0.45, 0.15
# Between these ranks among the runs it fades, as far as their own damage at this exponent asks.
FADING, EXPONENT = (0.6, 0.95), 4
# Of the variance from seed to seed: the most that it can hide. Smooth channels get no lift.
HIDDEN = 1.5


class _Opinion(NamedTuple):
    """Of the root of a load in each row: its level, the variance of that, and its scatter."""

    level: Floats
    variance: Floats
    scatter: Floats


def points_of(data: TrainingSet) -> Inputs:
    """The runs' conditions, and then many more that fill the space."""
    layout = data.inputs.layout
    unit = np.random.default_rng([data.seed, 1]).random((POINTS, len(layout.space.names)))
    more = layout.space.from_unit(unit)[list(layout.features)].to_numpy()
    return layout.inputs(np.vstack([data.inputs.raw[_runs(data)], more]))


def corrections(data: TrainingSet, points: Inputs, mixtures: list[Mixture]) -> Floats:
    """The shift of each target's root and the logarithm of its stretch, (2, targets, points)."""
    say = float(np.interp(len(data), [FULL_SAY, NO_SAY], [0.5, 0]))
    loads = [at for at, target in enumerate(data.targets) if not target.signed]
    others = _processes(data, points, loads) if say else {}
    found = np.zeros((2, len(mixtures), len(points)))
    for at in loads:
        one = mixtures[at]
        scatter = Mixture(one.weights, one.means, one.stddevs).stddev()
        own = _Opinion(one.centre(), np.square(one.error), scatter)
        other = others.get(at, own)
        apart = other.level - own.level
        level = np.maximum(own.level + say * apart, 0)
        variance = (1 - say) * own.variance + say * other.variance + say * (1 - say) * apart**2
        stretch = say * np.clip(np.log(other.scatter / own.scatter), -1, 1)
        lift = _lift(level, np.minimum(variance, HIDDEN * (np.exp(stretch) * own.scatter) ** 2))
        means = level + np.exp(stretch) * (one.means - own.level)
        blend = Mixture(one.weights, means, np.exp(stretch) * one.stddevs, power=2)
        found[:, at] = say * apart + _faded(lift, blend, data.loads[_runs(data), at]), stretch
    return found


def _runs(data: TrainingSet) -> slice:
    return slice(0, None, -(-len(data) // POINTS))


def _lift(root: Floats, variance: Floats) -> Floats:
    """Of the root, whose relative changes are half the load's."""
    # In a trough, smoothing gives too much rather than too little.
    half = (HALF_LIFT / 2 * root.clip(np.median(root))) ** 2
    return root * MOST_LIFT / 2 * variance**2 / (variance**2 + half**2 + 1e-300)


def _faded(lift: Floats, blend: Mixture, loads: Floats) -> Floats:
    """The highest levels may as well err upwards, and the runs tell which way they do.

    So they keep as much of their lift as leaves the damage of the runs, which are the first rows,
    no higher than it was simulated.
    """
    level, runs = blend.centre(), blend.take(slice(len(loads)))
    ranks = np.interp(level, np.sort(runs.centre()), np.linspace(0, 1, len(loads)))
    least = lift * np.interp(ranks, FADING, [1, 0])
    damages = [
        replace(runs, means=runs.means + one[: len(loads)]).moments([EXPONENT]).sum()
        for one in (least, lift)
    ]
    return least + np.interp(np.sum(loads**EXPONENT), damages, [0, 1]) * (lift - least)


def with_outputs(arrays: dict[str, np.ndarray], x: np.ndarray, values: Floats) -> dict[str, Floats]:
    """The networks' last layer, with outputs whose sums over the networks are `values` at `x`."""
    kernel, bias = arrays[f"kernel_{LAYERS}"], arrays[f"bias_{LAYERS}"]
    members, width = kernel.shape[:2]
    through = {f"kernel_{LAYERS}": np.tile(np.eye(width), (members, 1, 1))}
    through[f"bias_{LAYERS}"] = np.zeros((members, width))
    hidden = forward(arrays | through, x, "silu", np.arange(width)).reshape(-1, len(x))
    centre = hidden.mean(axis=1, dtype=float)
    hidden = hidden - centre[:, None]
    with one_blas_thread():
        gram = hidden @ hidden.T
        gram += np.eye(len(gram)) * (RIDGE * gram.trace() / len(gram) + 1e-9)
        weights = Conditioned(gram, hidden @ values.T).weights
        level = np.tile((values.mean(axis=1) - centre @ weights) / members, (members, 1))
    more = weights.reshape(members, width, -1)
    return {
        f"kernel_{LAYERS}": np.concatenate([kernel, more], axis=2, dtype=np.float32),
        f"bias_{LAYERS}": np.concatenate([bias, level], axis=1, dtype=np.float32),
    }


def _processes(data: TrainingSet, points: Inputs, loads: list[int]) -> dict[int, _Opinion]:
    """A process on a linear trend for each of these targets, whose log noise is linear too."""
    wind, roots = data.inputs.layout.wind, np.sqrt(np.maximum(data.loads, 0))
    x, new = (gp.coordinates_of(inputs, "matern") for inputs in (data.inputs, points))
    width = np.where(x.std(axis=0) > 1e-9, x.std(axis=0), np.inf)
    x, new = (x - x.mean(axis=0)) / width, (new - x.mean(axis=0)) / width
    centre, scale = roots.mean(axis=0), roots.std(axis=0)
    y = (roots - centre) / np.where(scale > 0, scale, 1)
    some = np.random.default_rng(data.seed).permutation(len(data))[:KERNEL_ROWS]

    def trend(x: Floats) -> Floats:
        return np.column_stack([np.ones(len(x)), x])

    def columns(x: Floats) -> Floats:
        return x if wind is None else np.column_stack([x, (x[:, wind] ** 2 - 1) / 1.4])

    scales = np.repeat([[0.2], [0.15 if wind is not None else 0.6]], x.shape[1], axis=1)
    if wind is not None:
        scales[:, wind] = 0.6, 2.0
    usual = Kernel("matern", np.array([0.7, 0.3]), scales, 0 * scales)
    start = Parameters.about(usual, 0.2, columns(x).shape[1], Prior(0.8, 1.0, 0.3, 1.0, 0.3))

    def learn(group: list[int]) -> dict[int, _Opinion]:
        likelihood = Likelihood(x[some], y[some, group[0]], trend(x[some]), columns(x[some]))
        best = likelihood.maximise(start, steps=20, tolerance=3e-4)
        covariance = best.kernel(x, x) + trend(x) @ trend(x).T
        seen = Conditioned(covariance + np.diag(best.noise(columns(x)) ** 2 + 1e-7), y[:, group])
        across = best.kernel(x, new) + trend(x) @ trend(new).T
        prior = np.sum(best.kernel.amplitudes**2) + np.sum(trend(new) ** 2, axis=1)
        variance = np.maximum(prior - np.sum(seen.explained(across) ** 2, axis=0), 0)
        noise = best.noise(columns(new))
        # Those that share a kernel may still differ in how far their runs scatter.
        sizes = np.sqrt(np.sum(y[:, group] * seen.weights, axis=0))
        sizes *= scale[group] / sizes[0]
        return {
            at: _Opinion(centre[at] + scale[at] * level, size**2 * variance, size * noise)
            for at, level, size in zip(group, seen.weights.T @ across, sizes, strict=True)
        }

    with one_blas_thread():
        found = in_threads(learn, _alike(y, loads))
    return {at: opinion for group in found for at, opinion in group.items()}


def _alike(y: Floats, targets: list[int]) -> list[list[int]]:
    """The targets in groups, such as one channel at several exponents. `y` is standardised."""
    groups: list[list[int]] = []
    for at in targets:
        like = (group for group in groups if np.mean(y[:, group[0]] * y[:, at]) > ALIKE)
        if group := next(like, None):
            group.append(at)
        else:
            groups.append([at])
    return groups
