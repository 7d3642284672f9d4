"""A synthetic load table whose true distribution is known, and one surrogate of it."""

import pytest

from siteloads import fit_surrogate
from tests.surrogates.synthetic import FEATURES, TARGETS, load_table


@pytest.fixture(scope="session")
def synthetic_table():
    return load_table(600, seed=1)


@pytest.fixture(scope="session")
def synthetic_model(synthetic_table):
    return fit_surrogate(synthetic_table, FEATURES, TARGETS)
