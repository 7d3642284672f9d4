"""A farm's page, files and printed form, on loads that are linear in the turbulence."""

import csv

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import siteloads
from siteloads.surrogates.registry import METHODS
from tests.browser import opened
from tests.lifetime.suitability.conftest import TURBINE, linear_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAMES = ["<b onclick=alert(1)>W</b>", "=1+1", "007"]  # from west to east
DESIGN = {"iec_class": "IB", "assume": {"hs": 3}}
DETAIL = {"sn_curve": {"m": 4, "log_a": 15}, "section": {"area": 1e-3}}


def row(spacing, count=3):
    x, power = 126.0 * spacing * np.arange(count), ([3, 12, 25], [0, 5000, 5000])
    return siteloads.Farm(x, 0 * x, 126, 0.8, names=NAMES[:count], power=power)


def assessed(**keys):
    pytest.importorskip("py_wake")
    generator = np.random.default_rng(0)
    speed = 9 * generator.weibull(2, 600) + 0.1
    records = {"wind_speed": speed, "turbulence_intensity": 12 * (0.75 + 5.6 / speed.clip(4))}
    records |= {"hs": 2.0, "wind_direction": generator.normal(270, 25, 600) % 360}
    records["state"] = np.where((speed < 4) | (speed > TURBINE["cut_out"]), "idling", "operating")
    return siteloads.assess(linear_model(), {"sea": pd.DataFrame(records)}, **keys)


@pytest.fixture(scope="module", autouse=True)
def _plane_is_a_method():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(METHODS, "plane", "tests.lifetime.plane")
        yield


@pytest.fixture(scope="module")
def result():
    return assessed(farm={"tight": row(3), "wide": row(20, 2)}, design=DESIGN)


def test_the_page_opens_with_a_true_map_whose_colours_follow_the_choice(result, tmp_path):
    shown = "p => p._fullData.filter(t => t.visible && t.meta >= 0).map(t => [...t.marker.color])"
    scales = "p => ['xaxis', 'yaxis'].map(name => p._fullLayout[name]._m)"
    with opened(result.write_report(tmp_path / "farm.html")) as (page, errors, requests):
        titles = page.locator("h2").all_inner_texts()
        tight = page.locator(".views .plot").first
        page.select_option(".views select", label="Load over the free turbine's: blade")
        colours, (east, down) = tight.evaluate(shown), tight.evaluate(scales)
        first_worst = page.locator("#section-2 tbody tr").first.inner_text().split("\t")
        neighbours = page.locator("#section-3 tbody td:nth-child(2)").all_inner_texts()
        page.set_viewport_size({"width": 360, "height": 700})
        page.wait_for_function("() => document.querySelector('.plot')._fullLayout.width < 360")
        width, bold = (
            page.evaluate("document.documentElement.scrollWidth"),
            page.locator("b").count(),
        )
    assert (errors, requests, bold) == ([], [], 0) and width <= 360
    assert titles[:6] == [
        *("The farm", "The worst turbines", "Neighbours and sectors"),
        *("What would help", "Energy yield", "Layouts compared"),
    ]
    assert east == pytest.approx(-down, rel=1e-3) and east > 0
    loads = result.table.query("layout == 'tight' and channel == 'blade'")
    assert len(colours) == 1 and sorted(colours[0]) == pytest.approx(sorted(loads["wake_index"]))
    worst = loads.loc[loads["design_index"].idxmax(), "turbine"]
    assert first_worst[:3] == [worst, "not suitable", "blade"] and NAMES[0] in neighbours


def test_the_files_have_a_turbine_dimension_and_names_stay_text(result, tmp_path):
    result.write_tables(tmp_path)
    arrays = xr.load_dataset(tmp_path / "lifetime_loads.nc")
    assert arrays["load"].dims == ("site", "layout", "turbine", "channel")
    for one in result.table.merge(result.turbines[["layout", "turbine", "energy"]]).itertuples():
        picked = arrays.sel(site="sea", layout=one.layout, turbine=one.turbine, channel=one.channel)
        assert (picked["load"], picked["energy"]) == (one.load, one.energy)
    last = arrays.sel(site="sea", turbine="007")
    assert list(last["verdict"].values) == ["not suitable", ""] and np.isnan(last["x"][1])
    for name in ("lifetime_loads", "verdicts", "suitability_checks", "farm_turbines"):
        with (tmp_path / f"{name}.csv").open(encoding="utf-8") as file:
            assert {x["turbine"] for x in csv.DictReader(file)} == {NAMES[0], "'=1+1", "007"}


def test_the_printed_form_has_a_row_for_each_layout_and_channel(result):
    lines = repr(result).splitlines()
    assert sum("blade" in line and " kN " in line for line in lines) == 2
    assert any("3 turbines. Verdicts: 2 not suitable, 1 suitable" in line for line in lines)
    assert sum(line.startswith("Not checked") for line in lines) == 1
    assert "<b onclick" not in result._repr_html_()


@pytest.mark.parametrize("details", [{}, {"blade": DETAIL}])
def test_without_a_design_nothing_is_called_suitable(details, tmp_path):
    found = assessed(farm=row(3), details=details)
    text = found.write_report(tmp_path / "farm.html").read_text("utf-8").split("<script>")[0]
    assert "suitable" not in text + repr(found)
    assert "<option>Load over the free turbine&#39;s: blade" in text
    assert ("<option>Life in years: blade" in text) == bool(details)
