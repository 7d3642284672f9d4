"""A report's case list goes back into the campaign, and only its cases are simulated."""

import shutil

import pandas as pd
import pytest

import siteloads
from siteloads.campaign.more_cases import with_more
from siteloads.core.errors import InputError
from siteloads.core.tables import Table
from tests.campaign.bench import Bench, cases
from tests.campaign.stand_in import write_run


def test_the_runner_adds_the_reports_cases_to_the_campaign(workspace):
    bench, first = Bench(workspace.path / "bench"), cases(12).drop(columns="wind_seed")
    first.to_csv(workspace.path / "cases.csv", index=False)
    site = {"synthetic": {"climate": "north_sea", "years": 1}, "turbulence_class": "C"}
    study = {
        "turbine": {"hub_height": 90, "cut_in": 3, "cut_out": 25},
        "features": ["wind_speed"],
        "channels": ["tower_base_fa"],
        "sites": {"synthetic": site},
        "campaign": {"cases": "cases.csv", "discard_before": 0},
        "runner": bench.command(),
        "surrogate": {"method": "response_surface"},
        "lifetime": {"next_cases": 3},
    }
    workspace.study("s", study)
    to_a_model = ["simulation", "simulation_ingest", "fatigue_postprocessing", "surrogate_training"]
    workspace.run("s", *to_a_model, "metocean", "lifetime_assessment", "reporting")
    more = shutil.copy(workspace.published("s", "next_case_list.csv"), workspace.path / "more.csv")

    workspace.study("s", study | {"campaign": study["campaign"] | {"more_cases": "more.csv"}})
    workspace.run("s", *to_a_model)
    listed, runs = pd.read_csv(more), workspace.load("s", "simulated_cases")
    assert bench.started() == sorted([*first["case_id"], *listed["case_id"]])
    assert runs["wind_seed"].tolist()[12:] == listed["wind_seed"].tolist()
    assert len(workspace.load("s", "surrogate").training) == 15


def test_further_lists_join_one_that_has_other_columns(tmp_path):
    first = pd.DataFrame({"file": ["a.out", "b.out"], "U": [5.0, 6.0], "hours": 100.0})
    cases(2, wind_speed=[7.0, 8.0]).to_csv(more := tmp_path / "more.csv", index=False)
    for name, speed in {"a": 5, "b": 6, "c0": 7, "c1": 8}.items():
        write_run(tmp_path / f"{name}.out", speed, 20)
    given = (first, tmp_path, ["tower_base_fa"])
    table = siteloads.tabulate_runs(*given, columns={"wind_speed": "U"}, more_cases=more)
    assert table["wind_speed"].tolist() == [5, 6, 7, 8]
    assert table["tower_base_fa_del"].tolist() == pytest.approx([10, 12, 14, 16], rel=0.02)
    with pytest.raises(InputError, match="has already: c0, c1"):
        siteloads.tabulate_runs(*given, columns={"wind_speed": "U"}, more_cases=[more, more])


def test_added_cases_get_the_conditions_that_the_first_list_holds_fixed():
    first = cases(2, wind_speed=[5.0, 6.0]).assign(shear_exponent=0.2, hs=[1.0, 2.0], hours=9.0)
    more = pd.DataFrame({"case_id": ["next"], "wind_speed": [7.0]})
    joined = with_more(Table(first.assign(wind_seed=1)), Table(more))
    added = joined.rows.iloc[-1]
    assert (added["shear_exponent"], added["hours"]) == (0.2, 0)
    assert added[["hs", "wind_seed"]].isna().all()
    assert "shear_exponent = 0.2" in joined.findings.notes[0]
