"""The exchange format of IEC 61400-15-1: the working group's example, closed forms, round trips."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from siteloads import Farm, InputError, read_farm, site_conditions, write_site_conditions

HUB = {"hub_height": 80, "cut_in": 4, "cut_out": 25}
PAIR = Farm([0, 500], [0, 0], 100, 0.8, names=["A", "B"])
TI = "turbulence_intensity"


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def assert_alike(one, other, tolerance):
    assert list(one) == list(other)
    assert one["turbine"].equals(other["turbine"])
    numbers = (frame.select_dtypes("number").to_numpy() for frame in (one, other))
    np.testing.assert_allclose(*numbers, rtol=tolerance, atol=1e-12)


@pytest.fixture(scope="module")
def example(shared_data):
    path = shared_data / "farms" / "iec_61400_15" / "example.json"
    return path, load(path), site_conditions(path, **HUB)


def test_each_turbine_has_the_tables_of_the_example(example):
    path, form, site = example
    with pytest.warns(UserWarning, match="generic 7 m/s"):
        farm = read_farm(path)
    assert tuple(site["turbine"].unique()) == farm.names
    # 0.006° of longitude at 37.7145° north is 529.0 m.
    assert farm.x[0] - farm.x[1] == pytest.approx(529.0, abs=0.1)
    assert farm.thrust([5, 14]) == pytest.approx([1, 0.5])
    for name, rows in site.groupby("turbine"):
        stated, weight = form["Turbine Layout Summary"][name], 10 * rows["weight"]
        assert weight.sum() == pytest.approx(1)
        frequency = np.array(form["WS frequency"][name]["WS frequency"]) / 100
        mean = frequency.sum(axis=0) @ np.r_[0.25, 1:41]
        assert weight @ rows["wind_speed"] == pytest.approx(mean, rel=1e-4)
        at_15 = weight * rows["wind_speed"].between(14.5, 15.5)
        table = np.array(form["Ambient Mean TI"][name]["Ambient mean TI"])
        intensity = np.average(table[:, 15], weights=frequency[:, 15])
        assert at_15 @ rows[TI] / at_15.sum() == pytest.approx(intensity, rel=0.01)
        assert rows["extreme_wind_speed"].iloc[0] == stated["V50"]
    conflicts, correction = site.attrs["warnings"]
    assert "103 has a TI15 of 11.2 against 9.6 %" in conflicts
    assert conflicts.count("against") == 4
    assert "CcT of up to 1.05" in correction


def test_the_workbook_gives_what_the_json_gives(example):
    path, _, site = example
    book = site_conditions(path.with_suffix(".xlsx"), **HUB)
    assert_alike(book, site, 1e-9)
    assert site.attrs["from"] == "From example.json"
    assert book.attrs == site.attrs | {"from": "From example.xlsx"}


def test_a_location_is_an_ordinary_site_and_a_mast_is_taken_to_the_hub(example):
    path, form, site = example
    one = site_conditions(path, location=102, **HUB)
    assert "turbine" not in one
    np.testing.assert_array_equal(one[TI], site[TI][site["turbine"] == "102"])
    name = "Gobblers Knob West"
    mast = site_conditions(path, location=name, **HUB)
    low = np.array(form["WS frequency"][name]["WS frequency"]) @ np.r_[0.25, 1:41] / 100
    high = low @ 2 ** np.array(form["Shear"][name]["Directional shear"])
    assert mast["weight"] @ mast["wind_speed"] == pytest.approx(high, rel=1e-4)
    with pytest.raises(InputError, match="Did you mean 'Gobblers Knob"):
        site_conditions(path, location="Gobblers Knob", **HUB)


def test_the_example_survives_a_round_trip(example, tmp_path):
    path, form, site = example
    farm = read_farm(path, thrust_coefficient=0.8)
    ours = load(written := write_site_conditions(site, farm, tmp_path / "again.json"))
    assert list(ours) == list(form)
    assert list(ours["Project Information"]) == list(form["Project Information"])
    for section in list(form)[3:]:
        assert list(ours[section].get("98", ())) == list(form[section].get("98", ()))
    for section, key in (("WS frequency",) * 2, ("Shear", "Directional shear")):
        np.testing.assert_allclose(ours[section]["98"][key], form[section]["98"][key], atol=1e-9)
    again = site_conditions(written, **HUB)
    assert_alike(again, site, 1e-6)
    assert list(read_farm(written, thrust_coefficient=0.8).x) == list(farm.x)


def records(**columns):
    wind = {"wind_speed_80m": [10.2, 9.8, 10.0, 20.0], "wind_direction": [350, 10, 0, 91]}
    return pd.DataFrame(wind | columns, pd.date_range("2001", periods=4, freq="h"))


def test_records_are_binned_and_nothing_is_invented(tmp_path):
    site = site_conditions(records(turbulence_intensity=[8, 10, 12, 7]), **HUB)
    path = write_site_conditions(site, PAIR, tmp_path / "a.json", project={"Project name": "Ås"})
    form = load(path)
    frequency = np.array(form["WS frequency"]["B"]["WS frequency"])
    assert (frequency[0, 10], frequency[3, 20], frequency.sum()) == (75, 25, 100)
    means, stds = form["Ambient Mean TI"]["B"]["Ambient mean TI"], form["SD TI"]["B"]["SD TI"]
    assert [means[0][10], means[3][20], stds[0][10]] == pytest.approx([10, 7, np.sqrt(8 / 3)])
    assert stds[3][20] is means[0][11] is None
    known = {key for key, x in form["Turbine Layout Summary"]["B"].items() if x is not None}
    assert known == {
        *("Project Name", "Easting or Longitude", "Northing or Latitude", "Rotor Diameter"),
        *("Hub Height", "Annual Average Wind Speed"),
        *("Weibull Scale Parameter", "Weibull Shape Parameter "),
    }


def test_a_class_is_not_written_as_the_sites_turbulence_nor_are_wakes(tmp_path):
    site = site_conditions(records(), turbulence_class="A", turbulence="weibull", **HUB)
    with pytest.warns(UserWarning, match="leaves turbulence_intensity empty"):
        form = load(write_site_conditions(site, PAIR, tmp_path / "a.json"))
    assert set(form["Ambient Mean TI"]["A"]["Ambient mean TI all directions"]) == {None}
    assert TI not in site_conditions(tmp_path / "a.json", **HUB)
    del site.attrs["origins"]
    with pytest.raises(InputError, match="earlier release"):
        write_site_conditions(site, PAIR, tmp_path / "a.json")
    wakes = [{"start": 0, "end": 20, "added_turbulence": 9}]
    site = site_conditions(records(), turbulence_class="A", wakes=wakes, **HUB)
    with pytest.raises(InputError, match="ambient"):
        write_site_conditions(site, PAIR, tmp_path / "a.json")


def test_records_without_a_direction_are_told_of(tmp_path):
    site = site_conditions(records(wind_direction=[350, 10, np.nan, 91]), **HUB)
    with pytest.warns(UserWarning, match="1 records of the site have no direction"):
        form = load(write_site_conditions(site, PAIR, tmp_path / "a.json"))
    assert sum(form["WS Weibull"]["A"]["WS Weibull frequency"]) == pytest.approx(100)


def test_stated_distributions_come_back(tmp_path):
    wind = {
        "wind_speed": {"distribution": "weibull", "scale": 9, "shape": 2.4},
        "wind_direction": {"distribution": "uniform", "min": 0, "max": 360},
    }
    stated = {"turbulence": {"mean": 11, "std": 3}, "assume": {"air_density": 1.1}}
    site = site_conditions(distributions=wind, **stated, **HUB)
    form = load(path := write_site_conditions(site, PAIR, tmp_path / "a.json", sectors=16))
    keys = ["Weibull Scale Parameter", "Weibull Shape Parameter ", "TI15", "Sigma I", "Air Density"]
    found = [form["Turbine Layout Summary"]["A"][key] for key in keys]
    assert found == pytest.approx([9, 2.4, 0.11, 0.03, 1.1], rel=1e-3)

    del form["WS frequency"]
    path.write_text(json.dumps(form), encoding="utf-8")
    again = site_conditions(path, location="A", **HUB)
    assert again["weight"] @ again["wind_speed"] == pytest.approx(
        site["wind_speed"].mean(), rel=1e-3
    )
    own = form["WS Weibull"]["A"]
    own["WS Weibull scale parameter"][0] = own["WS Weibull scale parameter all directions"]
    path.write_text(json.dumps(form), encoding="utf-8")
    with pytest.raises(InputError, match="Give the workbook"):
        site_conditions(path, **HUB)


def workbook(path, change=lambda book: None):
    """Two sectors and bins of 2 m/s, with all the wind at 10 m/s."""
    book = openpyxl.Workbook()
    layout = book.create_sheet("Turbine Layout Summary")
    layout.append(
        ["Wind Turbine ID", "Easting or Longitude", "Northing or Latitude", "Hub Height (m)"]
    )
    layout.append([7, 400_000, 6_000_000, 80])
    layout.append(["08"])  # as the template has them
    for title, cells in (("WS Frequency", [0.3, 0.7]), ("Ambient Mean TI", [12, 9])):
        sheet = book.create_sheet(title)
        sheet.append(["Wind Direction (Midpoint) (°)", "Wind Speed (Midpoint) (m/s)", 7, "08"])
        for direction, cell in zip((0, 180), cells, strict=True):
            for speed in range(0, 41, 2):
                sheet.append([direction, speed, cell if speed == 10 else None])
    change(book)
    book.save(path)
    return path


def test_a_sparse_workbook_is_read_by_its_labels(tmp_path):
    site = site_conditions(workbook(tmp_path / "form.xlsx"), **HUB)
    assert site.groupby(TI)["weight"].sum().to_dict() == pytest.approx({9: 0.7, 12: 0.3})
    assert [site["wind_speed"].min(), site["wind_speed"].max()] == pytest.approx([9, 11], abs=0.01)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda book: book["WS Frequency"].delete_rows(4), "a row is missing"),
        (lambda book: book["WS Frequency"].cell(7, 3, "lots"), "row 7, column 3 holds 'lots'"),
        (lambda book: book["WS Frequency"].cell(7, 3, 0.9), "sum to 1.6"),
        (lambda book: book["WS Frequency"].cell(2, 1, 15), "midpoints of equal sectors"),
        (lambda book: book["WS Frequency"].cell(1, 3, "T7"), "neither frequencies nor Weibull"),
        (lambda book: book["Turbine Layout Summary"].cell(2, 4, "N/A"), "Hub Height is missing"),
    ],
)
def test_workbook_refusals(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        site_conditions(workbook(tmp_path / "form.xlsx", change), **HUB)


@pytest.mark.parametrize(
    ("text", "message"),
    [("{", "no valid JSON"), ("[1]", "only JSON that can be read"), ('{"a":1,"a":2}', "twice")],
)
def test_other_json_is_refused(tmp_path, text, message):
    (tmp_path / "a.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        site_conditions(tmp_path / "a.json", **HUB)
