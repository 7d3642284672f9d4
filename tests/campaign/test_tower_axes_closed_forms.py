"""Moments that are known in the nacelle's axes, written in the tower's, and read back."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import siteloads
from siteloads.core.errors import InputError
from siteloads.lifetime.around import _x_bearing
from tests.campaign.files import COSINE, write_out

pytestmark = pytest.mark.filterwarnings(f"error::UserWarning:{__name__}")

TOWER = ["tower_base_fa", "tower_base_ss", "tower_top_fa"]
SECTION = {"fore_aft": "tower_base_fa", "side_side": "tower_base_ss", "axes": "platform"}


def moments(yaw):
    """Of a thrust of 500 ± 100 kN along the nacelle and a side force of 20 ± 10 kN, 90 m up."""
    along = np.array([np.cos(np.radians(yaw)), np.sin(np.radians(yaw)), 0])
    across = np.cross([0, 0, 1], along)
    force = np.outer(500 + 100 * COSINE, along) + np.outer(20 + 10 * COSINE, across)
    base, top = np.cross([0, 0, 90], force).T, np.cross([0, 0, 2], force).T
    return {"TwrBsMxt": base[0], "TwrBsMyt": base[1], "YawBrMxp": top[0], "YawBrMyp": top[1]}


def tabulated(folder, written, case, channels=TOWER, **options):
    write_out(folder / "a.out", written)
    return siteloads.tabulate_runs({"case_id": "a", **case}, folder, channels, workers=1, **options)


def assert_in_the_nacelles_axes(table):
    assert list(table.filter(like="_del").iloc[0]) == pytest.approx([18_000, 1_800, 400])
    assert list(table.filter(like="_max").iloc[0]) == pytest.approx([54_000, -900, 1_200])


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(heading=st.floats(-360, 360), yaw=st.floats(-30, 30))
def test_loads_do_not_depend_on_where_the_nacelle_points(tmp_path, heading, yaw):
    case = {"wind_heading": heading, "yaw_misalignment": yaw}
    assert_in_the_nacelles_axes(tabulated(tmp_path, moments(heading + yaw), case))


def test_in_real_runs_turning_takes_the_thrust_out_of_the_mean_side_side_moment(shared_data):
    """A thrust along a yawed nacelle adds -M_y sin γ to the tower's M_x. That fixes γ's sign."""
    runs, slopes = shared_data / "oc3_openfast" / "runs", []
    cases = pd.read_csv(runs / "cases.csv")
    for listed in (cases, cases.assign(wind_heading=0.0)):
        table = siteloads.tabulate_runs(listed, runs, TOWER[:2], 100)
        leaked = table["tower_base_fa_mean"] * np.sin(np.radians(table["yaw_misalignment"]))
        torque = np.polynomial.polynomial.polyvander(table["wind_speed"], 4)
        fit = np.linalg.lstsq(np.column_stack([leaked, torque]), table["tower_base_ss_mean"])
        slopes.append(fit[0][0])
    # The rotor's own side force in skewed wind leaves a part.
    assert slopes == pytest.approx([-1, 0], abs=0.3)


def test_the_files_own_yaw_counts_and_one_against_the_case_is_doubted(tmp_path):
    written = moments(64) | {"NacYaw": (64.0, "deg")}
    assert_in_the_nacelles_axes(tabulated(tmp_path, written, {"wind_heading": 60}))
    with pytest.warns(UserWarning, match="NacYaw is over 10 degrees from"):
        assert_in_the_nacelles_axes(tabulated(tmp_path, written, {"wind_heading": -60}))


def test_without_a_heading_the_axes_are_the_winds_as_the_file_has_them(tmp_path):
    written = moments(8)
    table = tabulated(tmp_path, written, {"yaw_misalignment": 8})
    assert table["tower_base_ss_del"][0] == pytest.approx(np.ptp(written["TwrBsMxt"]))


def test_a_standard_name_is_turned_whatever_its_source_and_another_name_never(tmp_path):
    channels = {"tower_base_fa": {"source": "twrbsmyt", "unit": "MN m"}}
    channels["own"] = {"source": "TwrBsMyt", "m": 4, "unit": "kN m"}
    table = tabulated(tmp_path, moments(90), {"wind_heading": 90}, channels)
    assert list(table.filter(like="_del").iloc[0]) == pytest.approx([18, 1_800])
    with pytest.warns(UserWarning, match="only if its axes turn with the nacelle"):
        gauge = {"tower_base_fa": {"source": "TwHt1MLyt"}}
        tabulated(tmp_path, {"TwHt1MLyt": COSINE}, {"wind_heading": 90}, gauge)


def test_a_moment_without_its_partner_is_refused_unless_the_file_has_it_turned(tmp_path):
    written, case = moments(40), {"wind_heading": 40}
    del written["YawBrMxp"]
    with pytest.raises(InputError, match="tower_top_fa needs YawBrMxp too"):
        tabulated(tmp_path, written, case)
    with pytest.warns(UserWarning, match="tower_top_fa needs YawBrMxp too"):
        assert "tower_top_fa_del" not in tabulated(tmp_path, written, case, None)
    turned = written | {"YawBrMyn": moments(0)["YawBrMyp"]}
    assert_in_the_nacelles_axes(tabulated(tmp_path, turned, case))


def test_a_section_of_turned_moments_has_the_nacelles_axes_whatever_was_stated(tmp_path):
    case, sections = {"wind_heading": 75}, {"base": SECTION}
    table = tabulated(tmp_path, moments(75), case, tower_sections=sections)
    assert table.attrs["tower_sections"]["base"]["axes"] == "nacelle"
    # The force's part towards 30 degrees from the nacelle's axis stresses the wall there.
    assert table["base_030_del"][0] == pytest.approx(2 * 90 * (100 * 0.75**0.5 + 10 * 0.5))
    mixed = {"tower_base_fa": None, "x": {"source": "TwrBsMxt", "m": 3.5, "unit": "kN m"}}
    with pytest.raises(InputError, match="only tower_base_fa is turned"):
        sections = {"base": SECTION | {"side_side": "x"}}
        tabulated(tmp_path, moments(75), case, mixed, tower_sections=sections)


def test_around_the_wall_the_nacelles_axis_is_anticlockwise_from_downwind():
    """A nacelle 30 degrees left of a west wind bends the wall most at the bearings 60 and 240."""
    conditions = pd.DataFrame({"wind_direction": [270.0], "yaw_misalignment": 30.0})
    exposure = SimpleNamespace(site=SimpleNamespace(rows=conditions), rows=conditions, record=[0])
    assert _x_bearing(exposure, "nacelle") % 360 == [60]


def test_a_corrected_heading_counts_an_unchanged_file_again(workspace):
    (workspace.path / "runs").mkdir()
    write_out(workspace.path / "runs" / "a.out", moments(90))
    campaign = {"cases": "cases.csv", "outputs": "runs", "discard_before": 0}
    workspace.study("own", {"channels": TOWER, "campaign": campaign})
    for case in ({}, {"wind_heading": 0}, {"wind_heading": 90}):
        pd.DataFrame([{"case_id": "a", **case}]).to_csv(workspace.path / "cases.csv", index=False)
        workspace.run("own", "simulation_ingest", "fatigue_postprocessing")
        assert workspace.load("own", "load_table").attrs["counted"] == 1
    assert_in_the_nacelles_axes(workspace.load("own", "load_table"))
