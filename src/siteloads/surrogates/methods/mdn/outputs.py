"""From the outputs of the `mdn` networks to mixtures of a standardised load.

A mixture has a main component, a lower one that may lie far below it, as a shutdown does, and an
upper one that is tied to it. Free components would be a trap: a faint one far above the data costs
no likelihood, and yet decides a 10th moment.
"""

from math import log
from typing import Any, NamedTuple

import numpy as np

from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.parts.networks import Head

# For each target: the main mean and width, then the weights, shifts and widths of the other two.
OUTPUTS = 8

# In standard deviations of the whole table.
NARROWEST, WIDEST, FURTHEST_BELOW = 0.002, 1.0, 5.0
# In widths of the main component.
FURTHEST_ABOVE = 4.0


class Components(NamedTuple):
    """Arrays whose first axis runs over the lower, the main and the upper component."""

    logits: Any
    means: Any
    log_stddevs: Any


def components(outputs: Any) -> Components:
    """From outputs of shape (OUTPUTS, ...): arrays, or the values of compiled code.

    Outputs of zero, to which the prior pulls, give a shape close to one Gaussian.
    """

    def between(low: float, high: float, value: Any) -> Any:
        with np.errstate(over="ignore"):
            return low + (high - low) / (1 + np.exp(-value))

    mean, width, low_weight, high_weight, low_shift, high_shift, low_width, high_width = outputs
    log_stddev = between(log(NARROWEST), log(WIDEST), width + 1.5)
    below = np.exp(between(log(NARROWEST), log(FURTHEST_BELOW), 0.75 * width + low_shift + 0.75))
    above = np.exp(log_stddev) * between(0, FURTHEST_ABOVE, high_shift - 1)
    # The main component keeps a fair weight, or it would be the faint one above the data.
    # The lower one must be able to vanish where the turbine never shuts down.
    logits = between(-14, 1.5, low_weight / 2 + 1.4), between(-7, 1.5, high_weight / 2 + 0.6)
    low_log_stddev = log_stddev + between(-1.4, 1.4, low_width / 0.7)
    high_log_stddev = log_stddev + between(-1, 0.4, 2 * high_width + 0.5)
    return Components(
        np.stack([logits[0], 0 * mean, logits[1]]),
        np.stack([mean - below, mean, mean + above]),
        np.stack([low_log_stddev, log_stddev, high_log_stddev]),
    )


def natural(parts: Components) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Weights, means and standard deviations."""
    weights = np.exp(parts.logits)
    weights /= weights.sum(axis=0)
    return weights, parts.means, np.exp(parts.log_stddevs)


def location_and_scale(
    weights: np.ndarray, means: np.ndarray, stddevs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The mean and standard deviation of a whole mixture."""
    location = np.sum(weights * means, axis=0)
    return location, np.sqrt(np.sum(weights * ((means - location) ** 2 + stddevs**2), axis=0))


def _of_member(outputs: Any) -> list[Any]:
    """Location, ln scale, and each component's weight and standardised shift and variance.

    The outputs of a correction follow as they are.
    """
    weights, means, stddevs = natural(components(outputs[:OUTPUTS]))
    location, scale = location_and_scale(weights, means, stddevs)
    shrink = 1 / scale
    shifts, variances = (means - location) * shrink, (stddevs * shrink) ** 2
    shape = *weights, *(weights * shifts), *(weights * variances)
    return [location, np.log(scale), *shape, *outputs[OUTPUTS:]]


FOR_MERGING = Head(_of_member, OUTPUTS, kept=1, summed=10)
CORRECTED = Head(_of_member, OUTPUTS + 2, kept=1, summed=12)


def merged(members: tuple[np.ndarray, np.ndarray]) -> Mixture:
    """One mixture, shape (3, rows), from what either head made of one target's outputs.

    Location, logarithmic scale and standardised shape are averaged apart, much as quantiles would
    be: pooling would give the widest member the say over high moments. The spread of the
    members' locations is the model's own error.
    """
    location, log_scale = members[0][:, 0], members[1][0]
    total, shifts, variances = members[1][1:10].reshape(3, 3, -1)
    weight, shift, variance = total / len(location), shifts / total, variances / total
    spread = np.sqrt(np.sum(weight * (shift**2 + variance), axis=0))
    stretch, centre = np.exp(log_scale / len(location)) / spread, location.mean(axis=0)
    off = location - centre
    error = np.sqrt(np.einsum("mr,mr->r", off, off) / len(location))
    if len(correction := members[1][10:]):
        centre, stretch = centre + correction[0], stretch * np.exp(correction[1])
    means, stddevs = centre + stretch * shift, stretch * np.sqrt(variance)
    return Mixture(weight.astype(float), means.astype(float), stddevs.astype(float), error=error)
