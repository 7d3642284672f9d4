"""Store a small workspace in today's formats, for later releases to open.

    python -m tests.tools.store_format tests/stored/format_<n>

Run it once for a new format version. Version 2 changed only some surrogates, so it has those alone.
The folder of a released one never changes.
"""

import json
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

import siteloads
from siteloads.core.findings import Findings
from siteloads.formats.cyclic_file import load_cyclic_model, save_cyclic_model
from siteloads.formats.synthetic_climates import read_climate
from siteloads.site.synthetic import synthetic_records
from siteloads.surrogates.cycles.balance import balances
from siteloads.surrogates.registry import METHODS
from tests.workspaces import Workspace

STUDY = {
    "extends": "test",
    "channels": ["tower_base_fa", "anchor_tension"],
    "fatigue": None,
    "design": {"operating": {"points": 48, "test_conditions": 2}, "idling": None},
    "surrogate": {"options": {"members": 2, "width": 8, "epochs": 200}},
    "sites": {
        "synthetic_north_sea": {"synthetic": None, "records": "synthetic_records.csv"},
        "synthetic_us_east_coast": None,
    },
    "lifetime": {"details": {"fairlead_tension": None}, "outside_bounds": "extrapolate"},
    "cyclic": {"steps": 200, "channels": ["anchor_tension"], "anchor": {"damage_limit": 0.3}},
}
SMALL = {
    "mdn": {"members": 2, "width": 8, "epochs": 200},
    "auto": {"candidates": ["pce", "nearest"]},
}
FEATURES, TARGET = ["wind_speed", "turbulence_intensity", "hs"], "tower_base_fa_del"
FIRST_CYCLES = next(Path(__file__).parents[1].glob("stored/format_1/**/*Z/cyclic_model.zip"))
LATER = ("shareable", "extremes")


def answers(models, conditions):
    """What each model in a folder predicts of an unseen run.

    In the first release that was all that `predict` gave: `mdn` could not leave its own error out.
    """
    found = {}
    for path in sorted(models.glob("*.zip")):
        loads = siteloads.load_surrogate(path).predict(conditions, TARGET, model_error=True)
        found |= {f"{path.stem} mean": loads.mean(), f"{path.stem} moment": loads.moment(3.5)}
    return pd.DataFrame(found)


def main(folder):
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace(Path(scratch))
        records = synthetic_records(read_climate("north_sea"), 1, 0).iloc[:72]
        records.round(2).to_csv(workspace.path / "synthetic_records.csv")
        workspace.study("kept", STUDY)
        workspace.run("kept", "__default__", "cyclic_loads")
        for layer in workspace.path.glob("data/0[2-7]*"):
            shutil.copytree(layer, folder / "data" / layer.name)
        table = workspace.load("kept", "load_table").query("role == 'train'")

    (models := folder / "models").mkdir()
    choices = {method: {"method": method, "options": SMALL.get(method)} for method in METHODS}
    choices["physics"] = {"method": "nearest", "physics": "oc3_spar"}
    for name, choice in choices.items():
        model = siteloads.fit_surrogate(table, FEATURES, [TARGET], **choice)
        siteloads.save_surrogate(model, models / f"{name}.zip")
    conditions = table[FEATURES].head(4).round(1).reset_index(drop=True)
    conditions.join(answers(models, conditions)).to_csv(folder / "answers.csv", index=False)


def later_answers(models, conditions):
    """What is new in version 2: a shareable model's interval, and an extreme with a trend."""
    shared, extremes = (siteloads.load_surrogate(models / f"{name}.zip") for name in LATER)
    load = siteloads.lifetime_load(shared, conditions, TARGET)
    return {
        "interval": list(load.interval),
        "maxima": extremes.predict(conditions, "tower_base_fa_max").mean().tolist(),
    }


def cycle_sizes(path):
    model = load_cyclic_model(path)
    return model.spectra(model.sizes.training.head(4), "anchor_tension").size


def balanced_cycles(folder):
    """The first format's model of cycles, with the balance that version 2 adds to it."""
    model = load_cyclic_model(FIRST_CYCLES)
    balanced = replace(model, balance=balances(model.sizes, Findings(), lambda _: None))
    save_cyclic_model(balanced, folder / "cycles.zip")
    sizes = json.dumps(cycle_sizes(folder / "cycles.zip").tolist())
    (folder / "cycles.json").write_text(sizes + "\n", encoding="utf-8")


def version_2(folder):
    balanced_cycles(folder)
    table = pd.read_csv(Path(__file__).parents[2] / "data/01_raw/oc3_openfast/loads.csv").head(48)
    shared = siteloads.fit_surrogate(table, FEATURES, [TARGET], options=SMALL["mdn"])
    siteloads.save_surrogate(shared, folder / "models" / "shareable.zip", shareable=True)
    targets = [TARGET, "tower_base_fa_max"]
    extremes = siteloads.fit_surrogate(table, FEATURES, targets, "pce", physics="oc3_spar")
    siteloads.save_surrogate(extremes, folder / "models" / "extremes.zip")
    trend = siteloads.fit_surrogate(table, FEATURES, [TARGET], "pce", physics="oc3_spar")
    siteloads.save_surrogate(trend, folder / "models" / "trend.zip")
    options = {"members": 8, "width": 8, "epochs": 400}
    corrected = siteloads.fit_surrogate(table, FEATURES, [TARGET], options=options)
    siteloads.save_surrogate(corrected, folder / "models" / "corrected.zip")
    conditions = table[FEATURES].head(5).round(1)
    conditions.loc[4, "hs"] = 12.0  # beyond the runs
    conditions.join(answers(folder / "models", conditions)).to_csv(
        folder / "answers.csv", index=False
    )
    text = json.dumps(later_answers(folder / "models", conditions), indent=1)
    (folder / "answers.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    (version_2 if sys.argv[1].endswith("_2") else main)(Path(sys.argv[1]))
