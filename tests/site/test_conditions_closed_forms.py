"""From records, distributions and scatter tables to conditions at the hub."""

import math

import numpy as np
import pandas as pd
import pytest

from siteloads import InputError
from siteloads.core.frames import frame_of, table_of
from siteloads.formats.scatter import open_scatter
from siteloads.site import conditions
from siteloads.site.settings import ClimateSettings
from siteloads.turbine.facts import TurbineFacts

TURBINE = TurbineFacts(hub_height=90, cut_in=3, cut_out=25)


def site(features, columns, rows=4, **stated):
    time = pd.date_range("2001", periods=rows, freq="h", tz="UTC")
    records = pd.DataFrame(columns, index=time, dtype=float)
    return frame_of(
        conditions.from_records(table_of(records), features, ClimateSettings(**stated), TURBINE)
    )


def said(table):
    return " ".join(table.attrs["notes"] + table.attrs["warnings"])


def test_two_heights_give_the_shear_and_the_hub_speed():
    table = site(["shear_exponent"], {"wind_speed_10m": 8, "wind_speed_100m": 8 * 10**0.12})
    assert table["shear_exponent"].iloc[0] == pytest.approx(0.12)
    assert table["wind_speed"].iloc[0] == pytest.approx(8 * 9**0.12)


def test_one_height_needs_a_stated_exponent_and_an_unknown_height_must_be_stated():
    with pytest.raises(InputError, match="shear_exponent"):
        site([], {"wind_speed_10m": 8})
    with pytest.raises(InputError, match="wind_height"):
        site([], {"wind_speed": 8}, shear_exponent=0.1)
    table = site([], {"wind_speed": 8}, shear_exponent=0.1, wind_height=5)
    assert table["wind_speed"].iloc[0] == pytest.approx(8 * 18**0.1)
    assert "0.1, as stated" in said(table)


def test_turbulence_is_the_class_s_only_where_it_is_not_measured():
    columns = {"wind_speed_90m": 15, "turbulence_intensity": [7, np.nan, 7, 7]}
    table = site(["turbulence_intensity"], columns, turbulence_class="B")
    assert list(table["turbulence_intensity"][:2]) == pytest.approx([7, 14 * (0.75 + 5.6 / 15)])
    assert "in 1 rows that lack it" in said(table)
    with pytest.raises(InputError, match="turbulence_class"):
        site(["turbulence_intensity"], {"wind_speed_90m": 15})


def test_an_energy_period_is_converted_openly():
    table = site(["tp"], {"wind_speed_90m": 9, "te": 8})
    assert table["tp"].iloc[0] == pytest.approx(8.853, abs=5e-3)
    assert "energy period" in said(table)


def test_a_zero_crossing_period_has_the_ratio_of_dnv_rp_c205():
    table = site(["tp"], {"wind_speed_90m": 9, "tz": 8})
    assert table["tp"].iloc[0] == pytest.approx(8 * 1.2859, rel=1e-3)


def test_directions_become_anticlockwise_angles():
    columns = {"wind_speed_90m": 9, "wind_direction": [270, 10, 0, 270]}
    columns["wave_direction"] = [180, 350, 90, 270]
    table = site(["wave_misalignment", "wind_heading"], columns, platform_bearing=90)
    # Wind blowing east with waves running north; and a wind along the x axis, which points east.
    assert list(table["wave_misalignment"]) == [90, 20, -90, 0]
    assert list(table["wind_heading"]) == [0, -100, -90, 0]


def test_yaw_error_is_seeded_and_has_its_stated_spread():
    def yaw(seed):
        table = site(
            ["yaw_misalignment"], {"wind_speed_90m": 9}, 10_000, yaw_error_std=3, seed=seed
        )
        return table["yaw_misalignment"]

    assert yaw(1).equals(yaw(1)) and not yaw(1).equals(yaw(2))
    assert yaw(1).std() == pytest.approx(3, rel=0.03)  # four standard errors


def test_a_missing_variable_is_never_made_up_but_can_be_stated():
    with pytest.raises(InputError, match=r"Nothing gives tp.*assume"):
        site(["tp"], {"wind_speed_90m": 9, "hs": 4})
    table = site(["tp"], {"wind_speed_90m": 9, "hs": 4}, assume={"tp": "4.5 * sqrt(hs)"})
    assert set(table["tp"]) == {9} and "tp is assumed to be 4.5 * sqrt(hs)" in said(table)


def test_gaps_are_counted_and_idling_is_told_apart():
    table = site(["hs"], {"wind_speed_90m": [2, 3, 26, 9], "hs": [1, 1, 17, np.nan]})
    assert list(table["state"]) == ["idling", "operating", "idling"]
    assert table["hs"].max() == 17 and "1 of 4 records" in said(table)


def test_wakes_add_in_quadrature_in_their_sector_after_the_bias():
    columns = {"wind_speed_90m": 10, "turbulence_intensity": 3, "wind_direction": [355, 5, 10, 90]}
    wake = {"start": 350, "end": 10, "added_turbulence": 8}
    table = site(["turbulence_intensity"], columns, wakes=[wake], bias={"turbulence_intensity": 2})
    assert list(table["turbulence_intensity"]) == [10, 10, 6, 6]


def test_a_wakes_formula_need_not_hold_in_a_calm_and_is_in_per_cent():
    columns = {"wind_speed_90m": [0, 0.5, 10, 10], "turbulence_intensity": 12, "wind_direction": 5}
    wake = {"start": 0, "end": 10, "added_turbulence": "90 / wind_speed"}
    table = site(["turbulence_intensity"], columns, wakes=[wake])
    assert list(table["turbulence_intensity"]) == [12, 12, 15, 15]
    assert "`wakes` have no effect" in said(site([], columns, wakes=[wake]))
    with pytest.raises(InputError, match="looks like a fraction"):
        site(
            ["turbulence_intensity"],
            columns,
            wakes=[wake | {"added_turbulence": "0.9 / wind_speed"}],
        )


def test_a_design_class_has_its_rayleigh_wind():
    settings = conditions.of_design_class("IIB", ClimateSettings())
    table = frame_of(conditions.from_distributions(["shear_exponent"], settings, TURBINE))
    assert table["wind_speed"].mean() == pytest.approx(8.5, rel=1e-3)
    below = 1 - math.exp(-math.pi / 4 * (3 / 8.5) ** 2)
    assert (table["wind_speed"] < 3).mean() == pytest.approx(below, abs=1e-4)
    assert set(table["shear_exponent"]) == {0.2}


def test_a_chain_of_distributions_has_its_conditional_moments():
    chain = {
        "wind_speed": {"distribution": "weibull", "scale": 10, "shape": 2},
        "hs": {"distribution": "lognormal", "mean": "0.2 * wind_speed", "std": "0.05 * wind_speed"},
    }
    table = frame_of(conditions.from_distributions(["hs"], ClimateSettings(assume=chain), TURBINE))
    ratio = table["hs"] / table["wind_speed"]
    assert (ratio.mean(), ratio.std()) == pytest.approx((0.2, 0.05), rel=2e-3)


def test_a_real_scatter_table_keeps_its_means(shared_data):
    cells = frame_of(open_scatter(shared_data / "metocean" / "scatter_hs_tp" / "Hs_Tp_scatter.csv"))
    assert len(cells) == 14 * 21 and cells["weight"].sum() == pytest.approx(99.92)
    settings = ClimateSettings(assume={"wind_speed": "4 * hs"})
    table = frame_of(conditions.from_scatter(table_of(cells), ["hs", "tp"], settings, TURBINE))
    means = table["weight"] @ table[["hs", "tp"]]
    assert list(means) == pytest.approx([2.4409, 9.0059], rel=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tp,4-6,6-8\n0-1,1,2\n1-2,0,5\n",
        "Hs (m) \\ Tp (s);5;7;Total\n0,5;1;2;3\n1,5;;5;5\nTotal;1;7;8\n",
        "Tp/Hs,0-1,1-2\n4-6,1,0\n6-8,2,5\n",
        "Hs [cm]/Tp [s],4-6,6-8\n0-100,1,2\n100-200,0,5\n",
        "Hs [cm],Tp,Count\n0-100,4-6,1\n0-100,6-8,2\n100-200,6-8,5\n",
        "Hs/Tp,5,7\n0.5,1,2\n1.5,0,5\n6.5,0,0\n",
        "Hs,Tp,Count\n0-1,4-6,1\n0-1,6-8,2\n1-2,6-8,5\n",
    ],
)
def test_scatter_tables_in_every_layout_have_the_same_cells(tmp_path, text):
    (tmp_path / "scatter.csv").write_text(text, encoding="utf-8")
    cells = frame_of(open_scatter(tmp_path / "scatter.csv")).query("weight > 0")
    found = cells[["hs_min", "hs_max", "tp_min", "tp_max", "weight"]].to_numpy().tolist()
    assert sorted(found) == [[0, 1, 4, 6, 1], [0, 1, 6, 8, 2], [1, 2, 6, 8, 5]]


def test_a_scatter_table_must_say_which_way_round_it_is(tmp_path):
    (tmp_path / "scatter.csv").write_text("bins,4-6,6-8\n0-1,1,2\n1-2,0,5\n", encoding="utf-8")
    with pytest.raises(InputError, match="Hs/Tp"):
        frame_of(open_scatter(tmp_path / "scatter.csv"))


def test_a_period_s_ratio_is_fitted_where_the_source_has_both():
    tz = np.linspace(4, 9, 100)
    tp = np.where(np.arange(100) < 60, 1.5 * tz, np.nan)
    tp[:5] = 18  # swell takes the peak
    table = site(["tp"], {"wind_speed_90m": 9, "tz": tz, "tp": tp}, rows=100)
    assert list(table["tp"][5:]) == pytest.approx(1.5 * tz[5:])
    assert "median of the 60 records" in said(table) and "one peak" not in said(table)
    assert "median is 1.50" in said(site(["tp"], {"wind_speed_90m": 9, "tz": 8}))


def test_the_standard_deviation_is_carried_from_the_height_nearest_the_hub():
    columns = {"wind_speed_40m": 8, "wind_speed_80m": 10, "wind_speed_110m": 11}
    columns |= {"turbulence_intensity_80m": [12, np.nan, 12, 12], "turbulence_intensity_110m": 9}
    table = site(["turbulence_intensity"], columns | {"turbulence_intensity": 9})
    deviation = table["turbulence_intensity"] * table["wind_speed"] / 100
    assert list(deviation) == pytest.approx([1.2, 0.99, 1.2, 1.2])
    assert "is that at 80 m in 3 records" in said(table)


@pytest.mark.parametrize(
    ("columns", "stated"),
    [
        ({"wind_speed": 8, "turbulence_intensity": 15}, {"wind_height": 40}),
        ({"wind_speed_40m": 8, "turbulence_intensity": 15}, {}),
        ({"wind_speed_90m": 8 * 2.25**0.2, "turbulence_intensity_40m": 15}, {}),
        # The user has written over the reader's column.
        ({"wind_speed_40m": 8, "turbulence_intensity_40m": 5, "turbulence_intensity": 15}, {}),
    ],
)
def test_turbulence_at_40_m_is_lower_at_the_hub_by_the_power_law(columns, stated):
    table = site(["turbulence_intensity"], columns, shear_exponent=0.2, **stated)
    assert table["turbulence_intensity"].iloc[0] == pytest.approx(15 / 2.25**0.2)


def test_an_iced_anemometer_gives_a_gap_and_not_a_shear():
    table = site(["shear_exponent"], {"wind_speed_60m": [9, 0.6, 9, 9], "wind_speed_80m": 10})
    assert len(table) == 3 and "iced or failed anemometer" in said(table)
