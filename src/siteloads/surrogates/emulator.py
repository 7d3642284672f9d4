"""A simulated load over the whole variable space, from a hundred or so points of it.

A DEL is nearly the root of the sum of two squares, of the sea's DEL and of the rest's. The first is
nearly proportional to Hs and the second hardly knows the waves, so each is a far simpler function
than the whole, and gets a Gaussian process of its own. How far the whole departs from that root
follows from the sea's share alone, and matters most at a high exponent.
"""

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted
from siteloads.surrogates.methods import gp
from siteloads.surrogates.parts.kernels import Kernel
from siteloads.surrogates.parts.likelihood import Conditioned, Likelihood, Parameters, Prior

_USUAL_NOISE = 0.03  # in standard deviations of the values: the kinks that the kernel cannot follow
_RIDGE = 1e-4  # holds the blend where the sea's share hardly varies


def emulate(inputs: Inputs, loads: Floats, *apart: Floats) -> Fitted:
    """Learn a DEL with those of the sea and of the rest `apart`, or any other load without."""
    coordinates = gp.coordinates_of(inputs, "matern")
    offset, width = coordinates.mean(axis=0), coordinates.std(axis=0)
    width = np.where(width > 1e-9, width, 1.0)
    # An anchor behind the seabed's friction may feel nothing in most conditions, or in all.
    typical = np.array([np.median(loads) or loads.mean() or 1.0])
    arrays, values = {"offset": offset, "width": width, "typical": typical}, {"whole": loads}
    if apart:
        least = 1e-3 * apart[1].max() or 1e-12
        sea, rest = apart[0], np.maximum(apart[1], least)
        values = {"sea": sea / _height(inputs), "rest": np.log(rest)}
        terms = _blend_terms(sea, rest)
        excess = np.log(np.maximum(loads, least) / np.hypot(sea, rest))
        normal = terms.T @ terms + _RIDGE * np.eye(terms.shape[1])
        arrays["blend"] = np.linalg.solve(normal, terms.T @ excess)
    x = (coordinates - offset) / width
    parts = {name: _process(x, y, inputs.layout.wind) for name, y in values.items()}
    return Fitted(arrays, parts=parts)


def emulated(fitted: Fitted, inputs: Inputs) -> Floats:
    x = (gp.coordinates_of(inputs, "matern") - fitted.arrays["offset"]) / fitted.arrays["width"]
    found = {name: _mean(process, x) for name, process in fitted.parts.items()}
    if "whole" in found:
        return found["whole"]
    sea, rest = found["sea"] * _height(inputs), np.exp(found["rest"])
    blend = fitted.arrays.get("blend", np.zeros(3))
    return np.hypot(sea, rest) * np.exp(_blend_terms(sea, rest) @ blend)


def _blend_terms(sea: Floats, rest: Floats) -> Floats:
    """Functions of the sea's share of the squares, which are 0 where either part stands alone."""
    share = sea**2 / (sea**2 + rest**2)
    return (1 - share)[:, None] * share[:, None] ** np.array([0.5, 1, 2])


def _height(inputs: Inputs) -> Floats | float:
    features = inputs.layout.features
    return np.maximum(inputs.raw[:, features.index("hs")], 1e-6) if "hs" in features else 1.0


def _process(x: Floats, values: Floats, wind: int | None) -> Fitted:
    centre, scale = float(values.mean()), float(values.std()) or 1.0
    y, level = (values - centre) / scale, np.ones((len(x), 1))
    usual = gp.usual_kernel(gp.Options(), x.shape[1], wind)
    start = Parameters.about(usual, _USUAL_NOISE, 0, Prior(warp=gp.WARP_PRIOR))
    best = Likelihood(x, y, level, x[:, :0]).maximise(start, steps=30)
    kernel = best.kernel
    covariance = kernel(x, x) + 1 + np.diag(best.noise(x[:, :0]) ** 2 + 1e-8)
    weights = scale * Conditioned(covariance, y).weights
    arrays = {"amplitudes": kernel.amplitudes, "scales": kernel.scales, "warps": kernel.warps}
    return Fitted(
        arrays | {"centres": x, "weights": weights}, {"level": float(centre + weights.sum())}
    )


def _mean(process: Fitted, x: Floats) -> Floats:
    own = process.arrays
    kernel = Kernel("matern", own["amplitudes"], own["scales"], own["warps"])
    return process.settings["level"] + kernel(x, own["centres"]) @ own["weights"]
