"""Whatever we print reaches a console that cannot encode it, such as that of a Japanese Windows."""

import io
import os
import subprocess
import sys

import pandas as pd
import pytest

from siteloads.formats import console
from tests.release.old_workspace import unpack


def on_cp932(*arguments, cwd):
    command, names = [sys.executable, "-m", *arguments], os.environ | {"PYTHONIOENCODING": "cp932"}
    ended = subprocess.run(command, cwd=cwd, env=names, capture_output=True, encoding="cp932")
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "北 – Sørlige ±2°"),
        ("cp932", "北 - S\\xf8rlige ±2°"),
        ("cp1252", "\\u5317 – Sørlige ±2°"),
        ("ascii", "\\u5317 - S\\xf8rlige +/-2 deg"),
    ],
)
def test_only_what_a_scripts_console_lacks_is_spelt_out(encoding, shown, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    console.say("北 – Sørlige ±2°")
    print(console.as_text("北 – Sørlige ±2°", pd.DataFrame({"a": ["b"]}), []), flush=True)
    assert stream.buffer.getvalue().decode(encoding).splitlines() == [shown, shown, "a", "b"]
    assert stream.errors == "strict"  # a script's stream is its own


def test_the_command_names_a_folder_with_an_en_dash(tmp_path):
    assert "to 2020-2030." in on_cp932("siteloads", "init", "2020–2030", cwd=tmp_path)


def test_kedro_run_shows_its_answers(tmp_path):
    """A channel without an S-N curve has a dash for its damage and its life."""
    run = ("kedro", "run", "--env", "kept", "--nodes", "lifetime_assessment.assess_sites")
    lines = on_cp932(*run, cwd=unpack(tmp_path)).splitlines()
    row = next(line for line in lines if line.startswith("north") and "anchor_tension" in line)
    assert row.split()[-2:] == ["-", "-"]


def test_long_work_shows_its_progress_apart_from_a_scripts_output(monkeypatch, capsys):
    monkeypatch.setattr(console, "LOG_EVERY_SECONDS", 0.0)
    with console.progress("Training") as advance:
        advance(0.25)
    assert capsys.readouterr() == ("", "  Training: 25%\n")
