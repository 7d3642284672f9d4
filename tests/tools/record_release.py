"""Record what a release answers, names and stores, for the tests in tests/release.

    git worktree add ../release <the release's commit>
    PYTHONPATH=../release/src python -m tests.tools.record_release [models] [workspace] [answers]

It runs from this checkout, with the release's package first on the path, and writes to the folder
`tests.release.answers.RELEASE`. That of 0.1.0 is from commit f38c24b and never changes: a
corrected answer is stated in `CORRECTED` beside it.

- `models`: each method, fitted to the load table of tests/stored/format_1.
- `workspace`: made by `siteloads init`, with three small studies run by `kedro run`. Its pages are
  emptied, since each holds megabytes of Plotly, and one study's large site conditions are left out.
- `answers`: those of tests/release/program.py, of the models and of the workspace; and all names.
"""

import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import siteloads
from siteloads.surrogates.registry import METHODS
from tests.release import answers, names, old_workspace, program
from tests.release.answers import RELEASE, STORED, plain

SMALL = {
    "mdn": {"members": 2, "width": 8, "epochs": 200},
    "auto": {"candidates": ["pce", "nearest"]},
}
RECORDS = {"records": "inputs/records.csv", "turbulence_class": "C", "shear_exponent": 0.1}
TURBINE = {"hub_height": 90, "cut_in": 4, "cut_out": 25}
STUDIES = {
    "kept": {
        "extends": "test",
        "channels": ["tower_base_fa", "tower_base_ss", "anchor_tension"],
        "design": {"operating": {"points": 64, "test_conditions": 2}, "idling": {"points": 32}},
        "simulation": {"duration": 120, "time_step": 0.1},
        "surrogate": {"options": SMALL["mdn"], "seed": 1},
        "sites": {"synthetic_north_sea": None, "synthetic_us_east_coast": None, "north": RECORDS},
        "lifetime": {"details": {"fairlead_tension": None}, "reference": "north"},
        "cyclic": {"steps": 200, "channels": ["anchor_tension"], "anchor": {"capacity": 4000}},
        "analysis": {
            "sweeps": {"features": ["hs"], "points": 5},
            "sensitivity": {"samples": 256},
        },
        "estimators": {
            "importance": {"resamples": 200},
            "extremes": {"classes": ["IIIC"], "wind_speeds": [8, 12], "site": "north"},
            "short_list": {"states": 8, "seed_tolerance": 0.1},
        },
        "active_learning": {"batch": 4, "max_runs": 24, "loads": "dirlik"},
    },
    "tabled": {
        "turbine": TURBINE,
        "table": {"path": "data/01_raw/oc3_openfast/loads.csv"},
        "features": ["wind_speed", "turbulence_intensity", "hs"],
        "channels": ["tower_base_fa", "fairlead_tension"],
        "surrogate": {"method": "pce", "options": {"degree": 2}},
        "validation": {"folds": 2},
        "analysis": {
            "method_comparison": {"methods": ["pce", "nearest"]},
            "learning_curves": {"sizes": 4, "repeats": 1},
        },
        "sites": {
            "scatter": {"scatter": "inputs/scatter.csv", "turbulence_class": "C"},
            "design_class": {"iec_class": "IIIC", "assume": {"hs": "1 + 0.1 * wind_speed"}},
        },
    },
    "listed": {
        "turbine": TURBINE,
        "features": ["wind_speed"],
        "channels": ["tower_base_fa"],
        "campaign": {"cases": "inputs/cases.csv", "outputs": "inputs/runs", "discard_before": 1},
    },
}


def models(scratch):
    table = pd.read_parquet(next(STORED.glob("format_1/data/*/kept/*/*/load_table.parquet")))
    choices = {method: {"method": method, "options": SMALL.get(method)} for method in METHODS}
    choices["physics"] = {"method": "nearest", "physics": "oc3_spar"}
    columns = list(program.STORED_CONDITIONS), [program.STORED_TARGET]
    (RELEASE / "models").mkdir(exist_ok=True)
    for name, choice in choices.items():
        model = siteloads.fit_surrogate(table.query("role == 'train'"), *columns, **choice)
        siteloads.save_surrogate(model, RELEASE / "models" / f"{name}.zip")


def workspace(scratch):
    subprocess.run([sys.executable, "-m", "siteloads", "init", scratch], check=True)
    _write_inputs(scratch / "inputs")
    old_workspace.date_inputs(scratch)
    for study, pipelines in reversed(old_workspace.RUNS.items()):
        (scratch / "conf" / study).mkdir()
        text = yaml.safe_dump(STUDIES[study], sort_keys=False)
        (scratch / "conf" / study / "parameters.yml").write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "kedro", "run", "--env", study, "--pipelines", pipelines]
        subprocess.run(command, cwd=scratch, check=True)
    shutil.rmtree(scratch / "data" / "03_primary" / "tabled")
    for page in scratch.rglob("*.html"):
        page.write_bytes(b"")
    with tarfile.open(old_workspace.ARCHIVE, "w:xz") as archive:
        for path in sorted(path for path in scratch.rglob("*") if path.is_file()):
            with path.open("rb") as file:
                entry = tarfile.TarInfo(path.relative_to(scratch).as_posix())
                entry.size = path.stat().st_size
                archive.addfile(entry, file)


def answers_and_names(scratch):
    found = {}
    for part in program.PARTS:
        found |= plain(f"program/{part.__name__}", part(scratch))
    for name, path in answers.models().items():
        found |= plain(f"models/{name}", program.stored_model(path))
    folder = old_workspace.unpack(scratch / "workspace")
    for result, compared in (
        ("lifetime_loads", old_workspace.lifetime_answers),
        ("weighted_loads", old_workspace.lifetime_answers),
        ("load_table", old_workspace.campaign_answers),
    ):
        for path in sorted(folder.glob(f"data/*/*/*/*/{result}.parquet")):
            found |= plain(f"workspace/{path.parts[-4]}/{result}", compared(pd.read_parquet(path)))
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(x)}" for name, x in found.items())
    (RELEASE / "answers.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")

    listed = {kind.__name__: sorted(set(kind())) for kind in names.KINDS}
    catalogs = [path.read_text("utf-8") for path in folder.glob("conf/base/catalog*.yml")]
    entries = {n: x for text in catalogs for n, x in yaml.safe_load(text).items() if n[0] != "_"}
    classes = {x["type"] for x in entries.values()}
    classes |= {x["validator"]["class"] for x in entries.values() if "validator" in x}
    listed |= {"catalog": sorted(entries), "classes": sorted(classes)}
    (RELEASE / "names.json").write_text(json.dumps(listed, indent=0) + "\n", encoding="utf-8")


def _write_inputs(folder):
    """Made-up records of every fifth day, a scatter table, and four runs of sines."""
    (folder / "runs").mkdir(parents=True)
    generator = np.random.default_rng(0)
    time = pd.date_range("2020", "2022", freq="5D", name="time", inclusive="left")
    speed = 1 + 10 * generator.weibull(2, len(time))
    hs = (0.6 + 0.012 * speed**2) * generator.lognormal(0, 0.15, len(time))
    records = {"wind_speed_90m": speed, "hs": hs, "tp": 5 + 3 * np.sqrt(hs)}
    records |= {name: generator.normal(240, 30, len(time)) % 360 for name in ("wind", "wave")}
    frame = pd.DataFrame(records, time).round(2)
    frame.rename(columns={n: f"{n}_direction" for n in ("wind", "wave")}).to_csv(
        folder / "records.csv"
    )
    scatter = "wind_speed,hs,weight\n4-10,1-2,5\n10-16,2-3,4\n16-22,3-4,1\n"
    (folder / "scatter.csv").write_text(scatter, encoding="utf-8")
    cases = pd.DataFrame({"case_id": list("abcd"), "wind_speed": [8, 8, 14, 14]})
    cases.assign(probability=0.25).to_csv(folder / "cases.csv", index=False)
    seconds = np.arange(211) / 10
    for number, case in enumerate(cases.itertuples()):
        moment = (1000 * case.wind_speed + 300 * number) * np.sin(seconds) * np.cos(0.3 * seconds)
        samples = np.column_stack([seconds, np.full_like(seconds, case.wind_speed), moment])
        heading = "\nMade up\n\nTime\tWind1VelX\tTwrBsMyt\n(s)\t(m/s)\t(kN-m)"
        path = folder / "runs" / f"{case.case_id}.out"
        np.savetxt(path, samples, "%.2f", "\t", header=heading, comments="")


def main():
    warnings.simplefilter("ignore", UserWarning)
    RELEASE.mkdir(exist_ok=True)
    steps = {"models": models, "workspace": workspace, "answers": answers_and_names}
    for name in sys.argv[1:] or steps:
        with tempfile.TemporaryDirectory() as scratch:
            steps[name](Path(scratch))


if __name__ == "__main__":
    main()
