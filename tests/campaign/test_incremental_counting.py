"""Only new or changed files are read again, and the table equals one counted from nothing."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from siteloads.campaign import sources
from tests.campaign.stand_in import write_run

ROUTE = ("simulation_ingest", "fatigue_postprocessing")


@pytest.fixture
def campaign(workspace, monkeypatch):
    """Counts the named cases, and gives the DELs and the files that were read for them."""
    folder, read, real = workspace.path / "outputs", [], sources.open_run
    folder.mkdir()
    for number, name in enumerate("abc", start=1):
        write_run(folder / f"{name}.out", number, 20)

    def spy(path, *options):
        read.append(Path(path).stem)
        return real(path, *options)

    def count(names, params=None):
        table = pd.DataFrame({"case_id": list(names), "wind_speed": range(5, 5 + len(names))})
        table.to_csv(workspace.path / "cases.csv", index=False)
        read.clear()
        workspace.run("own", *ROUTE, params=params)
        return workspace.load("own", "load_table"), "".join(sorted(read))

    monkeypatch.setattr(sources, "open_run", spy)
    stated = {"cases": "cases.csv", "outputs": "outputs", "discard_before": 0}
    study = {"features": ["wind_speed"], "channels": ["tower_base_fa"]}
    workspace.study("own", study | {"campaign": stated | {"max_failed_share": 0.5}})
    return count


def test_new_changed_removed_and_reordered_cases(campaign, workspace):
    assert campaign("ab")[1] == "ab"
    assert campaign("ab")[1] == ""
    write_run(workspace.path / "outputs" / "a.out", 7, 20)  # a file of the same size
    table, read = campaign("cba")
    assert read == "ac" and list(table["tower_base_fa_del"]) == pytest.approx([6, 4, 14])

    table, read = campaign("ac")
    assert read == "" and list(table["wind_speed"]) == [5, 6]
    for results in workspace.path.glob("data/*/own"):
        shutil.rmtree(results)
    pd.testing.assert_frame_equal(table, campaign("ac")[0], check_exact=True)


def test_a_run_that_breaks_loses_its_row_and_regains_it_when_mended(campaign, workspace):
    campaign("abc")
    write_run(workspace.path / "outputs" / "b.out", 2, 10)
    table, _ = campaign("abc")
    assert list(table["case_id"]) == ["a", "c"] and "lasts 10 s" in table.attrs["failed"]["b"]
    write_run(workspace.path / "outputs" / "b.out", 5, 20)
    table, read = campaign("abc")
    assert read == "b" and list(table["tower_base_fa_del"]) == pytest.approx([2, 10, 6])


@pytest.mark.parametrize(
    "params",
    [
        {"channels": {"tower_base_fa": {"m": 5}}},
        {"campaign": {"discard_before": 4}},
        {"fatigue": {"window": 10}},
    ],
)
def test_other_settings_count_every_file_again(campaign, params):
    campaign("abc")
    assert campaign("abc", params)[1] == "abc"
