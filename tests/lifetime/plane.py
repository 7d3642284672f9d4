"""A surrogate method whose answer is known: a plane through the runs, with a stated scatter."""

import numpy as np

from siteloads.core.schema import Schema
from siteloads.surrogates.method import Fitted
from siteloads.surrogates.mixture import Mixture


class Options(Schema):
    stddev: float = 1e-9


def _terms(inputs):
    return np.column_stack([np.ones(len(inputs)), inputs.raw])


def fit(data, options, progress):
    slopes = np.linalg.lstsq(_terms(data.inputs), data.loads)[0]
    return Fitted({"slopes": slopes}, {"stddev": options.stddev})


def predict(fitted, inputs, targets):
    means = _terms(inputs) @ fitted.arrays["slopes"]
    return [Mixture.normal(means[:, target], fitted.settings["stddev"]) for target in targets]


def members(fitted, inputs, target):
    return predict(fitted, inputs, [target])
