"""The next cases against closed forms, and their promise against refits on known loads."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import siteloads
from siteloads.planning.variance_rule import Doubt

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FEATURES, EXPONENTS, SCATTER = ["wind_speed", "hs"], {"tower_del": 4, "line_del": 3}, 0.1
SPACE = {"variables": {"wind_speed": {"min": 4, "max": 25}, "hs": {"min": 0, "max": 8}}}


def simulate(cases):
    """The wind loads the tower of an operating turbine, and the waves the line of an idling one."""
    operating = cases["state"] == "operating"
    noise = [np.random.default_rng(seed).normal(0, SCATTER, 2) for seed in cases["wind_seed"]]
    tower, line = 1 + np.transpose(noise)
    return cases.assign(
        tower_del=tower * np.where(operating, 10 + cases["wind_speed"], 3),
        line_del=line * (4 + cases["hs"]) * np.where(operating, 1, 5),
    )


def campaign(count=80, seed=0):
    generator = np.random.default_rng(seed)
    cases = {"wind_speed": generator.uniform(4, 25, count), "hs": generator.uniform(0, 8, count)}
    cases |= {"state": ["operating", "idling"] * (count // 2)}
    return simulate(pd.DataFrame(cases).assign(wind_seed=generator.integers(1e9, size=count)))


def fitted(runs):
    stated = {"exponents": EXPONENTS, "space": {"operating": SPACE, "idling": SPACE}}
    runs = runs[[*FEATURES, "state", *EXPONENTS]]
    return siteloads.fit_surrogate(runs, FEATURES, list(EXPONENTS), "response_surface", **stated)


def site(wind, hs, count=300):
    generator = np.random.default_rng(wind)
    rows = {"wind_speed": wind + generator.uniform(-3, 3, count)}
    return pd.DataFrame(rows | {"hs": hs + generator.uniform(-1, 1, count), "state": "operating"})


SITES = {"calm": site(8, 1.5), "rough": site(19, 6)}


@pytest.fixture(scope="module")
def model():
    return fitted(campaign())


@pytest.fixture(scope="module")
def result(model):
    return siteloads.assess(model, SITES, availability=0.9)


@given(st.integers(0, 10_000))
def test_the_variances_after_runs_are_those_of_conditioning_on_them(seed):
    generator = np.random.default_rng(seed)
    root, slopes = generator.normal(size=(6, 9)), generator.uniform(size=(2, 6))
    covariance, noise = root @ root.T, generator.uniform(0.1, 1, 6)
    runs = generator.integers(6, size=8).tolist()
    for count, found in enumerate(Doubt(covariance, noise, slopes).variances_after(runs)):
        precision = np.linalg.inv(covariance) + np.diag(np.bincount(runs[:count], None, 6) / noise)
        assert found == pytest.approx(np.diag(slopes @ np.linalg.solve(precision, slopes.T)), 1e-5)


def test_refits_have_the_interval_that_was_promised():
    ratios = []
    for seed in range(4):
        runs = campaign(seed=seed)
        before = siteloads.assess(fitted(runs), SITES, availability=0.9)
        plan = before.next_cases(120)
        after = siteloads.assess(
            fitted(pd.concat([runs, simulate(plan.cases)])), SITES, availability=0.9
        )
        now = np.log(before.table["load_high"] / before.table["load"])
        assert plan.table["half_width"].to_numpy() == pytest.approx(now.to_numpy())
        assert (plan.table["expected_half_width"] < 0.8 * now).all()
        then = np.log(after.table["load_high"] / after.table["load"])
        ratios += list(then / plan.table["expected_half_width"])
    # The scatter that 40 runs of a state show is itself uncertain by 11 %, and more at the edges.
    assert np.median(ratios) == pytest.approx(1, abs=0.25) and np.quantile(ratios, 0.9) < 2


def test_one_condition_gets_many_seeds_and_the_error_of_their_mean(model):
    one = pd.DataFrame({"wind_speed": [12.0], "hs": 3.0, "state": "operating"})
    plan = siteloads.assess(model, one, channels="tower").next_cases(1000)
    cases = plan.cases
    assert len(cases.drop_duplicates([*FEATURES, "state", "condition_id"])) == 1
    assert len({*cases["wind_seed"], *cases["wave_seed"]}) == 2 * cases["case_id"].nunique() == 2000
    expected = plan.table["expected_surrogate_half_width"].item()
    assert expected == pytest.approx(1.96 * SCATTER / np.sqrt(1000), rel=0.5)


def test_the_cases_go_where_each_channel_has_its_damage(model):
    def cases(channel):
        result = siteloads.assess(model, SITES["calm"], availability=0.9, channels=channel)
        return result.next_cases(40).cases

    tower, line = cases("tower"), cases("line")
    assert (tower["state"] == "operating").all() and tower["wind_speed"].between(5, 11).all()
    assert (line["state"] == "idling").mean() > 0.8  # idling does 93 % of the damage


def test_a_list_serves_every_site_and_may_be_cut_short(result):
    long, short = result.next_cases(60).cases, result.next_cases(np.int64(20)).cases
    assert 0.2 < (long["wind_speed"] > 14).mean() < 0.8
    pd.testing.assert_frame_equal(long[FEATURES][:20], short[FEATURES])
    pd.testing.assert_frame_equal(result.next_cases(20).cases, short)


def test_another_surrogate_has_other_names_and_seeds(result):
    first, other = result.next_cases().cases, siteloads.assess(fitted(campaign(82)), SITES)
    assert len(first) == 100
    for name in ("case_id", "wind_seed", "wave_seed"):
        assert not first[name].isin(other.next_cases().cases[name]).any()


def test_damage_outside_the_bounds_is_named_and_simulated_only_if_asked(model, result):
    stormy = siteloads.assess(model, {"stormy": site(15, 8.5)}, channels="line")
    inside, outside = stormy.next_cases(30), stormy.next_cases(30, within_bounds=False)
    assert inside.cases["hs"].max() == 8 < outside.cases["hs"].median()
    assert "line at stormy is done outside the training bounds (hs" in inside.warnings[0]
    assert "widen the design" in outside.warnings[0] and result.next_cases(5).warnings == []
    widths = [plan.table["expected_half_width"].item() for plan in (inside, outside)]
    assert widths[1] < widths[0]


def test_a_state_without_runs_is_named():
    model = fitted(campaign().query("state == 'operating'"))
    plan = siteloads.assess(model, SITES, availability=0.9).next_cases(5)
    assert "10.0 % of the time is in a state that has no runs" in plan.warnings[0]


def test_a_shareable_surrogate_promises_about_the_same(model, result, tmp_path):
    siteloads.save_surrogate(model, tmp_path / "m.zip", shareable=True)
    shared = siteloads.assess(siteloads.load_surrogate(tmp_path / "m.zip"), SITES, availability=0.9)
    whole, part = (x.next_cases().table["expected_half_width"] for x in (result, shared))
    assert (part / whole).between(0.6, 1.7).all()


def test_a_farm_is_served_at_its_most_loaded_turbine():
    pytest.importorskip("py_wake")
    generator, features = np.random.default_rng(0), ["wind_speed", "turbulence_intensity"]
    runs = pd.DataFrame(generator.uniform([4, 4], [25, 35], (60, 2)), columns=features)
    runs["tower_del"] = runs.prod(axis=1) * generator.normal(1, SCATTER, 60)
    model = siteloads.fit_surrogate(
        runs, features, ["tower_del"], "response_surface", exponents={"tower_del": 4}
    )
    records = site(10, 2).assign(turbulence_intensity=8.0, wind_direction=270.0)
    farm = siteloads.Farm([0, 400], [0, 0], 126, 0.8, names=["front", "behind"])
    plan = siteloads.assess(model, records, farm=farm).next_cases(20)
    assert plan.table["turbine"].item() == "behind"
    assert plan.cases["turbulence_intensity"].min() > 12


def test_the_report_and_its_files_have_the_plan(model, tmp_path):
    result = siteloads.assess(model, {"<b>": SITES["calm"]}, next_cases=7)
    page = result.write_report(tmp_path / "report.html").read_text("utf-8")
    result.write_tables(tmp_path)
    plan = result.next_cases()
    assert len(plan.cases) == 7 and "What to simulate next" in page
    assert f"±{100 * plan.table['expected_half_width'].max():.1f}" in page
    own = plan.write_cases(tmp_path / "own.csv")
    assert own.read_bytes() == (tmp_path / "next_case_list.csv").read_bytes()

    without = siteloads.assess(model, SITES, next_cases=0)
    assert "simulate next" not in without.write_report(tmp_path / "report.html").read_text("utf-8")
    assert len(without.next_cases(3).cases) == 3


@pytest.mark.parametrize("count", [0, -1, 1001, 2.5, "10", True])
def test_a_count_that_makes_no_sense_is_refused(result, count):
    with pytest.raises(siteloads.InputError, match="count"):
        result.next_cases(count)
