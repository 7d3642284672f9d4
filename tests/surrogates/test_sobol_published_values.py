"""Sobol indices against Ishigami's closed form, SALib and Dimitrov et al. 2018."""

import numpy as np
import pandas as pd
import pytest

from siteloads import fit_surrogate
from siteloads.analysis.sensitivity import design_indices, site_indices
from siteloads.analysis.sobol import sobol_indices
from siteloads.core.frames import site_of
from siteloads.core.space import VariableSpace
from siteloads.lifetime.settings import Life

# Ishigami and Homma's function with a = 7 and b = 0.1: the variances of x1, x2, and x1 with x3.
V1, V2, V13 = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
ISHIGAMI = np.array([[V1, V2, 0], [V1 + V13, V2, V13]]) / (V1 + V2 + V13)


def ishigami(x):
    return np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2


def test_ishigami_meets_its_closed_form_within_the_stated_interval():
    indices, error, variance = sobol_indices(lambda u: ishigami(np.pi * (2 * u - 1))[None], 3)
    assert (np.abs(indices[:, 0] - ISHIGAMI) < 1.5 * error[:, 0]).all()
    assert error.max() < 0.025
    assert variance[0] == pytest.approx(V1 + V2 + V13, rel=0.01)


def test_a_chaos_surrogate_of_ishigami_has_its_indices():
    space = VariableSpace(variables={name: {"min": -np.pi, "max": np.pi} for name in "abc"})
    rows = space.from_unit(np.random.default_rng(0).random((400, 3)))
    model = fit_surrogate(
        rows.assign(y=ishigami(rows.to_numpy())), list("abc"), ["y"], "pce", space=space
    )
    found = design_indices(model, ["operating"], ["y"], 16384, 0)
    np.testing.assert_allclose(found[["first", "total"]].T, ISHIGAMI, atol=0.01)


def test_conditional_bounds_give_the_indices_of_salib():
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    def load(wind, turbulence, shear):
        return 100 + wind * turbulence * (1 + shear) + 40 * shear**2

    space = VariableSpace(
        variables={
            "wind_speed": {"min": 4, "max": 24, "beta": (1, 2)},
            "turbulence_intensity": {"min": 2, "max": "10 + 100 / wind_speed"},
            "shear_exponent": {"min": -0.2, "max": 0.8},
        }
    )
    rows = space.from_unit(np.random.default_rng(0).random((200, 3)))
    rows["y"] = load(*rows.to_numpy().T)
    model = fit_surrogate(rows, space.names[::-1], ["y"], "gp", space=space)
    found = design_indices(model, ["operating"], ["y"], 4096, 0)

    problem = {"num_vars": 3, "names": space.names, "bounds": [[0, 1]] * 3}
    u, v, w = sample(problem, 4096, calc_second_order=False, seed=1).T
    wind = 24 - 20 * np.sqrt(1 - u)
    loads = load(wind, 2 + v * (8 + 100 / wind), w - 0.2)
    expected = analyze(problem, loads, calc_second_order=False, num_resamples=2, seed=1)
    assert found["feature"].tolist() == space.names
    np.testing.assert_allclose(found["first"], expected["S1"], atol=0.01)
    np.testing.assert_allclose(found["total"], expected["ST"], atol=0.01)


def test_a_weighted_site_with_dependent_features_meets_its_closed_form():
    generator, names = np.random.default_rng(0), ["wind_speed", "hs", "tp"]
    runs = pd.DataFrame(generator.uniform([4, 0, 4], [25, 9, 16], (60, 3)), columns=names)
    runs["y"] = runs["wind_speed"] + 4 * runs["hs"] + runs["tp"]
    box = {name: {"min": 0, "max": 30} for name in names}
    model = fit_surrogate(runs, names, ["y"], "pce", space={"variables": box})

    # The weights make the wind uniform on 6 to 12. Waves follow it, and their period is constant.
    wind = generator.uniform(6, 18, 40_000)
    hs = 0.25 * wind + generator.uniform(0, 3, len(wind))
    site = pd.DataFrame({"wind_speed": wind, "hs": hs, "tp": 8.0, "weight": 1.0 * (wind < 12)})
    indices = site_indices(model, Life(), ["y"], 2048, 0, site_of(site))
    found, findings = indices.rows, indices.findings
    variances = np.array([(2 * 6) ** 2, (4 * 3) ** 2, 0]) / 12
    np.testing.assert_allclose(found["total"], variances / variances.sum(), atol=0.02)
    np.testing.assert_allclose(found["stddev"], np.sqrt(variances.sum()), rtol=0.02)
    assert not findings.warnings


@pytest.mark.long
def test_pce_on_the_paper_s_database_meets_its_table_3(shared_data):
    from tests.benchmarks.methods import total_indices

    assert total_indices(None).abs().max(axis=None) < 0.05
