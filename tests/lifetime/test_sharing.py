"""A shareable file holds no run, and answers as the whole one does."""

import io
import json
import zipfile

import numpy as np
import pytest

import siteloads
from siteloads import InputError, fit_surrogate, lifetime_load, load_surrogate, save_surrogate
from tests.api.conftest import FEATURES, TOWER, runs

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
QUICK = {
    "mdn": {"members": 2, "width": 8, "epochs": 100},
    "auto": {"candidates": ["pce", "response_surface"]},
}
SITE = runs(300, seed=5).query("8 < wind_speed < 16")


def shared(model, folder):
    save_surrogate(model, folder / "shared.zip", shareable=True)
    return load_surrogate(folder / "shared.zip")


@pytest.mark.parametrize("method", ["mdn", "pce", "response_surface", "auto"])
def test_it_predicts_the_same_and_holds_no_run(method, tmp_path):
    table = runs()
    model = fit_surrogate(table, FEATURES, [TOWER], method, options=QUICK.get(method))
    said = {"warnings": ["1 of 9 cases failed. secret9: /home/a/b.outb is cut short."]}
    said |= {"notes": ["Left out as asked: secret8."], "exclude": ["secret8"]}
    theirs = shared(model.with_metadata(said), tmp_path)
    assert theirs.training.empty and theirs.metadata["warnings"] == ["1 of 9 cases failed."]
    assert lifetime_load(theirs, SITE, TOWER).value == lifetime_load(model, SITE, TOWER).value

    with zipfile.ZipFile(tmp_path / "shared.zip") as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    assert json.loads(entries["model.json"])["format_version"] == 2
    assert not any(b"secret" in content for content in entries.values())
    arrays = [np.load(io.BytesIO(x)) for name, x in entries.items() if name.endswith(".npy")]
    stored = np.concatenate([array.ravel() for array in arrays])
    found = np.isclose(table[[*FEATURES, TOWER]].to_numpy()[..., None], stored, 1e-7, 0).any(axis=2)
    # A feature's bounds and the knots of a surface are some run's value, but never a whole run.
    assert not found[:, -1].any() and found.sum(axis=1).max() <= 1


def test_its_interval_still_holds_the_truth_and_is_no_narrower(tmp_path):
    mean = 1e4 * (1 + np.sin(np.radians(SITE["wave_misalignment"])) ** 2)
    truth, held, ratios = (mean**3.5).mean() ** (1 / 3.5) * np.exp(3.5 * 0.02**2 / 2), [], []
    for seed in range(10, 30):
        model = fit_surrogate(runs(60, seed), FEATURES, [TOWER], "pce")
        whole, load = (
            lifetime_load(one, SITE, TOWER, years=1, n_eq=365.25 * 86400)
            for one in (model, shared(model, tmp_path))
        )
        held.append(load.interval[0] < truth < load.interval[1])
        ratios.append(load.uncertainty.surrogate / whole.uncertainty.surrogate)
    assert sum(held) >= 17  # of 20 at 95 %, fewer come by chance once in 60 times
    assert 0.9 < np.median(ratios) < 1.5


@pytest.mark.parametrize("method", ["gp", "kriging", "nearest", "auto"])
def test_a_method_that_needs_its_rows_says_so(method, tmp_path):
    options = {"candidates": ["nearest"]} if method == "auto" else None
    model = fit_surrogate(runs(30), FEATURES, [TOWER], method, options=options)
    with pytest.raises(InputError, match=r"predicts from its training rows.*mdn"):
        save_surrogate(model, tmp_path / "shared.zip", shareable=True)
    assert not list(tmp_path.iterdir())


def test_it_stays_shareable_and_is_scored_only_on_runs_that_are_given(tmp_path):
    theirs = shared(fit_surrogate(runs(), FEATURES, [TOWER], "pce"), tmp_path)
    save_surrogate(theirs, tmp_path / "again.zip")
    assert (tmp_path / "again.zip").read_bytes() == (tmp_path / "shared.zip").read_bytes()
    with pytest.raises(InputError, match="holds no runs"):
        siteloads.validate(theirs)
    assert siteloads.validate(theirs, SITE).table["r2"][0] > 0.98
