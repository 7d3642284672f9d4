import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siteloads.core.errors import InputError
from siteloads.formats.model_file import load_surrogate, save_surrogate
from tests.surrogates.synthetic import DEL, FEATURES, load_table, quick_fit

TABLE = load_table(80, seed=0).assign(
    state=["operating", "idling"] * 40, case_id=[None, *(f"lastfall_ø{n}" for n in range(79))]
)


@pytest.fixture(scope="module")
def model():
    return quick_fit(TABLE).with_metadata({"turbine": "Ørn"})


@pytest.fixture(scope="module")
def saved(model, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "new folder" / "surrogate.zip"
    save_surrogate(model, path)
    return path


def rewritten(saved, path, entries=None, **described):
    with zipfile.ZipFile(saved) as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    content["model.json"] = json.dumps(json.loads(content["model.json"]) | described)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (content | (entries or {})).items():
            archive.writestr(name, data)
    return path


def test_a_loaded_model_is_the_saved_one(model, saved, tmp_path):
    loaded = load_surrogate(saved)
    assert np.array_equal(loaded.predict(TABLE, DEL).mean(), model.predict(TABLE, DEL).mean())
    for name in ("options", "units", "exponents", "signed", "spaces", "notes", "metadata"):
        assert getattr(loaded, name) == getattr(model, name)
    pd.testing.assert_frame_equal(loaded.training, model.training)
    save_surrogate(loaded, tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == saved.read_bytes()


def test_the_published_network_survives_too(tmp_path):
    options = {"network": 2024, "starts": 1, "epochs": 1}
    model = quick_fit(TABLE.drop(columns="state"), method="mdn_published", options=options)
    save_surrogate(model, tmp_path / "model")
    both = model, load_surrogate(tmp_path / "model")
    assert np.array_equal(*(one.predict(TABLE[FEATURES], DEL).moment(4) for one in both))


def test_the_file_describes_itself_in_plain_json(model, saved):
    with zipfile.ZipFile(saved) as archive:
        described = json.loads(archive.read("model.json"))
        assert all(name.endswith((".json", ".npy")) for name in archive.namelist())
    assert described["format_version"] == 2
    assert described["features"] == FEATURES
    assert described["units"][DEL] == "kN m"
    assert described["exponents"] == {DEL: 3.5}
    assert described["fingerprint"] == model.fingerprint
    highest = described["spaces"]["idling"]["variables"]["wind_speed"]["max"]
    assert highest == TABLE["wind_speed"][1::2].max()


def test_predicting_imports_neither_keras_nor_jax(saved):
    script = (
        "import sys; from siteloads.formats.model_file import load_surrogate\n"
        "model = load_surrogate(sys.argv[1])\n"
        "loads = model.predict(model.training, model.targets[0])\n"
        "loads.cdf(loads.quantile(0.5)), loads.moment(4), loads.sample(1)\n"
        "print({'keras', 'jax', 'tensorflow'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", script, saved], capture_output=True, check=True)
    assert result.stdout.strip() == b"set()"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format_version": 3, "new_key": 1}, "newer format version 3.*Upgrade"),
        ({"method": "forest"}, "'forest'.*Upgrade"),
        ({"format": "other"}, "not a siteloads surrogate"),
        ({"features": ["wind_speed"]}, "damaged"),
        ({"fitted": {}}, "damaged"),
        ({"spaces": {}}, "damaged"),
    ],
)
def test_a_newer_or_altered_description_is_refused(saved, tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        load_surrogate(rewritten(saved, tmp_path / "model", **changes))


@pytest.mark.parametrize("array", [np.array([{}], dtype=object), np.zeros(3)])
def test_a_pickled_or_misshapen_array_is_refused(saved, tmp_path, array):
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=True)
    with pytest.raises(InputError, match="damaged"):
        load_surrogate(rewritten(saved, tmp_path / "model", {"arrays/0.npy": buffer.getvalue()}))


@given(st.floats(0, 0.9999), st.booleans())
def test_a_cut_or_a_flipped_byte_never_gives_other_loads(model, saved, share, cut):
    content = bytearray(saved.read_bytes())
    place = int(share * len(content))
    content[place] ^= 0xFF
    path = saved.with_name("broken")
    path.write_bytes(content[:place] if cut else content)
    try:
        loaded = load_surrogate(path)
    except InputError as error:
        assert str(path) in str(error)
    else:
        assert np.array_equal(loaded.predict(TABLE, DEL).mean(), model.predict(TABLE, DEL).mean())


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.zip cannot be read"):
        load_surrogate(tmp_path / "absent.zip")


def test_a_failed_save_leaves_the_earlier_file_and_nothing_else(model, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "model"
    path.write_bytes(b"earlier")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        save_surrogate(model, path)
    assert path.read_bytes() == b"earlier"
    assert list(tmp_path.iterdir()) == [path]
