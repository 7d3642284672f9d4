"""A study with a farm: its campaign, and the same answers as from Python and the command."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from click.testing import CliRunner

import siteloads
from siteloads.workspace.commands import main
from tests.lifetime.farm.weather import records

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROTOR = {"rotor_diameter": 126, "thrust_coefficient": 0.8, "power": [[4, 12, 25], [0, 5e3, 5e3]]}
TURBINE = {"hub_height": 90, "cut_in": 4, "cut_out": 25}


@pytest.fixture(autouse=True)
def _needs():
    pytest.importorskip("py_wake", reason="needs the extra `farm`")


def write_row(path, spacing):
    row = {"turbine": ["=A1", "B", "C"], "x": 126 * spacing * np.arange(3), "y": 0}
    pd.DataFrame(row).to_csv(path, index=False)


@pytest.fixture
def study(workspace, demo):
    """The test study's surrogate, at one site with two layouts."""
    siteloads.save_surrogate(demo.load("test", "surrogate"), workspace.path / "model.zip")
    write_row(workspace.path / "tight.csv", 5)
    write_row(workspace.path / "wide.csv", 9)
    waves = {"tp": 9.0, "wave_direction": 250.0, "shear_exponent": 0.1}
    site = records(1500).drop(columns="state").assign(**waves).rename_axis("time")
    site.rename(columns={"wind_speed": "wind_speed_90m"}).to_csv(workspace.path / "north.csv")
    stated = {
        "turbine": TURBINE,
        "features": demo.load("test", "surrogate").features,
        "channels": ["blade_root_flap"],
        "surrogate": {"file": "model.zip"},
        "sites": {"north": {"records": "north.csv"}},
        "farm": {"layouts": {"tight": "tight.csv", "wide": "wide.csv"}, **ROTOR},
        "lifetime": {"design": "IIIC"},
    }
    workspace.study("row", stated)
    return workspace


def test_a_study_the_command_and_python_agree(study, monkeypatch):
    study.run("row", "assess_sites")
    stored = study.load("row", "farm_results")

    monkeypatch.chdir(study.path)
    model = siteloads.load_surrogate("model.zip")
    site = siteloads.site_conditions("north.csv", **TURBINE, features=model.features)
    layouts = {name: siteloads.read_farm(f"{name}.csv", **ROTOR) for name in ("tight", "wide")}
    keys = {"farm": layouts, "channels": ["blade_root_flap"], "design": "IIIC"}
    result = siteloads.assess(model, {"north": site}, **keys)
    for name, table in (("loads", result.table), ("turbines", result.turbines)):
        pd.testing.assert_frame_equal(stored[name], table, rtol=1e-9)
    pd.testing.assert_frame_equal(study.load("row", "lifetime_loads"), stored["loads"])
    index = result.table.groupby("layout")["wake_index"].max()
    assert index["tight"] > index["wide"] > 1

    arguments = ["assess", "model.zip", "north.csv", "--channel", "blade_root_flap"]
    arguments += ["--farm", "tight.csv", "--farm", "wide.csv", "--tables", "out"]
    arguments += [f"--set=farm.{key}={value}" for key, value in ROTOR.items()]
    ended = CliRunner().invoke(main, [*arguments, "--turbine", "90", "4", "25"])
    assert ended.exit_code == 0, ended.output
    for folder in (study.published("row", ""), study.path / "out"):
        loads = pd.read_csv(folder / "lifetime_loads.csv", comment="#")
        np.testing.assert_allclose(loads["load"], result.table["load"], rtol=1e-5)
        assert not loads["turbine"].str.startswith("=").any()
        with xr.open_dataset(folder / "lifetime_loads.nc") as arrays:
            assert arrays["load"].sizes["turbine"] == 3
    assert "=A1" in study.published("row", "report.html").read_text("utf-8")

    write_row(study.path / "wide.csv", 12)
    with pytest.raises(siteloads.InputError, match=r"farm changed.*lifetime_assessment"):
        study.run("row", "reporting")


def test_layouts_on_a_cluster_give_the_same(study, monkeypatch):
    pytest.importorskip("distributed", reason="needs the extra `dask`")
    monkeypatch.chdir(study.path)
    model = siteloads.load_surrogate("model.zip")
    site = siteloads.site_conditions("north.csv", **TURBINE)
    layouts = {name: siteloads.read_farm(f"{name}.csv", **ROTOR) for name in ("tight", "wide")}
    here, there = (
        siteloads.assess(model, site, farm=layouts, channels=["blade_root_flap"], execution=how)
        for how in (None, {"cluster": "local", "workers": 1})
    )
    pd.testing.assert_frame_equal(here.table, there.table, rtol=1e-9)


def test_a_study_with_a_farm_designs_for_its_wakes(workspace):
    write_row(workspace.path / "row.csv", 5.5)
    farm = {"path": "row.csv", **ROTOR}
    workspace.study("waked", {"extends": "test", "farm": farm})
    workspace.study("kept", {"extends": "waked", "design": {"wake_spacing": False}})
    designs = {x: workspace.catalog(x).load("params:design") for x in ("test", "waked", "kept")}
    assert [x.wake_spacing for x in designs.values()] == [None, 5, False]
    spaces = {x: one.spaces(TURBINE) for x, one in designs.items()}
    assert spaces["kept"] == spaces["test"]

    # Whatever lies within the free turbine's bounds does so in wakes within the wider ones.
    free = spaces["test"]["operating"]
    unit = np.random.default_rng(0).uniform(size=(2000, len(free.names)))
    site = free.from_unit(unit).assign(wind_direction=270.0)
    thrust = ([4, 11, 14, 25], [0.8, 0.8, 0.3, 0.05])
    layout = siteloads.read_farm(
        workspace.path / "row.csv", **ROTOR | {"thrust_coefficient": thrust}
    )
    runs = site.iloc[:60].assign(load_del=site["wind_speed"] + unit[:, 1])
    model = siteloads.fit_surrogate(
        runs, free.names, ["load_del"], "nearest", exponents={"load_del": 4}
    )
    waked = siteloads.assess(model, site, farm=layout).conditions("C")
    waked = waked[waked["state"] == "operating"]
    before, after = (spaces[x]["operating"].outside(waked).any(axis=1) for x in ("test", "waked"))
    assert before.mean() > 0.2 and after.mean() < 0.005

    workspace.run("waked", "design_of_experiments")
    cases = workspace.load("waked", "design_cases").query("state == 'operating'")
    assert free.outside(cases)["turbulence_intensity"].mean() > 0.1
