"""The central composite design, and the papers' variable spaces against their databases."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from siteloads.core.errors import InputError
from siteloads.planning.composite import composite_points
from siteloads.planning.design import DesignSettings, design_cases

VARIABLES = {
    "wind_speed": {"min": 4, "max": 25, "beta": [1, 2]},
    "turbulence_intensity": {"min": 2, "max": "10 + 100 / wind_speed"},
    **{name: {"min": 0, "max": 1} for name in "abcd"},
}


def cases_of(composite, variables=VARIABLES):
    settings = DesignSettings(operating={"variables": variables}, composite=composite)
    return design_cases(settings, settings.spaces({}))


def shipped_space(workspace, study):
    catalog = workspace.catalog(study)
    return catalog.load("params:design").spaces(catalog.load("turbine").facts)["operating"]


@given(st.integers(2, 8))
def test_all_points_but_the_centre_lie_on_one_sphere(k):
    points = composite_points(k)
    assert len(np.unique(points, axis=0)) == 1 + 2 * k + 2**k
    np.testing.assert_allclose(np.linalg.norm(points, axis=1), [0] + [k**0.5] * (len(points) - 1))


def test_six_variables_give_the_946_points_of_dimitrov_et_al():
    cases = cases_of({})
    assert len(cases.drop_duplicates(list(VARIABLES))) == len(cases) == 946
    assert cases["wind_speed"].unique().tolist() == list(range(4, 26))
    share = (cases["turbulence_intensity"] - 2) / (8 + 100 / cases["wind_speed"])
    levels = np.unique(special.ndtri(share).round(6))
    np.testing.assert_allclose(levels, [-(5**0.5), -1, 0, 1, 5**0.5], atol=1e-6)


def test_more_seeds_and_a_finer_step_keep_every_earlier_case():
    few, many = cases_of({"step": 3}), cases_of({"seeds": 2})
    pd.testing.assert_frame_equal(few, many.set_index("case_id").loc[few["case_id"]].reset_index())
    assert many[["wind_seed", "wave_seed"]].stack().is_unique
    assert (many.groupby("condition_id").size() == 2).all()


@pytest.mark.parametrize(
    ("along", "words"),
    [("windspeed", "Did you mean 'wind_speed'"), ("turbulence_intensity", "no other variable")],
)
def test_a_variable_that_cannot_take_steps_is_refused(along, words):
    with pytest.raises(InputError, match=words):
        cases_of({"along": along})


def test_the_space_of_singh_et_al_is_filled_by_their_runs(workspace, shared_data):
    names = {"URef": "wind_speed", "IECturbc": "turbulence_intensity", "PLExp": "shear_exponent"}
    runs = pd.read_csv(shared_data / "iea10mw" / "train.csv").rename(columns=names)
    space = shipped_space(workspace, "singh_2024")
    assert not space.outside(runs).any(axis=None)
    assert stats.kstest(space.to_unit(runs)[:, 1], "uniform").statistic < 0.01


def test_the_space_of_dimitrov_et_al_gives_back_their_halton_points(workspace, shared_data):
    runs = pd.read_excel(shared_data / "dtu10mw" / "ML_ExampleDataSet.xlsx", nrows=500)
    space = shipped_space(workspace, "dimitrov_2018")
    conditions = runs.iloc[:, 1:].set_axis(space.names[:6], axis=1)
    conditions["turbulence_intensity"] *= 100 / conditions["wind_speed"]
    unit = space.to_unit(conditions.reindex(columns=space.names, fill_value=0))
    halton = stats.qmc.Halton(6, scramble=False).random(600)[runs["Sample_No"] - 1]
    # The database follows the printed bounds of shear and length scale only roughly.
    for name in ("wind_speed", "turbulence_intensity", "mann_gamma", "veer"):
        column = space.names.index(name)
        np.testing.assert_allclose(np.sort(unit[:, column]), np.sort(halton[:, column]), atol=0.02)
