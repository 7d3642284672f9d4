"""Outside the bounds, against loads whose continuation is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from siteloads import fit_surrogate, lifetime_load

FEATURES = ["wind_speed", "hs", "shear_exponent", "wave_misalignment"]
MIDDLE = pd.DataFrame([[14.0, 2.5, 0.1, 20.0]], columns=FEATURES)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def load(rows):
    """Proportional to Hs, falling with the wind and the angle, and blind to the shear."""
    return 1000 * rows["hs"] * np.exp(-rows["wind_speed"] / 30 - rows["wave_misalignment"] / 200)


@pytest.fixture(scope="module")
def model():
    generator = np.random.default_rng(0)
    rows = pd.DataFrame(
        generator.uniform([4, 1, 0, -30], [25, 4, 0.2, 60], (200, 4)), columns=FEATURES
    )
    scatter = generator.lognormal(0, 0.03, len(rows))
    rows = rows.assign(x_del=load(rows) * scatter, x_mean=-500 * rows["hs"] * scatter)
    return fit_surrogate(rows, FEATURES, ["x_del", "x_mean"], exponents={"x_del": 4})


@pytest.mark.parametrize(
    "beyond", [{"hs": 6}, {"hs": 9}, {"wind_speed": 35}, {"shear_exponent": 0.55}]
)
def test_the_load_goes_on_as_it_did_inside(model, beyond):
    rows = MIDDLE.assign(**beyond)
    assert model.predict(rows, "x_del").mean() == pytest.approx(load(rows), rel=0.1)
    assert model.predict(rows, "x_mean").mean() == pytest.approx(-500 * rows["hs"], rel=0.1)


def test_an_angle_leaves_its_arc_the_short_way_round(model):
    rows = pd.concat([MIDDLE.assign(wave_misalignment=angle) for angle in (-60, 300)])
    assert model.predict(rows, "x_del").mean() == pytest.approx(load(rows).iloc[0], rel=0.06)


def test_there_is_no_step_at_a_bound(model):
    rows = pd.concat([MIDDLE] * 2001).assign(hs=np.linspace(3.5, 4.5, 2001))
    assert np.abs(np.diff(np.log(model.predict(rows, "x_del").mean()))).max() < 1e-3


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.tuples(*(st.floats(*x) for x in ((0, 60), (0, 25), (-1, 2), (-180, 180)))))
def test_no_load_is_negative_or_many_times_the_largest(model, values):
    found = model.predict(pd.DataFrame([values], columns=FEATURES), "x_del").mean()[0]
    assert 0 <= found < 5 * model.training["x_del"].max()


def test_the_interval_widens_even_where_the_load_does_not_change(model):
    widths = [
        lifetime_load(model, MIDDLE.assign(shear_exponent=shear), "x_del").uncertainty.surrogate
        for shear in (0.1, 0.3, 0.6)
    ]
    assert widths[2] > 2 * widths[1] > 6 * widths[0]
