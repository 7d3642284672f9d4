"""Two slopes, events, long cycles and a history in a farm, against each turbine on its own."""

import numpy as np
import pandas as pd
import pytest

from siteloads import assess, fit_surrogate
from siteloads.lifetime import surrogate_error
from siteloads.lifetime.farm import turbines
from tests.lifetime.farm.conftest import FEATURES
from tests.lifetime.farm.weather import PAIR, records
from tests.lifetime.test_details_closed_forms import dels, weld

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

COMPARED = "^(load|damage|used_share|remaining|event|long|utilisation|effective|beta|annual)"


@pytest.mark.parametrize(("long_cycles", "tolerance"), [(True, 1e-6), (False, 0.01)])
def test_each_turbine_has_what_its_own_conditions_give(
    model, monkeypatch, tmp_path, long_cycles, tolerance
):
    """Without long cycles, a waked turbine's rates are estimated from a sample of its records."""
    monkeypatch.setattr(turbines, "MOST_EXACT_ROWS", 0)
    # The drift outside the bounds is summed over a sample, which is smaller in a farm.
    monkeypatch.setattr(surrogate_error, "DRIFT", 0.0)
    factors, exponents = dels()
    factors |= {"x_min": 1, "x_max": 5}
    runs = model.training.assign(**{x: f * model.training["blade_del"] for x, f in factors.items()})
    stated = {"exponents": exponents, "units": dict.fromkeys(factors, "kN")}
    stated["turbine"] = {"hub_height": 90, "cut_in": 4, "cut_out": 25}
    model = fit_surrogate(runs, FEATURES, list(factors), "plane", **stated)
    site = records(4400).set_index(pd.date_range("2001", periods=4400, freq="h", tz="UTC"))
    events = [{"event": x, "duration": 100} | dels(factor=30.0)[0] for x in ("stop_at_cut_in", "a")]
    life = {"details": {"weld": weld(1.2, design_fatigue_factor=2)}, "commissioned": "2000-10-01"}
    life |= {"events": {"runs": events, "per_year": {"a": 50}}, "long_cycles": long_cycles}

    farm = assess(model, site, farm=PAIR, **life)
    alone = assess(model, {x: farm.conditions(x) for x in PAIR.names}, **life)
    assert farm.table["used_share"][1] > 1.1 * farm.table["used_share"][0] > 0
    assert (farm.table.filter(regex="^(event|long).*share") > 0.001).all(axis=None)
    for name in ("table", "details", "history"):
        ours, theirs = (getattr(x, name).filter(regex=COMPARED) for x in (farm, alone))
        np.testing.assert_allclose(ours, theirs, rtol=tolerance)
    page = farm.write_report(tmp_path / "report.html").read_text("utf-8")
    assert all(x in page for x in ("Life used and left", "Annual β", "Events and long cycles"))
