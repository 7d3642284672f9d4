"""Studies stay apart, and a wrong parameter is named."""

import pandas as pd
import pytest

from siteloads import InputError
from siteloads.core.space import VariableSpace
from siteloads.datasets.checks import check_design
from siteloads.study.model import Study
from tests.pipelines.campaigns import SYNTHETIC, TABLE

SECTION = {"base": {"fore_aft": "tower_base_fa", "side_side": "blade_root_flap"}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lifetme": {}}, "unknown key 'lifetme'. Did you mean 'lifetime'"),
        ({"lifetime": {"yaers": 20}}, "lifetime: unknown key 'yaers'"),
        ({"surrogate": {"options": {"epocs": 1}}}, "unknown key 'epocs'"),
        ({"surrogate": {"method": "mnd"}}, "no surrogate method 'mnd'"),
        ({"channels": ["shaft"]}, "channels.shaft.m"),
        ({"sites": {"north": SYNTHETIC}}, "put 'synthetic' in the name"),
        ({"sites": {"north": {}}}, "exactly one of"),
        ({"lifetime": {"reference": "synthetc"}}, "Did you mean 'synthetic'"),
        ({"campaign": {"outputs": "runs"}}, "discard_before"),
        ({"fatigue": {"tower_sections": SECTION}}, "need time series"),
        (
            {"lifetime": {"details": {"tower_base_fa": {"sn_curve": {"m": 3, "log_a": 12}}}}},
            "only on a curve of that one slope",
        ),
        ({"channels": {"tower_base_fa": {"ultimate_load": 1e5}}}, "act on cycles"),
        ({"sites": {"a": {"iec_class": "IA", "wind_height": 10}}}, "wind at the hub"),
        ({"sites": {"synthetic": SYNTHETIC | {"assume": {"turbulence_intensity": 9}}}}, "twice"),
        ({"seed": -1}, "seed: Input should be greater than or equal to 0"),
        ({"extends": "own"}, "extend each other"),
    ],
)
def test_a_wrong_parameter_is_named_before_any_work(workspace, change, message):
    workspace.study("own", TABLE | change)
    with pytest.raises(InputError, match=message):
        workspace.run("own", "table_ingest")


def seeds_of(parameters, place=""):
    found = {place: parameters["seed"]} if "seed" in parameters else {}
    for name, part in parameters.items():
        found |= seeds_of(part, f"{place}.{name}") if isinstance(part, dict) else {}
    return found


def test_the_study_seed_is_that_of_every_section_which_states_none(workspace):
    stated = {"validation": {"seed": 0}, "sites": {"synthetic_north_sea": {"seed": None}}}
    workspace.study("own", {"extends": "test", "seed": 7, **stated})
    seeds = seeds_of(Study.model_validate(workspace.load("own", "parameters")).model_dump())
    assert (seeds.pop(".validation"), seeds.pop(".sites.synthetic_us_east_coast")) == (0, 3)
    assert set(seeds.values()) == {7}
    assert seeds.keys() >= {
        *(".design", ".surrogate", ".sites.synthetic_north_sea", ".analysis", ".active_learning"),
        *(".estimators.importance", ".estimators.short_list"),
    }


def test_a_new_study_seed_outdates_what_follows_from_it_and_nothing_else(workspace):
    study = TABLE | {"surrogate": {"method": "nearest"}}
    workspace.study("own", study)
    workspace.run("own", "table_ingest", "surrogate_training")
    with pytest.raises(InputError, match=r"`surrogate` changed.*--pipelines surrogate_training`"):
        workspace.run("own", "validation", params={"seed": 5})
    workspace.run("own", "validation", params={"seed": 5, "surrogate": {"seed": 0}})
    assert workspace.load("own", "validation_scores").attrs["seed"] == 5


def test_a_study_takes_nothing_from_the_demo(workspace):
    workspace.study("own", {"features": ["wind_speed"]})
    with pytest.raises(InputError, match="no `sites`"):
        workspace.run("own", "metocean")
    with pytest.raises(InputError, match="no `design`"):
        workspace.run("own", "design_of_experiments")
    with pytest.raises(InputError, match=r"no stored load_table.*table_ingest"):
        workspace.run("own", "surrogate_training")


def test_naming_a_bare_channel_again_keeps_it(workspace):
    workspace.study("first", {"channels": {"tower_base_fa": None}})
    workspace.study("second", {"extends": "first", "channels": {"tower_base_fa": None}})
    assert list(workspace.load("second", "params:channels").root) == ["tower_base_fa"]


def test_a_wrong_study_or_broken_yaml_ends_the_command_without_a_traceback(workspace):
    ended = workspace.kedro("run", "--env", "tset")
    assert ended.returncode == 1 and "Did you mean 'test'" in ended.stderr
    assert "Traceback" not in ended.stdout + ended.stderr
    (workspace.path / "conf" / "test" / "parameters.yml").write_text("a: [1,\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"(?s)conf/test cannot be read.*line 2"):
        workspace.run("test")


def test_the_published_study_has_the_papers_size_and_spans_the_operating_range(workspace):
    workspace.run("published", "design_of_experiments")
    cases = pd.read_csv(workspace.published("published", "case_list.csv"))
    tests = cases[cases["role"] == "test"].groupby("condition_id").size()
    assert ((cases["role"] == "train").sum(), len(tests), set(tests)) == (9041, 47, {44})
    assert cases["wind_speed"].agg(["min", "max"]).tolist() == pytest.approx([3, 25], abs=0.01)
    class_a = 16 * (0.75 + 5.6 / cases["wind_speed"])
    assert (cases["turbulence_intensity"] > class_a).any()


def test_a_case_outside_its_bounds_stops_a_design():
    space = VariableSpace(variables={"a": {"min": 0, "max": 1}, "b": {"min": 0, "max": "a"}})
    cases = pd.DataFrame(
        {"case_id": ["in", "out"], "state": "operating", "a": 0.5, "b": [0.4, 0.6]}
    )
    with pytest.raises(InputError, match=r"b as a share of its bounds .* 1\.2 at out"):
        check_design(cases, {"operating": space})
