import numpy as np
import pytest

from siteloads.core.errors import InputError
from tests.surrogates.synthetic import DEL, FEATURES, load_table, quick_fit

TABLE = load_table(60, seed=0)


def with_cell(column, value):
    table = TABLE.astype({column: object}).assign(case_id=[f"case{n}" for n in range(60)])
    table.loc[7, column] = value
    return table


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE[:5], "too few rows: 5 operating"),
        (TABLE[:0], "too few rows: 0 operating"),
        (TABLE.iloc[[0, 1] * 30], "60 operating rows at 2 different"),
        (TABLE.assign(state=["idling"] * 3 + ["operating"] * 57), "too few rows: 3 idling"),
        (TABLE.assign(state="parked"), "'parked' in 60 rows"),
        (TABLE.assign(wind_speed=8.0), "feature 'wind_speed' is constant"),
        (TABLE.assign(**{DEL: 1.0}), f"target '{DEL}' is constant"),
        (with_cell(DEL, np.nan), rf"'{DEL}'.* 1 of 60 rows \(case7\).*NaN"),
        (with_cell("wind_speed", np.inf), "'wind_speed'.*case7.*inf"),
        (with_cell("wind_speed", "calm"), "'wind_speed'.*case7.*calm"),
        (with_cell("wind_speed", -999), "physical limits"),
        (TABLE.eval("turbulence_intensity = turbulence_intensity / 100"), "like a fraction"),
        (TABLE.eval("wave_misalignment = wave_misalignment / 57.3"), "like radians"),
        (TABLE.rename(columns={"wind_speed": "windspeed"}), "Did you mean 'windspeed'"),
        (TABLE.to_numpy(), "pandas DataFrame"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_table_is_refused_with_its_place_and_cause(table, message):
    with pytest.raises(InputError, match=message):
        quick_fit(table)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "mnd"}, "no surrogate method 'mnd'"),
        ({"options": {"epoch": 3}}, "Did you mean 'epochs'"),
        ({"options": {"epochs": 0}}, "epochs"),
        ({"seed": -1}, "seed is a whole number"),
        ({"targets": []}, "at least one"),
        ({"features": [*FEATURES, DEL]}, "stands twice"),
        ({"exponents": {DEL: -4}}, "positive number"),
        ({"exponents": 4}, "by column"),
        ({"units": {"wind_speed": "kn"}}, "is in m/s"),
        ({"periodic": ["heading"]}, "'heading'"),
        ({"wind_speed": "U"}, "not a feature"),
        ({"space": {"variables": {"hs": {"min": 0, "max": 5}}}}, "none of these is a feature"),
    ],
)
def test_a_faulty_argument_is_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        quick_fit(TABLE, **arguments)


@pytest.mark.parametrize(
    ("conditions", "target", "message"),
    [
        (TABLE, "tower_base_fa", f"Did you mean '{DEL}'"),
        (TABLE.drop(columns="wind_speed"), DEL, "no column 'wind_speed'"),
        (with_cell("wind_speed", None), DEL, "case7"),
        (TABLE.assign(state="idling"), DEL, "learnt only operating"),
        (TABLE.assign(turbulence_intensity=0.12), DEL, "like a fraction"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faulty_conditions_are_refused(synthetic_model, conditions, target, message):
    with pytest.raises(InputError, match=message):
        synthetic_model.predict(conditions, target)


def test_rows_outside_the_given_space_and_estimated_bounds_are_noted():
    model = quick_fit(TABLE, space={"variables": {"wind_speed": {"min": 4, "max": 20}}})
    notes = " ".join(model.notes)
    assert f"{(TABLE['wind_speed'] > 20.002).sum()} of 60 training rows lie outside" in notes
    assert "bounds of turbulence_intensity, wave_misalignment are estimated" in notes
