"""Active learning through each of its three simulators, at sites whose damage is a plain sum."""

import re

import numpy as np
import pandas as pd
import pytest

from siteloads import simulate
from siteloads.campaign.user_tables import SEEDS
from siteloads.core.errors import InputError
from siteloads.core.quantities import FEATURES, SECONDS_PER_YEAR
from siteloads.formats.turbine import read_turbine
from siteloads.planning.active.settings import ActiveLearningSettings
from siteloads.simulator.model import Simulator
from siteloads.simulator.settings import SimulatorSettings
from tests.campaign.bench import Bench
from tests.campaign.stand_in import write_run

SITE = {"synthetic": {"climate": "north_sea", "years": 1}, "turbulence_class": "C"}
CHANNELS = {"tower_base_fa": {"m": 3}}
EXTERNAL = {
    "turbine": {"hub_height": 90, "cut_in": 3, "cut_out": 25},
    "features": ["wind_speed"],
    "channels": CHANNELS,
    "sites": {"synthetic": SITE},
    "campaign": {"discard_before": 0, "max_failed_share": 0.3},
    "active_learning": {"batch": 6, "tolerance": 0.01},
}


def lifetime_load(weights, loads):
    return (25 * SECONDS_PER_YEAR / 1e7 * (weights @ loads**3)) ** (1 / 3)


def stand_in_truth(workspace):
    """The stand-in's DEL is twice the wind speed."""
    site = workspace.load("s", "site_conditions")["synthetic"]()
    return lifetime_load(site["weight"], 2 * site["wind_speed"])


def test_a_case_list_is_handed_out_batch_by_batch(workspace):
    study = EXTERNAL | {"campaign": EXTERNAL["campaign"] | {"outputs": "outputs"}}
    workspace.study("s", study)
    workspace.run("s", "metocean", "active_learning")
    listed, outputs = workspace.published("s", "next_cases.csv"), workspace.path / "outputs"
    assert not workspace.published("s", "active_loads.csv").exists()
    outputs.mkdir()

    def deliver(cases):
        for case in cases.itertuples():
            write_run(outputs / f"{case.case_id}.out", case.wind_speed, 20)
        workspace.run("s", "active_learning")

    first = pd.read_csv(listed)
    (outputs / f"{first['case_id'][0]}.out").write_bytes(b"")
    deliver(first[1:4])
    pd.testing.assert_frame_equal(pd.read_csv(listed), first[4:].reset_index(drop=True))
    # New settings do not orphan the cases that are under way.
    workspace.study("s", study | {"active_learning": {"batch": 7, "tolerance": 0.01}})
    deliver(first[4:])
    assert "provisional" in workspace.load("s", "active_loads").attrs["warnings"][0]
    assert pd.read_csv(listed)["batch"].tolist() == [2] * 7
    for _ in range(6):
        if listed.exists():
            deliver(pd.read_csv(listed))

    loads, runs = workspace.load("s", "active_loads"), workspace.load("s", "active_runs")
    assert loads["status"].item() == "converged" and not listed.exists()
    assert loads["load_low"].item() < stand_in_truth(workspace) < loads["load_high"].item()
    assert loads["load_high"].item() <= 1.01 * loads["load"].item()
    assert sorted(runs["case_id"]) == sorted(path.stem for path in outputs.iterdir())
    assert runs["case_id"][runs["status"] == "failed"].tolist() == [first["case_id"][0]]
    assert any("cases failed" in text for text in loads.attrs["warnings"])

    (outputs / "again").mkdir()
    (outputs / f"{first['case_id'][1]}.out").rename(
        outputs / "again" / f"{first['case_id'][1]}.out"
    )
    (outputs / "more").mkdir()
    write_run(outputs / "more" / f"{first['case_id'][1]}.out", 1, 20)
    with pytest.raises(InputError, match="several files"):
        workspace.run("s", "active_learning")


def test_a_runner_goes_on_without_repeating_a_run(workspace):
    bench = Bench(workspace.path / "bench")
    study = EXTERNAL | {"runner": bench.command()}
    workspace.study("s", study | {"active_learning": study["active_learning"] | {"max_runs": 8}})
    workspace.run("s", "metocean", "active_learning")
    assert workspace.load("s", "active_loads")["status"].item() == "max_runs"
    assert len(bench.started()) == 8

    workspace.study("s", study)
    workspace.run("s", "active_learning")
    loads, runs = workspace.load("s", "active_loads"), workspace.load("s", "active_runs")
    assert bench.started() == sorted(runs["case_id"]) and len(runs) == loads["runs"].item() > 8
    assert loads["load"].item() == pytest.approx(stand_in_truth(workspace), rel=0.01)

    for params, message in (
        ({"campaign": {"outputs": "elsewhere"}}, "both a `runner` and"),
        ({"active_learning": {"loads": "dirlik"}}, "needs the built-in simulator"),
        ({"active_learning": {"wind_bins": {"hs_step": 1}}}, "lacks hs, tp"),
    ):
        with pytest.raises(InputError, match=message):
            workspace.run("s", "active_learning", params=params)


@pytest.mark.long
def test_the_example_against_the_simulator_at_sampled_records(workspace):
    workspace.study("s", {"extends": "active_learning", "sites": {"synthetic_north_sea": SITE}})
    workspace.run("s", "metocean", "active_learning")
    loads = workspace.load("s", "active_loads").set_index("channel")
    assert (loads["status"] == "converged").all()

    # Evenly along the wind speed, in proportion to a rough guess of the damage.
    site = workspace.load("s", "site_conditions")["synthetic_north_sea"]().sort_values("wind_speed")
    guess = 4 + site["hs"] ** 2
    below = (site["weight"] * guess).cumsum()
    rows = np.searchsorted(below, (np.arange(200) + 0.5) / 200 * below.iloc[-1])
    said = " ".join(loads.attrs["notes"] + loads.attrs["warnings"])
    line = SimulatorSettings(mooring_line=re.findall(r"fairlead_tension is line (\d)", said)[0])
    simulator, exponents = Simulator(read_turbine("oc4_semi"), line), dict.fromkeys(loads.index, 3)
    records = site.iloc[rows].to_dict("records")
    direct = pd.DataFrame(simulator.dirlik_loads(one, exponents) for one in records)
    weights = below.iloc[-1] / 200 / guess.to_numpy()[rows]
    for channel, row in loads.iterrows():
        # The sample is good to about 3 %, and the tolerance is 2 %.
        assert row["load"] == pytest.approx(lifetime_load(weights, direct[channel]), rel=0.05)
    chain = loads.loc["fairlead_tension"]
    stress_per_load = 1e-3 / 0.00922
    assert chain["damage"] == pytest.approx(chain["damage_sum"] * stress_per_load**3 / 10**11.079)

    # Wind bins alone move these loads by about 13 %, so Liu's method is held to the sum over them.
    workspace.run(
        "s", "active_learning", params={"active_learning": {"wind_bins": {"hs_step": 0.25}}}
    )
    binned = workspace.load("s", "active_loads").set_index("channel")
    for rule, message, reference in (
        ({"method": "liu", "max_runs": 36}, "made for loads without seeds", binned),
        ({"max_runs": 24}, "reached `max_runs`", loads),
    ):
        workspace.run(
            "s", "active_learning", params={"active_learning": rule | {"loads": "counted"}}
        )
        other = workspace.load("s", "active_loads").set_index("channel")
        assert (other["runs"] == rule["max_runs"]).all()
        assert any(message in text for text in other.attrs["warnings"])
        assert reference["load"].between(other["load_low"], other["load_high"]).all()
        # The seeds are fixed. By those intervals this is 1.5 standard errors of Liu's few runs.
        assert np.allclose(other["load"], reference["load"], rtol=[0.08, 0.16])
        # What so few runs cannot resolve is exact: each one is the simulator's, with its seeds.
        runs = workspace.load("s", "active_runs").tail(2)
        again = simulate(runs.filter([*FEATURES, "state", *SEEDS]), "oc4_semi", channels=CHANNELS)
        assert np.allclose(runs["tower_base_fa_del"], again["tower_base_fa_del"], rtol=1e-9)


def test_settings_that_lius_method_would_ignore_are_refused():
    with pytest.raises(InputError, match="`tolerance` has no effect"):
        ActiveLearningSettings.parse({"method": "liu", "tolerance": 0.1}, "active_learning")
