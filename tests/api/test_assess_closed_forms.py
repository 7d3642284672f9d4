"""Sites, assessments and scores from Python, of a load whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import siteloads
from siteloads import InputError, assess, lifetime_load, site_conditions, validate
from siteloads.workspace.commands import main
from tests.api.conftest import FEATURES, TOWER, TURBINE, records, runs

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ONE_HERTZ = {"years": 1, "n_eq": 365.25 * 86400}  # so that the lifetime load is the power mean
NEAR = 0.01  # 2 % of scatter over 120 runs leaves the fit about a third of this


@pytest.fixture(scope="module")
def site():
    return site_conditions(records(), **TURBINE)


def test_beam_seas_double_the_load_index(model, site):
    following = site_conditions(records(wave_direction=270.0), **TURBINE)
    sites = {"following": following, "beam": site}
    table = assess(model, sites, reference="following", **ONE_HERTZ).table
    assert list(table)[:4] == ["site", "turbine", "channel", "load"]
    np.testing.assert_allclose(table["load"], [1e4, 2e4], rtol=NEAR)
    np.testing.assert_allclose(table["load_index"], [1, 2], rtol=2 * NEAR)
    assert table["load"][1] == pytest.approx(lifetime_load(model, site, TOWER, **ONE_HERTZ).value)


def test_a_file_and_its_records_give_the_same_site(site, tmp_path):
    records().to_csv(path := tmp_path / "synthetic.csv")
    for source in (path, [str(path)], siteloads.read_metocean(path)):
        pd.testing.assert_frame_equal(site_conditions(source, **TURBINE), site, check_freq=False)


def test_a_scatter_table_keeps_its_weights(model, tmp_path):
    (path := tmp_path / "scatter.csv").write_text("Hs/Tp,4-6,6-8\n1-2,3,0\n2-3,0,1\n", "utf-8")
    stated = {"wind_speed": 10, "wave_misalignment": "90 * max(0, min(1, 1e9 * (hs - 2)))"}
    site = site_conditions(scatter=path, assume=stated, **TURBINE)
    load = lifetime_load(model, site, TOWER, **ONE_HERTZ)
    assert load.value == pytest.approx(1e4 * (0.75 + 0.25 * 2**3.5) ** (1 / 3.5), rel=NEAR)


def test_a_gap_counts_only_for_a_surrogate_that_needs_the_feature(model):
    given = records(tp=8.0)
    given.loc["2001", "tp"], given.loc["2002-03", "hs"] = np.nan, np.nan
    notes = lifetime_load(model, site_conditions(given, **TURBINE), TOWER).notes
    assert any("124 of 4,380 records" in note and "tp" not in note for note in notes)


def test_a_part_of_a_record_is_weighed_anew(model):
    given = records()
    given.loc[given.index.month <= 6, "wave_direction"] = 270.0
    part = site_conditions(given, **TURBINE).loc[:"2002-06"]  # two springs and one autumn
    expected = 1e4 * ((181.25 + 184 * 2**3.5) / 365.25) ** (1 / 3.5)
    assert lifetime_load(model, part, TOWER, **ONE_HERTZ).value == pytest.approx(expected, rel=NEAR)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wave_misalignment": np.linspace(-np.pi, np.pi, 100)}, "looks like radians"),
        ({"wave_misalignment": [0.0] * 90 + [999.0] * 10}, "999 at 90"),
        ({"hs": [3.0] * 99 + [-99.9]}, "hs does not lie between 0 and 25"),
    ],
)
def test_impossible_conditions_are_refused(model, change, message):
    rows = pd.DataFrame({"wind_speed": 12.0, "hs": 3.0, "wave_misalignment": 0.0} | change)
    for ask in (lambda: lifetime_load(model, rows, TOWER), lambda: assess(model, {"a": rows})):
        with pytest.raises(InputError, match=message):
            ask()


def test_radians_that_fill_no_turn_are_warned_of(model):
    rows = pd.DataFrame({"wind_speed": 12.0, "hs": 3.0, "wave_misalignment": np.linspace(0, 2, 9)})
    assert "in radians" in " ".join(lifetime_load(model, rows, TOWER).warnings)
    assert not lifetime_load(
        model, rows.eval("wave_misalignment = 45 * wave_misalignment"), TOWER
    ).warnings


def test_records_as_read_are_not_taken_for_conditions(model, tmp_path):
    records().to_csv(tmp_path / "synthetic.csv")
    with pytest.raises(InputError, match="site_conditions"):
        lifetime_load(model, siteloads.read_metocean(tmp_path / "synthetic.csv"), TOWER)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"reference": "nort"}, "Did you mean 'north'"),
        ({"channels": ["tower_base"]}, "Did you mean 'tower_base_fa'"),
        ({"details": {"tower_base_fa": {"sn_curve": {"m": 3, "log_a": 12}}}}, "that one slope"),
        ({"availabilty": 0.9}, "Did you mean 'availability'"),
        ({"gates": {"on_failure": "stop"}}, "no validation"),
    ],
)
def test_assess_refuses_what_a_study_refuses(model, site, arguments, message):
    with pytest.raises(InputError, match=message):
        assess(model, {"north": site}, **arguments)


def test_what_a_site_lacks_is_named_with_its_remedy(model):
    with pytest.raises(InputError, match="hub_height"):
        site_conditions(records(), cut_in=4, cut_out=25)
    calm = site_conditions(records().drop(columns="hs"), **TURBINE)
    with pytest.raises(InputError, match=r"'hs' in the site 'north'.*source of waves"):
        assess(model, {"north": calm})


def test_another_turbine_than_the_campaigns_is_warned_of(model):
    site = site_conditions(records(), 90, 3, 25)
    assert "cut in is 3 m/s, and the campaign's 4" in " ".join(assess(model, site).warnings)


def test_new_runs_are_scored_as_they_are_and_old_ones_by_refits(model):
    new = runs(400, seed=1)
    errors = model.predict(new, TOWER).mean() - new[TOWER]
    assert validate(model, new).table["rmse"][0] == pytest.approx(np.sqrt(np.mean(errors**2)))
    refits = validate(model, runs())
    assert refits.table["rows"].tolist() == [120] and refits.predictions["fold"].nunique() == 5
    pd.testing.assert_frame_equal(refits.table, validate(model).table)


def test_results_show_as_tables_in_which_names_stay_text(model, site):
    result = assess(model, {"<b>north": site}, **ONE_HERTZ)
    load = f"{float(f'{result.table.load[0]:.4g}'):,g}"
    assert "<b>north" in repr(result) and load in repr(result)
    assert "<b>north" not in result._repr_html_() and f"<td>{load}</td>" in result._repr_html_()
    assert TOWER in repr(scores := validate(model)) and "<table" in scores._repr_html_()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--set", "availability=0.5"], "50.0 % of the time is not covered"),
        (["--set", "availability"], "cannot be read"),
        (["--set", "wind_hieght=5"], "Did you mean 'wind_height'"),
        (["--report", "model.zip"], "one of the inputs"),
        (["nowhere.csv"], "nowhere.csv"),
    ],
)
def test_the_command_takes_a_studys_keys_and_names_faults(
    model, tmp_path, monkeypatch, flags, said
):
    monkeypatch.chdir(tmp_path)
    siteloads.save_surrogate(model, "model.zip")
    records().to_csv("synthetic.csv")
    ended = CliRunner().invoke(main, ["assess", "model.zip", "synthetic.csv", *flags])
    assert said in ended.output
    assert (tmp_path / "report.html").exists() == (ended.exit_code == 0) == ("%" in said)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [(f"{TOWER} [MNm]", 1e-3), (f"{TOWER}_Nm", 1e3), (f"{TOWER} (kN-m)", 1)],
)
def test_a_unit_in_a_heading_stays_with_the_load(tmp_path, site, heading, factor):
    table = runs()
    table.assign(**{heading: factor * table.pop(TOWER)}).to_csv(tmp_path / "t.csv", index=False)
    model = siteloads.fit_surrogate(
        siteloads.read_table(tmp_path / "t.csv"), FEATURES, [heading], "pce"
    )
    load = lifetime_load(model, site, heading, m=3.5, **ONE_HERTZ)
    assert load.value == pytest.approx(2e4 * factor, rel=NEAR)
    assert load.unit == {1e-3: "MNm", 1e3: "Nm", 1: "kN-m"}[factor]


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_row_of_units_is_converted_once(tmp_path, model, by_hand):
    clean, knot = runs().drop(columns="case_id"), 1852 / 3600
    theirs = (clean / [knot, 1, 180 / np.pi, 1e3]).to_csv(index=False).split("\n", 1)
    (tmp_path / "t.csv").write_text(f"{theirs[0]}\nknots,m,rad,MN m\n{theirs[1]}", "utf-8")
    table = siteloads.read_table(tmp_path / "t.csv")
    if by_hand:  # pandas keeps the units that were read
        table[["wind_speed", "wave_misalignment", TOWER]] *= [knot, 180 / np.pi, 1e3]
    fitted = siteloads.fit_surrogate(table, FEATURES, [TOWER], "pce")
    assert fitted.units[TOWER] == "kN m" and "MN m" in " ".join(fitted.notes)
    np.testing.assert_allclose(fitted.training[list(clean)], clean)
    np.testing.assert_allclose(
        model.predict(table, TOWER).mean(), model.predict(clean, TOWER).mean()
    )


def test_a_unit_that_cannot_be_converted_is_refused(tmp_path):
    text = runs().drop(columns="case_id").to_csv(index=False).split("\n", 1)
    (tmp_path / "t.csv").write_text(f"{text[0]}\nm/s,m,deg,MPa\n{text[1]}", "utf-8")
    with pytest.raises(InputError, match=f"{TOWER}.*MPa"):
        siteloads.fit_surrogate(siteloads.read_table(tmp_path / "t.csv"), FEATURES, [TOWER])


def in_other_units(path, seed=0):
    """`runs` as read from a file with its wind in knots and its load in MN m; and as they are."""
    clean = runs(seed=seed).drop(columns="case_id")
    theirs = clean / [1852 / 3600, 1, 1, 1e3]
    theirs.rename(columns={"wind_speed": "U [knots]", TOWER: "M [MNm]"}).to_csv(path, index=False)
    return siteloads.read_table(path), clean


def test_units_outlive_joining_renaming_and_choosing_rows(tmp_path):
    read, clean = zip(*(in_other_units(tmp_path / "t.csv", seed) for seed in (0, 1)), strict=True)
    table = pd.concat(read, ignore_index=True).query("hs > 1")
    table = table.rename(columns={"U [knots]": "wind_speed", "M [MNm]": TOWER})
    fitted = siteloads.fit_surrogate(table, FEATURES, [TOWER], "pce")
    np.testing.assert_allclose(fitted.training[list(table)], pd.concat(clean).query("hs > 1"))


@pytest.mark.filterwarnings("error::UserWarning")
def test_rows_of_a_converted_column_are_not_converted_again(model, tmp_path):
    (tmp_path / "t.csv").write_text(
        "wind_speed,hs,wave_misalignment\nknots,m,deg\n20,3,9\n30,3,9\n40,3,9\n", "utf-8"
    )
    read, knot = siteloads.read_table(tmp_path / "t.csv"), 1852 / 3600
    expected = model.predict(read[:2], TOWER).mean()
    own = read.assign(wind_speed=read["wind_speed"] * knot)[:2]
    np.testing.assert_allclose(model.predict(own, TOWER).mean(), expected)
    with pytest.warns(UserWarning, match="was read in knots"):
        model.predict(read.assign(wind_speed=12.0), TOWER)


def test_a_default_unit_and_exponent_are_stated(model):
    assert f"{TOWER} in kN m, {TOWER} at m = 3.5" in " ".join(model.notes)


def test_the_users_weights_outlive_a_gap(model):
    given = records()
    given.loc[given.index.month == 7, "wave_direction"] = 270.0
    given.iloc[:2, given.columns.get_loc("hs")] = np.nan
    site = site_conditions(given, **TURBINE)
    july = (site.index.month == 7).astype(float)
    for rows, weights in ((site, july), (site.assign(weight=july), None)):
        load = lifetime_load(model, rows, TOWER, weights=weights, **ONE_HERTZ)
        assert load.value == pytest.approx(1e4, rel=NEAR)


@pytest.mark.parametrize("marker", [999, -99.9, 9999])
def test_a_marker_in_a_frame_of_records_is_a_gap_or_is_refused(marker, tmp_path):
    given = records()
    given.iloc[::3, given.columns.get_loc("wave_direction")] = marker
    between = site_conditions(given, **TURBINE)["wave_misalignment"]
    assert between.isna().sum() == len(given) / 3 and set(between.dropna()) == {90}

    records().to_csv(tmp_path / "synthetic.csv")
    read = siteloads.read_metocean(tmp_path / "synthetic.csv")
    with pytest.raises(InputError, match="wave_direction does not lie between 0 and 360"):
        site_conditions(read.assign(wave_direction=marker), **TURBINE)


def test_other_loads_at_the_trained_conditions_are_scored_as_they_are(model):
    scores = validate(model, runs().eval(f"{TOWER} = 2 * {TOWER}"))
    assert scores.table["load_error"][0] == pytest.approx(-0.5, abs=NEAR)
    assert "of trained conditions" in scores.notes[0]


def test_predicting_the_impossible_is_warned_of(model):
    with pytest.warns(UserWarning, match="wind_speed does not lie between 0 and 95"):
        model.predict({"wind_speed": -999, "hs": 3, "wave_misalignment": 0}, TOWER)


def test_one_year_and_many_julys_is_no_surer_than_one_year(model):
    given = records(9)
    given = given[(given.index.year == 2001) | (given.index.month == 7)]
    load = lifetime_load(model, site_conditions(given, **TURBINE), TOWER)
    assert load.uncertainty.climate > 0.25 and "hold about once" in " ".join(load.warnings)


def test_a_run_with_a_hole_fails_and_a_varying_column_is_named(tmp_path):
    time = np.arange(0, 600.1, 0.5)
    for name, kept in (("whole", time >= 0), ("also", time >= 0), ("cut", abs(time - 350) > 150)):
        rows = "".join(f"{t}\t{np.sin(t):.4f}\n" for t in time[kept])
        (tmp_path / f"{name}.out").write_text(
            f"\nA run\n\nTime\tTwrBsMyt\n(s)\t(kN-m)\n{rows}", "utf-8"
        )
    cases = pd.DataFrame({"case_id": ["whole", "also", "cut"], "Hm0": [1.5, 2.5, 3.5]})
    table = siteloads.tabulate_runs(cases, tmp_path, max_failed_share=0.5)
    assert "no samples from 199.5 to 500.5 s" in table.attrs["failed"]["cut"]
    assert "Hm0 vary" in " ".join(table.attrs["warnings"])
