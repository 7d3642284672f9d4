"""A tension without a number is the most loaded line, wherever the runs come from."""

import numpy as np
import pandas as pd
import pytest

import siteloads
from siteloads.campaign.channels import Channels
from siteloads.campaign.lines import with_largest_lines
from siteloads.core.errors import InputError, suggestion
from siteloads.core.findings import Findings
from tests.api.test_public_surface import CONDITION
from tests.campaign.files import COSINE, write_out

pytestmark = pytest.mark.filterwarnings(f"error::UserWarning:{__name__}")


def write_lines(path, amplitudes, name="FAIRTEN{}"):
    """Line n has a mean of 1,000 n kN, and its amplitude in kN."""
    lines = {name.format(n): 1e3 * (1e3 * n + x * COSINE) for n, x in enumerate(amplitudes, 1)}
    write_out(path, lines, "N")


def tabulated(folder, names, channels=("fairlead_tension",), **options):
    cases = pd.DataFrame({"case_id": list(names)})
    return siteloads.tabulate_runs(cases, folder, channels, workers=1, **options)


@pytest.mark.parametrize(
    ("end", "name"),
    [
        *(("fairlead", x) for x in ("T[{}]", "FAIRTEN{}", "LINE{}TENB", "FairT{}", "Fair{}Ten")),
        *(("anchor", x) for x in ("T_a[{}]", "AnchTen{}", "Line{}TenA", "anchor_tension_{}")),
    ],
)
def test_every_line_is_read_under_each_modules_names(tmp_path, end, name):
    write_lines(tmp_path / "a.out", [*range(1, 12), 20, 3], name)
    table = tabulated(tmp_path, "a", [f"{end}_tension", f"{end}_tension_1", f"{end}_tension_13"])
    assert list(table.filter(like="_del").iloc[0]) == pytest.approx([40, 2, 6])
    assert table.attrs["mooring_lines"] == {f"{end}_tension": 12}
    assert any(f"{end}_tension is line 12" in note for note in table.attrs["notes"])


@pytest.mark.parametrize(("m", "line"), [(1, 2), (3, 1)])
def test_the_campaign_decides_by_its_power_mean_and_not_each_run(tmp_path, m, line):
    """Line 1 has the DELs 2, 2 and 20, whose mean is 8 and cubic mean 13.9. Line 2 has 10."""
    for name, first in zip("abc", (1, 1, 10), strict=True):
        write_lines(tmp_path / f"{name}.out", [first, 5, 2])
    table = tabulated(tmp_path, "abc", {"fairlead_tension": {"m": m}})
    assert list(table["fairlead_tension_del"]) == pytest.approx([[2, 2, 20], [10] * 3][line - 1])
    assert list(table["fairlead_tension_mean"]) == pytest.approx([1000 * line] * 3, abs=0.2)


def test_lines_in_moordyns_own_file_are_found_and_an_invalid_one_is_none(tmp_path):
    write_out(tmp_path / "a.out", {"TwrBsMyt": COSINE, "FAIRTEN4": (0.0, "INVALID")})
    write_lines(tmp_path / "a.MD.out", [7, 2, 3])
    table = tabulated(tmp_path, "a", None)
    assert list(table.attrs["exponents"]) == ["tower_base_fa_del", "fairlead_tension_del"]
    assert table["fairlead_tension_del"][0] == pytest.approx(14)


def test_a_stated_source_keeps_its_line_and_a_lone_line_is_doubted(tmp_path):
    write_lines(tmp_path / "a.out", [7, 2, 3])
    table = tabulated(tmp_path, "a", {"fairlead_tension": {"source": "FairTen2"}})
    assert table["fairlead_tension_del"][0] == pytest.approx(4)
    write_out(tmp_path / "b.out", {"T[2]": COSINE}, "kN")
    with pytest.warns(UserWarning, match="only for line 2"):
        tabulated(tmp_path, "b")


def test_a_run_without_the_chosen_line_fails_and_gives_no_other(tmp_path):
    for name, amplitudes in zip("abc", ([1, 2, 9], [1, 2], [1, 2, 8]), strict=True):
        write_lines(tmp_path / f"{name}.out", amplitudes)
    with pytest.warns(UserWarning, match="b: Its file lacks fairlead_tension of line 3"):
        table = tabulated(tmp_path, "abc", max_failed_share=0.5)
    assert dict(table[["case_id", "fairlead_tension_del"]].values) == {"a": 18, "c": 16}


def test_a_new_run_can_change_the_line_of_all_statistics_and_cycles(workspace):
    def run(names):
        pd.DataFrame({"case_id": list(names)}).to_csv(workspace.path / "cases.csv", index=False)
        workspace.run("own", "simulation_ingest", "fatigue_postprocessing")
        cycles = workspace.load("own", "run_cycles").cycles["anchor_tension"]
        table = workspace.load("own", "load_table")
        assert [one.range.max() for one in cycles] == pytest.approx(table["anchor_tension_del"])
        return table.attrs["counted"], list(table["anchor_tension_del"])

    (workspace.path / "runs").mkdir()
    write_lines(workspace.path / "runs" / "a.out", [3, 2, 1], "ANCHTEN{}")
    write_lines(workspace.path / "runs" / "b.out", [3, 2, 9], "ANCHTEN{}")
    campaign = {"cases": "cases.csv", "outputs": "runs", "discard_before": 0}
    workspace.study("own", {"channels": ["anchor_tension"], "campaign": campaign, "cyclic": {}})
    assert run("a") == (1, pytest.approx([6]))
    assert run("ab") == (1, pytest.approx([2, 18]))


def test_the_built_in_simulator_takes_the_line_that_the_wind_loads_unless_one_is_named():
    """Line 1 leads towards +x, so it is upwind at a heading of 180 degrees."""
    turned = pd.DataFrame([CONDITION | {"wind_heading": 180.0, "wave_misalignment": 0.0}])
    channels = ["fairlead_tension", "fairlead_tension_1", "fairlead_tension_2"]
    free, named = (
        siteloads.simulate(turned, channels=channels, duration=120, mooring_line=line)
        for line in (None, 2)
    )
    assert free.attrs["mooring_lines"] == {"fairlead_tension": 1}
    np.testing.assert_allclose(free["fairlead_tension_del"], free["fairlead_tension_1_del"])
    np.testing.assert_allclose(named["fairlead_tension_del"], free["fairlead_tension_2_del"])


def test_a_line_that_earlier_batches_settled_stays_and_is_doubted():
    loads = pd.DataFrame({f"anchor_tension of line {n}_del": [float(n)] for n in (1, 2)})
    channels, findings = Channels(["anchor_tension"]).root, Findings()
    found, _ = with_largest_lines(loads, channels, findings, {"anchor_tension": 1})
    assert found.to_dict("list") == {"anchor_tension_del": [1.0]}
    assert "line 2 now has the larger load" in findings.warnings[0]


def test_a_name_that_two_files_hold_is_suggested_once(tmp_path):
    assert suggestion("FairTen9", ["FAIRTEN1", "FAIRTEN1"]) == "Did you mean 'FAIRTEN1'?"
    for name in ("a.out", "a.MD.out"):
        write_lines(tmp_path / name, [1])
    with pytest.raises(InputError, match=r"Did you mean 'FAIRTEN1'\?"):
        tabulated(tmp_path, "a", ["fairlead_tension_9"])
