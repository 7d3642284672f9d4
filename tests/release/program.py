"""A user's program for release 0.1.0, with every public name and keyword that it had.

Each part returns its answers by name. A name ends in what it measures, so that a later correction
of one kind of number leaves the others pinned: see `answers.py`. This file never changes.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import siteloads

SIGNAL = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
CONDITION = {"wind_speed": 12, "turbulence_intensity": 13, "shear_exponent": 0.1, "hs": 3, "tp": 9}
LAYOUT = {"encoding": "cp1252", "separator": ";", "decimal": ",", "day_first": True}
STORED_TARGET = "tower_base_fa_del"
STORED_CONDITIONS = pd.DataFrame(
    {"wind_speed": [8.0, 12, 18, 22], "turbulence_intensity": [14.0, 12, 10, 9], "hs": [2, 3, 4, 5]}
)


def counting(folder):
    cycles = siteloads.count_cycles(signal=SIGNAL)
    constants = {"k1": 0.9, "k2": 20, "k3": 3.5, "k4": 0.002, "k5": 1.1}
    try:
        siteloads.count_cycles([1, np.nan])
    except siteloads.InputError as error:
        refused = isinstance(error, ValueError)
    return {
        "cycles": [cycles.range, cycles.mean, cycles.count],
        "default load": siteloads.damage_equivalent_load(SIGNAL),
        "load": siteloads.damage_equivalent_load(signal=SIGNAL, m=10, n_eq=1),
        "clay": siteloads.soil_damage(cycles, 30),
        "soil": siteloads.soil_damage(cycles=cycles, capacity=30, **constants),
        "refused": refused,
    }


def tables(folder):
    text = _written(folder / "a.csv", "Prüfstand\ndlc;day;load\n1.10;01/02/2024;1,5\n")
    table = siteloads.read_table(path=text, header_line=2, text_columns=["dlc"], **LAYOUT)
    bare = siteloads.read_table(_written(folder / "b.txt", "1 2\n3 4\n"), column_names=["a", "b"])
    with_units = _written(folder / "d.csv", "hs,load\nm,kN\n1,2\n3,4\n")
    with pd.ExcelWriter(folder / "c.xlsx") as book:
        bare.to_excel(book, sheet_name="first", index=False)
        (2 * bare).to_excel(book, sheet_name="second", index=False)
    return {
        "cells": table.astype(str).to_numpy(),
        "unit": siteloads.read_table(with_units).attrs["units"]["load"],
        "attrs": [key in table.attrs for key in ("units", "notes", "not_numbers")],
        "bare": bare[["a", "b"]],
        "sheet": siteloads.read_table(folder / "c.xlsx", sheet="second"),
    }


def runs(folder):
    rows = "".join(f"{t / 10:.1f}\t{load}\t8\n" for t, load in enumerate(SIGNAL))
    heading = "\nMade up\n\nTime\tTwrBsMyt\tWind1VelX\n(s)\t(kN-m)\t(m/s)\n"
    run = siteloads.read_run(path=_written(folder / "a.out", heading + rows), channels=["TwrBsMyt"])
    series = _written(folder / "rig.csv", "clock;Tension\n0;1,5\n1;2,5\n2;0,5\n")
    rig = siteloads.read_run(series, time="clock", separator=";", decimal=",")
    return {
        "channels": list(run.data_vars),
        "samples": [run["time"], run["TwrBsMyt"]],
        "unit": run["TwrBsMyt"].attrs["units"],
        "notes": isinstance(run.attrs["notes"], list),
        "series": [rig["time"], rig["Tension"]],
    }


def metocean(folder):
    rows = [f"0102202{n} 0{n}00;{8 + n},5;{40 * n};{150 + n};{30 * n};x" for n in range(1, 4)]
    text = "\n".join(["stamp;M90;D;H;W;hs", *rows, "01022024 0400;-7;10;140;20;x\n"])
    columns = {"wind_speed_90m": "M90", "wind_direction": "D", "wave_direction": "W"}
    mast = siteloads.read_metocean(
        path_or_paths=_written(folder / "mast.csv", text),
        columns=columns | {"hs": {"name": "H", "unit": "cm"}},
        ignore=["hs"],
        missing_values=[-7],
        wind_convention="from",
        wave_convention="towards",
        time="stamp",
        time_format="%d%m%Y %H%M",
        time_zone="UTC+01:00",
        header_line=1,
        **LAYOUT,
    )
    time = pd.date_range("2020", periods=4, freq="h", name="time")
    wind = pd.DataFrame({"u100": [3.0, 6, 5, 8], "v100": [4.0, 8, 12, 6]}, time).to_xarray()
    wind.assign_coords(latitude=56.0, longitude=3.25).to_netcdf(folder / "wind.nc")
    waves = pd.DataFrame({"hs": [2.0, 2.1, 2.3, 2.2], "tp": [8.0, 8.5, 9, 9.5]}, time)
    waves.shift(10, freq="min").to_csv(folder / "waves.csv")
    joined = siteloads.read_metocean(
        [folder / "wind.nc", folder / "waves.csv"],
        latitude=56.1,
        longitude=3.2,
        max_distance_km=50,
        join_tolerance_minutes=15,
    )
    return {
        "mast": mast[[*columns, "hs"]],
        "times": mast.index.astype(str),
        "joined": joined[["wind_speed_100m", "wind_direction", "hs", "tp"]],
        "attrs": [key in joined.attrs for key in ("notes", "warnings", "repeats")],
    }


def simulator(folder):
    conditions = pd.DataFrame([CONDITION] * 2).assign(wave_misalignment=20, yaw_misalignment=0)
    spar = siteloads.simulate(conditions)
    semi = siteloads.simulate(
        conditions=conditions.assign(state=["operating", "idling"]),
        turbine="oc4_semi",
        seed=3,
        channels={"tower_base_fa": {"m": 4}, "fairlead_tension": None},
        duration=120,
        time_step=0.1,
        wave_spectrum="torsethaugen",
        mooring_line=1,
    )
    channels = ["tower_base_fa", "tower_base_ss", "tower_top_fa", "blade_root_flap"]
    channels += ["blade_root_edge", "fairlead_tension", "anchor_tension"]
    statistics = [f"tower_base_fa_{name}" for name in ("del", "mean", "std", "min", "max")]
    return {
        **{name: spar[f"{name}_del"] for name in channels},
        "seeds": spar[["wind_seed", "wave_seed"]].astype(str),
        "cautions": "cautions" in spar,
        "semi": semi[[*statistics, "fairlead_tension_del"]],
    }


def fitting(folder):
    table, shares = _load_table(), []
    model = siteloads.fit_surrogate(
        table=table,
        features=["U", "gust", "bearing"],
        targets=["shaft"],
        method="pce",
        seed=1,
        units={"shaft": "kN m"},
        exponents={"shaft": 4},
        periodic={"bearing": 360},
        space={"variables": {"U": {"min": 3, "max": 25}, "gust": {"min": 0, "max": "0.2 * U + 1"}}},
        wind_speed="U",
        options={"degree": 3},
        physics=None,
        progress=shares.append,
    )
    siteloads.save_surrogate(model=model.with_metadata(metadata={"by": "me"}), path=folder / "m")
    model = siteloads.load_surrogate(path=folder / "m")
    rows = table.head(3).assign(U=[6.0, 14, 27])

    time = pd.date_range("2020", "2023", freq="36h", tz="UTC", inclusive="left")
    speed = 11 + 5 * np.cos(2 * np.pi * time.day_of_year / 365) + (time.year - 2021)
    site = pd.DataFrame({"U": speed, "gust": 0.1 * speed, "bearing": 30.0}, time)
    stated = {"years": 20, "n_eq": 2e6, "availability": 0.9, "outside_bounds": "clamp"}
    weighted = siteloads.lifetime_load(
        model=model, conditions=rows, target="shaft", m=4, weights=[3, 2, 1], **stated
    )
    return {
        "names": [model.method, *model.features, *model.targets, *model.states, model.wind_speed],
        "unit": [model.units["shaft"], model.metadata["by"]],
        "numbers": [model.exponents["shaft"], model.options["degree"], model.seed, shares[-1]],
        "sizes": [len(x) for x in (model.training, model.signed, model.spaces, model.fitted)],
        "kinds": [type(x).__name__ for x in (model.fingerprint, model.notes, model.has_physics)],
        "outside": model.outside(conditions=rows),
        **_named("pce", _predictions(model, rows, "shaft", 4)),
        **_named("records", _life(siteloads.lifetime_load(model, site, "shaft"))),
        **_named("weighted", _life(weighted)),
    }


PARTS = (counting, tables, runs, metocean, simulator, fitting)


def stored_model(path):
    """What a model that the release saved says of four conditions."""
    model = siteloads.load_surrogate(path)
    load = siteloads.lifetime_load(model, STORED_CONDITIONS, STORED_TARGET)
    return _predictions(model, STORED_CONDITIONS, STORED_TARGET, 3.5) | _life(load)


def _predictions(model, rows, target, m):
    loads = model.predict(conditions=rows, target=target)
    members = model.member_moments(conditions=rows, target=target, m=m)
    return {
        "rows": len(loads),
        "median": loads.quantile(q=0.5),
        "mean": loads.mean(),
        "moment": [
            loads.moment(m=m),
            *model.moments(conditions=rows, orders={target: [m]})[target],
        ],
        "members": [members.mean(axis=0), members.min(axis=0), members.max(axis=0)],
        "scatter stddev": loads.stddev(),
        "scatter range": np.diff(loads.quantile([0.05, 0.95]), axis=0),
        "scatter cdf": loads.cdf(y=1.05 * loads.quantile(0.5)),
        "scatter draws": loads.sample(n=500, seed=1).std(axis=0),
    }


def _life(load):
    parts = ("operating", "below_cut_in", "above_cut_out", "unavailable")
    return {
        "life load": load.value,
        "life of": [load.m, load.n_eq, load.years],
        "life kinds": [load.unit, type(load.warnings).__name__, type(load.notes).__name__],
        "life time shares": [load.outside_time_share, load.uncovered_time_share],
        "life damage shares": [load.outside_damage_share, *(load.damage_shares[p] for p in parts)],
        "interval width": np.log(load.interval[1] / load.interval[0]),
        "interval seeds": load.uncertainty.seeds,
        "interval surrogate": load.uncertainty.surrogate,
        "interval climate": load.uncertainty.climate or 0.0,
    }


def _load_table():
    generator = np.random.RandomState(0)  # whose stream NumPy never changes
    speed, bearing = generator.uniform(3, 25, 120), generator.uniform(-180, 180, 120)
    gust = generator.uniform(0, 0.2 * speed + 1)
    level = 500 + 20 * speed + 150 * gust + 60 * np.cos(np.radians(bearing))
    shaft = level * generator.lognormal(0, 0.05, 120)
    return pd.DataFrame({"U": speed, "gust": gust, "bearing": bearing, "shaft": shaft})


def _named(prefix, answers):
    return {f"{prefix}/{name}": value for name, value in answers.items()}


def _written(path: Path, text):
    path.write_bytes(text.encode("cp1252"))
    return path
