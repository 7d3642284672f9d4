"""The compiled steps of `mdn` against JAX's differentiation, and against a known posterior."""

import numpy as np
import pytest

from siteloads.surrogates.methods.mdn import langevin
from siteloads.surrogates.methods.mdn.outputs import OUTPUTS
from siteloads.surrogates.parts.gradients import Network


def arrays_of(network, x, y, say, generator):
    flat = [network.zeros() for _ in range(7)]
    noise = generator.standard_normal(network.starts[-1] + 2**16, dtype=np.float32)
    tables = (np.asarray(one, dtype=np.float32) for one in (x, y, say, noise))
    return langevin.Arrays(*flat, *tables, network.room())


def walk(network, own, bath, rows, generator):
    baths = np.tile(np.array(bath, dtype=np.float32), (len(rows), 1))
    offsets = generator.integers(2**16, size=len(rows))
    langevin.program(network).call(*own, baths, offsets, rows, len(rows))


def energy(layers, x, y, say, prior):
    """The mixture written out again, with a prior of 0.5 w² + 2 |w| on every weight."""
    import jax
    import jax.numpy as jnp

    def between(low, high, value):
        return low + (high - low) * jax.nn.sigmoid(value)

    for kernel, bias in zip(layers[:-2:2], layers[1:-2:2], strict=True):
        x = jax.nn.silu(x @ kernel + bias)
    o = (x @ layers[-2] + layers[-1]).reshape(len(x), OUTPUTS, -1).swapaxes(0, 1)
    width = jnp.exp(between(np.log(0.002), 0, o[1] + 1.5))
    below = jnp.exp(between(np.log(0.002), np.log(5), 0.75 * o[1] + o[4] + 0.75))
    logits = [between(-14, 1.5, o[2] / 2 + 1.4), 0 * o[0], between(-7, 1.5, o[3] / 2 + 0.6)]
    means = [o[0] - below, o[0], o[0] + width * between(0, 4, o[5] - 1)]
    widths = [between(-1.4, 1.4, o[6] / 0.7), 0 * o[0], between(-1, 0.4, 2 * o[7] + 0.5)]
    each = jax.scipy.stats.norm.logpdf(y, jnp.stack(means), width * jnp.exp(jnp.stack(widths)))
    likelihood = jax.nn.logsumexp(jax.nn.log_softmax(jnp.stack(logits), axis=0) + each, axis=0)
    penalty = sum(jnp.sum(0.5 * w**2 + 2 * jnp.sqrt(w**2 + 1e-4)) for w in layers)
    penalty += 8 * jnp.sum(jnp.log(0.1 + jnp.sum(layers[0] ** 2, axis=1)))
    return -likelihood.mean(axis=0) @ say + prior * penalty


@pytest.mark.parametrize(("sizes", "batch"), [((5, 7, 33, 24), 32), ((1, 16, 8), 64)])
def test_the_gradient_is_that_of_automatic_differentiation(sizes, batch):
    import jax

    generator, network, targets = np.random.default_rng(0), Network(sizes, batch), sizes[-1] // 8
    x, y = generator.normal(size=(90, sizes[0])), generator.normal(size=(90, targets))
    say, rows = generator.dirichlet(np.ones(targets)), generator.integers(90, size=(1, batch))
    own = arrays_of(network, x, y, say, generator)
    for layer in network.layers(own.weights):
        layer[:] = generator.normal(0, 0.3, layer.shape)
    own.squares[:], own.magnitudes[:] = 0.5, 2
    start = [layer.copy() for layer in network.layers(own.weights)]
    expected = jax.jit(jax.grad(energy))(start, x[rows[0]], y[rows[0]], say, 0.01)

    walk(network, own, langevin.Bath(rate=0.01, prior=0.01, heat=0, filled=0.01), rows, generator)

    for found, wanted in zip(network.layers(own.gradient), expected, strict=True):
        np.testing.assert_allclose(found, wanted, atol=1e-4 * np.abs(wanted).max())
    assert np.count_nonzero(own.weights) == sum(layer.size for layer in start)


def test_without_data_the_weights_scatter_as_their_prior_says():
    generator, network = np.random.default_rng(0), Network((1, 16, 8), 64)
    own = arrays_of(network, np.zeros((1, 1)), np.zeros((1, 1)), [0], generator)
    own.squares[:], own.heat[:] = 2, 1  # a Gaussian with the variance 1 / 4
    own.mean_square[:] = 1e-5
    bath, rows = langevin.Bath(0.01, 1e-3, 1e-3, 1), np.zeros((500, 64), dtype=np.int64)
    draws = []
    for _ in range(30):
        walk(network, own, bath, rows, generator)
        draws.append(network.layers(own.weights)[2].copy())
    assert np.std(draws[5:]) == pytest.approx(0.5, rel=0.1)
