"""The built-in simulator as a trend, on real OpenFAST runs."""

import numpy as np
import pandas as pd
import pytest

import siteloads
from siteloads.surrogates import physics
from siteloads.surrogates.fitting import refit
from siteloads.surrogates.methods import mdn
from tests.pipelines.campaigns import OC3, TABLE
from tests.workspaces import Workspace

TARGET = "tower_base_fa_del"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The first 50 runs with the trend, through the pipelines; and the other training runs."""
    workspace = Workspace(tmp_path_factory.mktemp("physics"))
    table = pd.read_csv(workspace.path / TABLE["table"]["path"]).query("role == 'train'")
    table.head(50).to_csv(workspace.path / "fifty.csv", index=False)
    own = {"table": {"path": "fifty.csv"}, "channels": ["tower_base_fa"]}
    surrogate = {"method": "gp", "physics": "oc3_spar"}
    workspace.study("few", {"extends": "oc3_openfast", **own, "surrogate": surrogate})
    workspace.run("few", "table_ingest", "surrogate_training")
    return workspace.load("few", "surrogate"), table.iloc[50:]


def error(model, rows):
    return np.sqrt(np.mean((model.predict(rows, TARGET).mean() - rows[TARGET]) ** 2))


def test_the_stored_trend_makes_fifty_runs_clearly_more_accurate(study):
    model, unseen = study
    plain = siteloads.fit_surrogate(
        model.training, OC3["features"], [TARGET], "gp", space=model.spaces
    )
    assert error(model, unseen) < 0.8 * error(plain, unseen)
    assert "gives the trend of tower_base_fa" in " ".join(model.notes)
    low, high = model.predict(unseen, TARGET, model_error=True).quantile([0.05, 0.95])
    assert unseen[TARGET].between(low, high).mean() > 0.8  # 90 % less three standard errors


def test_a_refit_keeps_the_trend_and_the_runs_set_the_level(study):
    model, unseen = study
    doubled = refit(model, model.training.assign(**{TARGET: 2 * model.training[TARGET]}))
    ratio = doubled.predict(unseen, TARGET).mean() / model.predict(unseen, TARGET).mean()
    np.testing.assert_allclose(ratio, 2, rtol=1e-2)


def test_a_trend_needs_a_known_turbine_and_standard_names(study):
    rows = study[0].training.rename(columns={TARGET: "Myt"})
    with pytest.raises(siteloads.InputError, match="oc3_spar"):
        siteloads.fit_surrogate(rows, OC3["features"], ["Myt"], "gp", physics="oc3_spa")
    with pytest.raises(siteloads.InputError, match="standard names"):
        siteloads.fit_surrogate(rows, OC3["features"], ["Myt"], "gp", physics="oc3_spar")
    with pytest.raises(siteloads.InputError, match="same features, targets"):
        siteloads.fit_surrogate(rows, OC3["features"], ["Myt"], "gp", physics=study[0])


def test_extremes_get_their_trend_from_the_simulator_too(workspace, monkeypatch, tmp_path):
    monkeypatch.setattr("siteloads.surrogates.physics.TREND_POINTS", 256)
    table = pd.read_csv(workspace.path / TABLE["table"]["path"]).query("role == 'train'")
    table.head(30).to_csv(workspace.path / "thirty.csv", index=False)
    own = {"table": {"path": "thirty.csv"}, "channels": ["tower_base_fa"], "sites": {}}
    own |= {"estimators": {"extremes": {"assume": {"hs": 3, "tp": 9}}}}
    own["surrogate"] = {"method": "pce", "physics": "oc3_spar"}
    workspace.study("few", TABLE | own)
    workspace.run("few", "table_ingest", "extreme_loads")
    model, unseen = workspace.load("few", "extreme_surrogate"), table.iloc[30:]
    plain = siteloads.fit_surrogate(model.training, model.features, model.targets, "pce")
    for target in model.targets:
        ours, theirs = (
            np.std(x.predict(unseen, target).mean() - unseen[target]) for x in (model, plain)
        )
        assert ours < 0.8 * theirs


@pytest.mark.parametrize(("sign", "line"), [(1, 2), (-1, 3)])
def test_a_tension_gets_the_trend_of_its_own_line(shared_data, monkeypatch, sign, line):
    """The table's is line 2 of the spar. In a mirror it is line 3."""
    monkeypatch.setattr(physics, "TREND_POINTS", 32)
    monkeypatch.setattr(physics, "TREND_OPTIONS", mdn.Options(members=2, epochs=5))
    rows = pd.read_csv(shared_data / "oc3_openfast" / "loads.csv").head(40)
    rows[["wave_misalignment", "yaw_misalignment"]] *= sign
    model = siteloads.fit_surrogate(
        rows, OC3["features"], ["fairlead_tension_del"], "nearest", physics="oc3_spar"
    )
    assert f"takes its fairlead_tension_{line}" in " ".join(model.notes)
