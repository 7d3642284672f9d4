"""Long cycles against a whole count, and starts counted from coarse records against 10-minute ones.

python -m tests.benchmarks.long_cycles
"""

import warnings
from importlib.resources import files

import numpy as np
import pandas as pd

import siteloads
from siteloads.lifetime.in_time.long_cycles import joining_damage
from tests.conftest import SHARED_DATA
from tests.lifetime import continuous

PIECES = 3000


def against_the_whole():
    print("Damage over that of the whole: in pieces, joined, and by a surrogate of 300 pieces")
    for seed, spectrum in enumerate(continuous.SPECTRA, start=10):
        wind = continuous.weather(PIECES, seed)
        pieces = continuous.series(wind, spectrum, seed)
        for m in (4.0, 10.0):
            table, whole = (
                continuous.load_table(wind, pieces, m),
                continuous.damage(pieces.ravel(), m),
            )
            apart = 600 * np.sum(table["x_del"] ** m)
            joined = apart + joining_damage(pieces.min(1), pieces.max(1), (1.0, m, m)).sum()
            model = siteloads.fit_surrogate(
                table[::10], ["wind_speed"], ["x_del"], "gp", exponents={"x_del": m}, extremes=True
            )
            learnt = siteloads.damage_history(model, table, "x_del", long_cycles=True).iloc[-1]
            print(spectrum, f"m = {m:g}", (np.array([apart, joined, learnt]) / whole).round(2))
    return model


def starts(model, wind, step):
    time = pd.date_range("2001", periods=len(wind), freq=step)
    runs = [{"event": "start_at_cut_in", "duration": 1, "x_del": 1}]
    runs += [runs[0] | {"event": "stop_at_cut_out"}]
    site = pd.DataFrame({"wind_speed": wind}, time)
    row = siteloads.assess(model, site, events={"runs": runs}).table.filter(like="_per_year")
    return row.to_numpy()[0] * len(wind) * (time[1] - time[0]) / pd.Timedelta(days=365.25)


def from_coarse_records(model):
    model = model.with_metadata({"turbine": {"cut_in": 4, "cut_out": 20}})
    buoy = siteloads.read_metocean(SHARED_DATA / "metocean" / "ndbc_10min")["wind_speed"]
    winds = {"PyWake's year": np.load(files("py_wake") / "examples/data/time_series.npz")["ws"]}
    print("Starts at 4 m/s and stops at 20 m/s: in the records as they are, and as counted")
    for name, wind in (winds | {"The buoy's month": 1.4 * buoy.to_numpy()}).items():
        for hours, every in (("10min", 1), ("1h", 6), ("3h", 18)):
            found = (starts(model, wind[::every], step).round() for step in ("10min", hours))
            print(name, hours, *found)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    from_coarse_records(against_the_whole())
