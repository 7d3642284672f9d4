"""The four studies as pipelines, on a user's bare table and on the demo."""

import shutil

import numpy as np
import pandas as pd
import pytest

from siteloads.analysis.samplers import like_runs
from siteloads.analysis.sobol import sobol_indices
from siteloads.core.errors import InputError
from tests.browser import opened
from tests.surrogates import synthetic
from tests.workspaces import Workspace

STUDIES = ("method_comparison", "learning_curves", "sweeps", "sensitivity")
ODD = "<b>=load %{x}"


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """A table with names of its own, and no design, sites or turbine."""
    workspace = Workspace(tmp_path_factory.mktemp("bare"))
    names = {"wind_speed": "U", "turbulence_intensity": "gust", synthetic.DEL: "DEL"}
    tables = {"runs": synthetic.load_table(150, 0), "tests": synthetic.repeated_seeds(4, 6, 1)}
    for name, table in tables.items():
        table.rename(columns=names).to_csv(workspace.path / f"{name}.csv", index=False)
    parameters = {
        "table": {"path": "runs.csv", "test_path": "tests.csv", "columns": {f"{ODD}_del": "DEL"}},
        "features": ["U", "gust", "wave_misalignment"],
        "channels": {ODD: {"m": 4, "unit": "kN m"}},
        "surrogate": {"method": "pce"},
        "validation": {"folds": 2},
        "analysis": {
            "method_comparison": {"methods": ["gp", "pce", "nearest"]},
            "learning_curves": {"sizes": 4, "repeats": 2},
        },
    }
    workspace.study("mine", parameters)
    workspace.run("mine", "table_ingest", "surrogate_training", *STUDIES)
    return workspace


@pytest.mark.parametrize(
    ("stored", "file"),
    [
        ("method_scores", "method_comparison.csv"),
        ("learning_curve_scores", "learning_curves.csv"),
        ("runs_needed", "runs_needed.csv"),
        ("sweep_curves", "sweeps.csv"),
        ("sweep_seeds", "sweep_seeds.csv"),
        ("sobol_indices", "sobol_indices.csv"),
    ],
)
def test_each_table_is_stored_and_exported_with_its_provenance(bare, stored, file):
    table, exported = bare.load("mine", stored), pd.read_csv(bare.published("mine", file))
    numbers = table.select_dtypes("number")
    assert len(table)
    np.testing.assert_allclose(exported[numbers.columns], numbers)
    assert (exported["fingerprint"].astype("str") == table.attrs["fingerprint"]).all()


def test_the_answers_are_those_of_the_synthetic_loads(bare):
    scores = bare.load("mine", "method_scores")
    assert scores.loc[scores["rmse"].idxmax(), "method"] == "nearest"
    curves = bare.load("mine", "learning_curve_scores").groupby("runs")["rmse"].mean()
    assert curves.iloc[0] > 1.5 * curves.iloc[-1]
    indices = bare.load("mine", "sobol_indices")
    assert (indices["over"] == "runs").all()
    model = bare.load("mine", "surrogate")
    sampler = like_runs(model.spaces["operating"], model.training)

    def true_mean(unit):
        return synthetic.del_moment(sampler(unit).set_axis(synthetic.FEATURES, axis=1), 1)[None]

    # The true loads over the same conditions, so the difference is a surrogate's of 150 runs.
    np.testing.assert_allclose(indices["total"], sobol_indices(true_mean, 3)[0][1, 0], atol=0.05)


@pytest.mark.parametrize("study", STUDIES)
def test_each_page_draws_offline_and_shows_a_user_s_name_as_text(bare, study):
    with opened(bare.published("mine", f"{study}.html")) as (page, errors, requests):
        assert page.locator(".plot .main-svg").count()
        assert ODD in page.inner_text("body")
        assert not page.locator("b").count()
    assert errors == requests == []


def test_a_site_without_stored_conditions_is_named(bare):
    with pytest.raises(InputError, match="'north', which has no stored conditions"):
        bare.run("mine", "sensitivity", params={"analysis": {"sensitivity": {"sites": ["north"]}}})


def test_the_demo_has_indices_and_sweeps_for_both_states(demo, tmp_path):
    workspace = Workspace(shutil.copytree(demo.path, tmp_path / "copy"))
    settings = {"sensitivity": {"samples": 256, "sites": ["synthetic_north_sea"]}}
    settings["sweeps"] = {"features": ["hs"]}
    workspace.run("test", "sweeps", "sensitivity", params={"analysis": settings})
    indices = workspace.load("test", "sobol_indices")
    assert indices.groupby(["over", "state"]).size().tolist() == [4 * 7] * 4
    # The site's turbulence follows from its wind speed, so it adds nothing of its own.
    at_site = indices.query("over == 'site' and state == 'operating'")
    assert at_site.query("feature == 'turbulence_intensity'")["total"].max() < 0.02
    bases = workspace.load("test", "sweep_curves").groupby("state")["base"].nunique()
    assert bases.to_dict() == {"idling": 1, "operating": 3}


def test_the_space_of_dimitrov_et_al_gives_a_case_list(workspace):
    workspace.run("dimitrov_2018", "design_of_experiments")
    assert len(pd.read_csv(workspace.published("dimitrov_2018", "case_list.csv"))) == 10_000
    composite = {"design": {"composite": {"step": 7}}}
    workspace.run("dimitrov_2018", "design_of_experiments", params=composite)
    assert len(workspace.load("dimitrov_2018", "design_cases")) == 4 * (1 + 16 + 256)


def test_the_database_of_dimitrov_et_al_needs_only_its_column_names(workspace, shared_data):
    table = {
        "path": str(shared_data / "dtu10mw" / "ML_ExampleDataSet.xlsx"),
        "columns": {"blade_root_flap_del": "Blade_root_flapwise_M_x"},
    }
    parameters = {
        "table": table,
        "features": ["U", "SigmaU", "Alpha", "MannL", "MannGamma", "VeerDeltaPhi"],
        "channels": ["blade_root_flap"],
        "surrogate": {"method": "pce", "options": {"degree": 4}},
    }
    workspace.study("dtu", parameters)
    workspace.run("dtu", "table_ingest", "surrogate_training", "sweeps", "sensitivity")
    table_3 = [0.20, 0.64, 0.19, 0.02, 0.01, 0.00]
    np.testing.assert_allclose(workspace.load("dtu", "sobol_indices")["total"], table_3, atol=0.05)
    assert not workspace.published("dtu", "sweep_seeds.csv").exists()
