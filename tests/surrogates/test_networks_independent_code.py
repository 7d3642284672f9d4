"""The compiled networks against matrix products in double precision."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from siteloads.surrogates.methods.mdn import outputs as mdn_outputs
from siteloads.surrogates.parts.networks import Head, forward, named_weights, through_head

ACTIVATIONS = {"silu": lambda z: z * special.expit(z), "relu": lambda z: np.maximum(z, 0)}
ROUNDING = 2e-5  # single precision, through four layers of values near 1


def networks(sizes, count, generator):
    shapes = [x for a, b in pairwise(sizes) for x in ((a, b), (b,))]
    return [
        [generator.normal(0, x[0] ** -0.5, x).astype(np.float32) for x in shapes]
        for _ in range(count)
    ]


def by_products(weights, x, activation):
    for kernel, bias in zip(weights[:-2:2], weights[1:-2:2], strict=True):
        x = ACTIVATIONS[activation](x.astype(float) @ kernel + bias)
    return (x.astype(float) @ weights[-2] + weights[-1]).T


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    sizes=st.lists(st.integers(1, 50), min_size=2, max_size=5),
    count=st.integers(1, 3),
    rows=st.integers(0, 100),
    activation=st.sampled_from(list(ACTIVATIONS)),
)
def test_networks_of_any_size_agree_with_matrix_products(sizes, count, rows, activation):
    generator = np.random.default_rng(0)
    each, x = networks(sizes, count, generator), generator.normal(size=(rows, sizes[0]))
    outputs = generator.integers(sizes[-1], size=5)
    found = forward(named_weights(each), x, activation, outputs)
    expected = [by_products(one, x, activation)[outputs] for one in each]
    np.testing.assert_allclose(found, expected, atol=ROUNDING)


def test_a_row_has_the_same_bits_wherever_it_stands():
    generator = np.random.default_rng(0)
    arrays, x = named_weights(networks([5, 9, 3], 2, generator)), generator.normal(size=(99, 5))
    whole = forward(arrays, x, "silu", np.arange(3))
    np.testing.assert_array_equal(forward(arrays, x[37:], "silu", np.arange(3)), whole[..., 37:])


def test_the_exponential_is_right_to_single_precision_and_keeps_nan():
    same = named_weights([[np.ones((1, 1)), np.zeros(1)]])
    x = np.r_[np.linspace(-80, 80, 20_001), np.nan, -1e30, 1e30].astype(np.float32)
    head = Head(np.exp, 1, 1, 0)
    found = through_head(same, x[:, None], "relu", np.arange(1), head)[0].ravel()
    expected = np.exp(np.clip(x, -80, 80).astype(float))
    # Without fused products the reduction of x rounds as x itself does.
    np.testing.assert_allclose(found, expected, rtol=5e-6)
    np.testing.assert_allclose(found[abs(x) < 2], expected[abs(x) < 2], rtol=4e-7)


def test_the_logarithm_is_right_to_single_precision():
    same = named_weights([[np.ones((1, 1)), np.zeros(1)]])
    x = np.geomspace(1e-30, 1e30, 20_001).astype(np.float32)
    found = through_head(same, x[:, None], "relu", np.arange(1), Head(np.log, 1, 1, 0))[0].ravel()
    np.testing.assert_allclose(found, np.log(x.astype(float)), rtol=3e-7, atol=1e-7)


def test_a_compiled_head_gives_what_numpy_makes_of_the_same_function():
    generator, head = np.random.default_rng(0), mdn_outputs.FOR_MERGING
    each, x = networks([4, 8, 2 * head.outputs], 3, generator), generator.normal(size=(50, 4))
    kept, summed = through_head(named_weights(each), x, "silu", np.arange(2 * head.outputs), head)
    outputs = [by_products(one, x, "silu").reshape(2, head.outputs, -1) for one in each]
    expected = np.array([[head.function(group) for group in one] for one in outputs])
    np.testing.assert_allclose(kept, expected[:, :, : head.kept], atol=ROUNDING)
    np.testing.assert_allclose(summed, expected[:, :, head.kept :].sum(axis=0), atol=ROUNDING)


def test_layers_that_do_not_fit_together_never_reach_the_compiled_code():
    arrays = named_weights(networks([4, 8, 2], 1, np.random.default_rng(0)))
    with pytest.raises(ValueError, match="does not take 5 inputs"):
        forward(arrays, np.zeros((3, 5)), "silu", np.arange(2))
