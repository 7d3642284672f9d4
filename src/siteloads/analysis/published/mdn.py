"""`mdn_published`: one mixture density network for each target, as Singh et al. print it.

Features and loads are standardised. Of several starts, the one with the lowest validation loss is
kept. The one departure is that a periodic feature enters as its cosine and sine.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import PositiveInt
from scipy import special

from siteloads.core.arrays import Flags
from siteloads.core.schema import Schema
from siteloads.core.threads import in_threads
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Progress, TrainingSet
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.networks import forward, glorot_weights, named_weights

# Singh et al. 2025, Tables 6 and 8; Singh et al. 2024, Table 1 and Sect. 4.1.
WIDTHS = {2025: (30, 30, 50), 2024: (10, 10)}
MOST_EPOCHS = {2025: 5000, 2024: 1000}
COMPONENTS = 4
MOST_HELD_OUT = 600

# The papers leave the widths unbounded. These limits only keep far extrapolation finite.
LOG_STDDEV_LIMITS = (-20.0, 7.0)


class Options(Schema):
    """The network and training of Singh et al., one for each target.

    That of 2025 has ReLU layers of 30, 30 and 50 units, and that of 2024 two of 10. Both have four
    components. They are trained by Adam at a rate of 0.005 in batches of 100, with L1 and L2
    penalties of 0.001, and stop after 100 epochs with no better validation loss. The hold-out is
    the smaller of 600 rows and 10 %, in whole conditions. Unlike in the papers, an angle enters as
    its cosine and sine.

    Its Gaussians lie on the load itself, so a low quantile of a DEL can be negative.
    """

    network: Literal[2025, 2024] = 2025
    """The year of the paper whose layers it has."""
    starts: PositiveInt = 10
    """The number of trainings. The one with the lowest validation loss is kept."""
    epochs: PositiveInt | None = None
    """The most epochs; by default 5,000, or 1,000 for 2024."""


def fit(data: TrainingSet, options: Options, progress: Progress) -> Fitted:
    from siteloads.analysis.published.mdn_training import Rows, Start, trainer

    features = data.inputs.scaled
    arrays = {
        "input_centre": features.mean(axis=0),
        "input_scale": np.where(np.ptp(features, axis=0) > 0, features.std(axis=0), 1.0),
        "centre": data.loads.mean(axis=0),
        "scale": data.loads.std(axis=0),
    }
    x = ((features - arrays["input_centre"]) / arrays["input_scale"]).astype(np.float32)
    y = ((data.loads - arrays["centre"]) / arrays["scale"]).astype(np.float32)
    held = held_out(data)
    sizes = (x.shape[1], *WIDTHS[options.network], 3 * COMPONENTS)
    train, epochs = trainer(sizes), options.epochs or MOST_EPOCHS[options.network]

    def start(job: tuple[int, int]) -> Start:
        target, number = job
        generator = np.random.default_rng([data.seed, number])
        sides = Rows(x[~held], y[~held, target]), Rows(x[held], y[held, target])
        shuffling = int(generator.integers(2**31))
        return train(glorot_weights(sizes, generator), *sides, epochs, shuffling)

    parts = {}
    for target in range(len(data.targets)):
        starts = in_threads(start, [(target, number) for number in range(options.starts)])
        best = min(starts, key=lambda one: one.loss)
        parts[str(target)] = Fitted(named_weights([best.weights]), {"epochs": int(best.epochs)})
        progress((target + 1) / len(data.targets))
    notes = [
        f"{held.sum()} of {len(data)} rows are held out to stop the training.",
        "The method keeps one network, so it cannot state its own uncertainty.",
    ]
    return Fitted(arrays, parts=parts, notes=notes)


def held_out(data: TrainingSet) -> Flags:
    """The validation rows: whole conditions, up to the smaller of 600 rows and a tenth."""
    _, of_row, sizes = np.unique(data.groups, return_inverse=True, return_counts=True)
    order = np.random.default_rng(data.seed).permutation(len(sizes))
    fitting = np.sum(np.cumsum(sizes[order]) <= min(MOST_HELD_OUT, len(data) // 10))
    return np.isin(of_row, order[: max(fitting, 1)])


def predict(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
    arrays = fitted.arrays
    x = (inputs.scaled - arrays["input_centre"]) / arrays["input_scale"]
    mixtures = []
    for target in targets:
        outputs = forward(fitted.parts[str(target)].arrays, x, "relu", np.arange(3 * COMPONENTS))
        logits, means, log_stddevs = outputs.astype(float).reshape(3, COMPONENTS, -1)
        centre, scale = arrays["centre"][target], arrays["scale"][target]
        stddevs = scale * np.exp(np.clip(log_stddevs, *LOG_STDDEV_LIMITS))
        mixtures.append(Mixture(special.softmax(logits, axis=0), centre + scale * means, stddevs))
    return mixtures


def members(fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
    return predict(fitted, inputs, [target])
