"""Scatter tables and WAsP's frequency tables, with cells known by construction."""

import numpy as np
import pytest

from siteloads import InputError, read_metocean, site_conditions
from siteloads.core.frames import frame_of
from siteloads.formats.scatter import open_scatter
from tests.formats.metocean.samples import said, write

WASP = (
    "A made-up mast\n55.5 7.5 80.0\n4 2.0 10.0\n10.0 20.0 30.0 40.0\n"
    "2.5 1000.0 500.0 250.0 0.0\n5.0 0.0 500.0 750.0 1000.0\n"
)


@pytest.fixture
def cells(tmp_path):
    return lambda text: frame_of(open_scatter(write(tmp_path, text)))


@pytest.mark.parametrize(
    ("text", "name", "edges"),
    [
        ("Hs/wave_misalignment,-30,0,30\n0-1,1,1,1\n", "wave_misalignment", [-45, -15, 15, 45]),
        ("Hs/shear_exponent,-0.2,0\n0-1,1,1\n", "shear_exponent", [-0.3, -0.1, 0.1]),
        ("Hs/Wind direction,345-15,15-45\n0-1,1,1\n", "wind_direction", [-15, 15, 45]),
        ("Wave direction/Hm0,0-1\n345°-15°,1\n15°-45°,1\n", "wave_direction", [-15, 15, 45]),
        ("Hs/Wind direction,N,E,S\n0-1,1,1,1\n", "wind_direction", [-45, 45, 135, 225]),
        ("Wave direction (to),count\n345-15,1\n15-45,1\n", "wave_direction", [165, 195, 225]),
        ("yaw_misalignment,hours\n-15--5,1\n-5 to 5,1\n", "yaw_misalignment", [-15, -5, 5]),
        ("Hs,Probability (%)\n0-50 cm,1\n50-100 cm,1\n", "hs", [0, 0.5, 1]),
        ("Wind speed 10 m [kn],count\n0-36,1\n36-72,1\n", "wind_speed_10m", [0, 18.52, 37.04]),
    ],
)
def test_bins_in_each_spelling(cells, text, name, edges):
    found = cells(text)[[f"{name}_min", f"{name}_max"]]
    np.testing.assert_allclose(found.T, [edges[:-1], edges[1:]], atol=1e-12)


def test_a_list_of_clustered_sea_states(cells):
    found = cells(",Te,Hm0,weights\n0,8.5,1.5,0.75\n1,10.5,3.5,0.25\n")
    assert list(found["weight"] @ found[["hs_min", "te_max"]]) == [2, 9]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hs,count\n2-1,1\n", "no bin of hs"),
        ("wind_direction,count\n45-15,1\n", "no bin of wind_direction"),
        ("Hs/Tp,Total\n0-1,1\n", "no cells"),
        ("Hs,Hm0,count\n1,2,1\n", "each once"),
        ("Hs [Bft],count\n1,1\n", "cannot be converted"),
        (WASP + "7.5 0.0 0.0\n", "line 7"),
        (WASP.replace("80.0", "0.0"), "height"),
    ],
)
def test_what_is_no_table_of_bins_is_refused(cells, text, message):
    with pytest.raises(InputError, match=message):
        cells(text)


@pytest.mark.parametrize(
    "text",
    [
        WASP,
        WASP.replace(" ", ","),
        WASP.replace(" ", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
        "Counts\n55.5 7.5 80\n4 2 10\n2.5 10 10 7.5 0\n5 0 10 22.5 40\n",
    ],
)
def test_wasp_s_frequencies_are_within_each_sector(cells, text):
    found = cells(text)
    assert list(found["weight"]) == [10, 10, 7.5, 0, 0, 10, 22.5, 40]
    assert list(found.iloc[5, 1:]) == [5, 10, 55, 145] and "wind_speed_80m_max" in found
    assert not found.attrs["warnings"]


def test_a_wasp_table_that_lacks_a_class_is_doubted_and_is_no_record(cells, tmp_path):
    assert "not to 1000" in said(cells(WASP.replace("750.0", "700.0")), "warnings")
    with pytest.raises(InputError, match="`scatter`"):
        read_metocean(write(tmp_path, WASP))


def test_a_wasp_table_is_a_site_with_its_wind_taken_to_the_hub(tmp_path):
    turbine = {"hub_height": 160, "cut_in": 3, "cut_out": 25}
    site = site_conditions(scatter=write(tmp_path, WASP), shear_exponent=0.2, **turbine)
    mean = 0.275 * 2.5 + 0.725 * 7.5  # of the two classes, at 80 m
    assert site["weight"] @ site["wind_speed"] == pytest.approx(mean * 2**0.2, rel=1e-3)
    assert site["weight"][site["wind_direction"].between(235, 325)].sum() == pytest.approx(0.4)
