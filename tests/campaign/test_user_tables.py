"""Case lists and load tables as other programs write them, in our names, units and signs."""

import numpy as np
import pandas as pd
import pytest
import yaml

from siteloads import tabulate_runs
from siteloads.campaign.channels import ChannelList
from siteloads.campaign.run_files import RunFiles
from siteloads.campaign.settings import CampaignSettings, TableSettings
from siteloads.campaign.user_tables import read_cases, read_load_table
from siteloads.core.errors import InputError
from siteloads.formats.tables import read_table
from siteloads.workspace.first_study import Brought, first_study
from tests.formats.tables import campaign_files as files
from tests.formats.tables.campaign_files import MATRIX, NAMES

# The angles are counted from the wind, which PropagationDir turns clockwise. The classes give
# 100 I_ref (0.75 + 5.6 / U) of IEC 61400-1.
CASES = {
    "wind_speed": [8, 16, 28],
    "turbulence_intensity": [20.3, 12.5, 15.2],
    "hs": [1.25, 2.5, 6],
    "wind_heading": [0, -30, 170],
    "wave_misalignment": [10, 45, 20],
    "yaw_misalignment": [0, 8, -170],
    "wind_seed": [21, 22, 2000000023],
    "wave_seed": [11, 12, 13],
}


def saved(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def cases_of(given, features=("wind_speed",), **settings):
    return read_cases(given, CampaignSettings(**settings), features)


def loads_of(path, channels, features=("wind_speed",), cases=None, **settings):
    chosen = ChannelList.parse({"channels": channels}, "the test").channels
    table = TableSettings(path=path.name, **settings)
    return read_load_table(path.parent, table, features, chosen, CampaignSettings(cases=cases))


def as_spreadsheet():
    rows = files.matrix_rows(MATRIX)
    return "".join(";".join(str(cell).replace(".", ",") for cell in row) + "\n" for row in rows)


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(
    "write",
    [
        *(files.matrix_text, files.matrix_yaml, files.tagged_yaml),
        *(files.combined_text, files.combined_yaml, as_spreadsheet),
    ],
)
def test_a_case_matrix_gives_our_features_and_finds_its_outputs(tmp_path, write, as_frame):
    path = saved(tmp_path / "case_matrix", write())
    cases = cases_of(read_table(path) if as_frame else path)
    for name, values in CASES.items():
        np.testing.assert_allclose(cases.rows[name], values, rtol=1e-12, err_msg=name)
    assert cases.rows["state"].tolist() == ["operating", "operating", "idling"]
    assert any("wave_misalignment from WaveDir + PropagationDir" in x for x in cases.findings.notes)
    assert not cases.findings.warnings
    for name in (*NAMES, "job_10"):
        for suffix in (".outb", ".fst", ".MD.out"):
            (tmp_path / (name + suffix)).touch()
    found = [RunFiles(tmp_path).find(x["case_id"], x.get("file")) for _, x in cases.rows.iterrows()]
    assert [path.name for path in found] == [f"{name}.outb" for name in NAMES]


@pytest.mark.parametrize("write", [files.matrix_text, files.matrix_yaml])
def test_the_matrix_of_one_load_case_finds_its_own_outputs(tmp_path, write):
    for name in ("DLC1.2_0_job_01.outb", "DLC6.4_1_job_01.outb"):
        (tmp_path / name).touch()
    case = cases_of(saved(tmp_path / "case_matrix_DLC6.4_1.txt", write())).rows.iloc[1]
    assert RunFiles(tmp_path).find(case["case_id"], case["file"]).name == "DLC6.4_1_job_01.outb"
    case = cases_of(saved(tmp_path / "case_matrix.txt", write())).rows.iloc[1]
    with pytest.raises(InputError, match="could be any of"):
        RunFiles(tmp_path).find(case["case_id"], case["file"])


def test_a_case_matrix_and_restarted_outputs_give_a_load_table_with_the_note(tmp_path):
    for number, name in enumerate(NAMES, 1):
        times = [*range(8), *range(5, 11)]  # the first samples at 5 to 7 s are far too large
        loads = [(-1) ** time * (99 if 5 <= at < 8 else number) for at, time in enumerate(times)]
        body = "".join(f"{time}\t{load}\n" for time, load in zip(times, loads, strict=True))
        saved(tmp_path / f"{name}.out", f"Time\tRootMyb1\n(s)\t(kN-m)\n{body}")
    path = saved(tmp_path / "case_matrix.txt", files.matrix_text())
    table = tabulate_runs(path, tmp_path, ["blade_root_flap"], workers=1)
    # Ten half cycles of twice the amplitude in 10 s.
    np.testing.assert_allclose(table["blade_root_flap_del"], np.array([2, 4, 6]) * 0.5**0.1)
    assert table["wind_speed"].tolist() == CASES["wind_speed"]
    assert any("restarted at 5 s" in note for note in table.attrs["notes"])
    assert "no standard name" not in " ".join(table.attrs["warnings"])

    peaked = MATRIX | {("SeaState", "WavePkShp"): [1.0, 2.5, 3.3]}
    with pytest.warns(UserWarning, match="case list's WavePkShp vary"):
        path = saved(tmp_path / "case_matrix.txt", files.matrix_text(peaked))
        tabulate_runs(path, tmp_path, ["blade_root_flap"], workers=1)


def test_the_wind_files_names_give_speed_and_seed_and_tell_extreme_turbulence(tmp_path):
    winds = [f"/w/job_{m}_U{u}.000000_Seed{u}7.0.bts" for m, u in (("NTM", 9), ("1ETM", 11))]
    matrix = {("InflowWind", "FileName_BTS"): winds, ("TurbSim", "IECturbc"): ["B", "B"]}
    cases = cases_of(saved(tmp_path / "matrix.txt", files.matrix_text(matrix)))
    assert cases.rows[["wind_speed", "wind_seed"]].to_numpy().tolist() == [[9, 97], [11, 117]]
    assert "runs of 1ETM" in cases.findings.warnings[0]
    assert "turbulence_intensity" not in cases.rows


def test_the_users_own_columns_outrank_the_keys():
    keys = {"Case_ID": [0], "HWindSpeed": 9, "WaveHs": 1, "WaveDir": 50}
    rows = cases_of(pd.DataFrame(keys | {"Hs [cm]": 250, "wind_heading": 20})).rows
    assert rows[["hs", "wave_misalignment"]].to_numpy().tolist() == [[2.5, 30]]


def test_a_first_study_takes_the_features_that_vary_in_a_case_matrix(tmp_path):
    matrix = {key: MATRIX[key] for key in [("InflowWind", "HWindSpeed"), ("SeaState", "WaveHs")]}
    path = saved(tmp_path / "m.txt", files.matrix_text(matrix | {("SeaState", "WaveTp"): [8] * 3}))
    text, _ = first_study(Brought(None, tmp_path, path, 0, None, (), None))
    assert yaml.safe_load(text)["features"] == ["wind_speed", "hs"]


def test_a_fraction_for_turbsim_is_not_guessed_at(tmp_path):
    matrix = MATRIX | {("TurbSim", "IECTurbc"): [0.12, 0.14, 0.16]}
    with pytest.raises(InputError, match=r"TurbSim takes a fraction such as 0\.12 for 0\.12 %"):
        cases_of(saved(tmp_path / "a.txt", files.matrix_text(matrix)), ["turbulence_intensity"])


def test_yaml_with_a_short_column_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 7: WaveHs does not have a value for each"):
        read_table(saved(tmp_path / "a.yaml", files.matrix_yaml().replace("'2.5', '6.0'", "'2.5'")))


def test_a_users_frame_is_a_case_list_and_is_left_as_it_was():
    frame = pd.DataFrame({"U_kn": [10, 20], "duration [min]": 10}, pd.Index([7, 8], name="Case ID"))
    before, cases = frame.copy(), cases_of(frame, columns={"wind_speed": "U_kn"})
    assert cases.rows["case_id"].tolist() == ["7", "8"]
    assert cases.rows["duration"].tolist() == [600, 600]
    np.testing.assert_allclose(cases.rows["wind_speed"], np.array([10, 20]) * 1852 / 3600)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("heading", "mapped"),
    [
        *(("tower_base_fa_del [MNm]", False), ("tower_base_fa_del_MNm", False)),
        *(("Tower base FA DEL / MN m", False), ("x_MNm", True), ("MyMNm", True)),
    ],
)
def test_a_unit_in_a_load_tables_heading_is_converted(tmp_path, heading, mapped):
    path = saved(tmp_path / "a.csv", f"WindSpeedMPH,hs_ft,{heading}\n20,10,1.5\n30,5,2.5\n")
    columns = {"tower_base_fa_del": heading} if mapped else {}
    rows = loads_of(path, ["tower_base_fa"], ["wind_speed", "hs"], columns=columns).rows
    first = rows[["wind_speed", "hs", "tower_base_fa_del"]].iloc[0]
    np.testing.assert_allclose(first, [8.9408, 3.048, 1500])


@pytest.mark.parametrize("heading", ["x_kN", "x_mnm", "x [furlongs]", "x (t m)", "x (MN/m)"])
def test_a_unit_that_cannot_be_converted_is_refused(tmp_path, heading):
    path = saved(tmp_path / "a.csv", f"wind_speed,{heading}\n20,1.5\n30,2.5\n")
    with pytest.raises(InputError, match="Cannot convert"):
        loads_of(path, ["tower_base_fa"], columns={"tower_base_fa_del": heading})


@pytest.mark.parametrize("form", ["text", "\t", ";", ",", "workbook"])
def test_mlifes_amplitudes_at_half_a_hertz_become_ranges_at_one(tmp_path, form):
    path = tmp_path / "dels"
    if form == "workbook":
        files.mlife_workbook(path)
    else:
        saved(path, files.mlife_text(None if form == "text" else form))
    channels = {"tower_base_fa": {"m": 4}, "blade_root_flap": {}}
    table = loads_of(path, channels | {"fairlead_tension": {}, "fairlead_tension_1": {}})
    assert table.rows["case_id"].tolist() == NAMES
    assert table.rows["duration"].tolist() == [300] * 3
    np.testing.assert_allclose(table.rows["wind_speed"], [7.9, 15.9, 23.9])
    for name, m, unit in (
        ("tower_base_fa", 4, 1e3),
        ("blade_root_flap", 10, 1e3),
        ("fairlead_tension", 3, 1),
        ("fairlead_tension_1", 3, 0.5),
    ):
        # 150 cycles of twice the amplitude do the damage of 300 cycles of the DEL.
        damage = 150 * (2 * unit * 100 * m * np.array([1, 2, 3])) ** m
        np.testing.assert_allclose(table.rows[f"{name}_del"], (damage / 300) ** (1 / m))
    assert not table.findings.warnings


def test_mlifes_runs_take_their_conditions_from_the_case_list(tmp_path):
    saved(tmp_path / "case_matrix.txt", files.matrix_text())
    path = saved(tmp_path / "dels.txt", files.mlife_text(amplitudes=False, kinds=["at Zero Mean"]))
    table = loads_of(path, ["blade_root_flap"], ["wind_speed", "hs"], cases="case_matrix.txt")
    assert table.rows["wind_speed"].tolist() == CASES["wind_speed"]
    assert table.rows["hs"].tolist() == CASES["hs"]
    assert table.rows["blade_root_flap_del"][0] == pytest.approx(3e6 * 0.5**0.1)
    assert "Goodman" in table.findings.warnings[0]
    with pytest.raises(InputError, match="TwrBsMyt m=4 are in the tower's axes"):
        loads_of(path, {"tower_base_fa": {"m": 4}}, cases="case_matrix.txt")


def test_mlife_without_the_studys_exponent_or_cut_short_is_refused(tmp_path):
    text = files.mlife_text(kinds=["without Goodman Correction"])
    with pytest.raises(InputError, match=r"exponent 3, and none for the study's 3\.5"):
        loads_of(saved(tmp_path / "a.txt", text), ["tower_base_fa"])
    assert read_table(tmp_path / "a.txt").attrs["exponents"]["TwrBsMyt m=4"] == 4
    with pytest.raises(InputError, match="cut short"):
        read_table(saved(tmp_path / "a.txt", "\n".join(text.split("\n")[:-3])))
    with pytest.raises(InputError, match="short-term DELs, which have a row for each run"):
        read_table(
            saved(
                tmp_path / "a.txt", text.replace("hort-term", "").replace("e s d", "e lifetime d")
            )
        )


@pytest.mark.parametrize(
    ("keys", "name", "expected"),
    [
        ({"WaveHs": 2, "WaveMod": [0.0, 2.0]}, "hs", [0, 2]),
        ({"WaveDir": 50, "PropagationDir [deg]": [0, 20]}, "wave_misalignment", [50, 70]),
        ({"WaveDir": 50, "Wind heading [deg]": [0, 20]}, "wave_misalignment", [50, 30]),
        ({"FileName_BTS": ["a_NTM_U12.0_Seed7.0.bts", "unused"]}, "wind_speed", [12, 9]),
    ],
)
def test_a_key_counts_however_its_column_is_written(keys, name, expected):
    cases = cases_of(pd.DataFrame({"Case_ID": [0, 1], "HWindSpeed": 9} | keys))
    assert cases.rows[name].tolist() == expected


def test_a_case_without_a_pitch_is_not_taken_to_operate():
    with pytest.raises(InputError, match="case '1' has the state nan"):
        cases_of(pd.DataFrame({"Case_ID": [0, 1], "HWindSpeed": 9, "BlPitch1": [0, np.nan]}))
