"""`siteloads import-turbine` as a user runs it, against published figures and our own spar."""

import re
import shutil

import pandas as pd
import pytest
from click.testing import CliRunner

import siteloads
from siteloads.campaign.turbine import NamedTurbine
from siteloads.formats.turbine import read_turbine
from siteloads.simulator.model import Simulator
from siteloads.workspace.commands import main
from tests.formats.turbines.sources import DISCON, EXAMPLES, copied_deck, old_windio, saved

SEA = {"turbulence_intensity": 12, "shear_exponent": 0.1, "hs": 3, "tp": 9}
SEA |= {"wave_misalignment": 30, "yaw_misalignment": 0}


def run(*arguments):
    return CliRunner().invoke(
        main, ["import-turbine", *map(str, arguments)], catch_exceptions=False
    )


def shown(output, title):
    """The numbers of the one-row table under this title."""
    row = output.partition(f"{title}\n")[2].splitlines()[1]
    return [float(cell.replace(",", "")) for cell in row.split()]


def test_the_iea_22_mw_has_its_published_masses_and_its_periods_of_free_decay(tmp_path):
    result = run(EXAMPLES / "IEA-22-280-RWT_Floater.yaml", "-o", tmp_path / "iea22.yml")
    assert result.exit_code == 0, result.output
    # The turbine's own workbook: blades 250.0 t, tower 1574.0 t, hull 5710.6 t, water 15537.1 t.
    blades, hub, nacelle, tower, platform, _ = shown(result.output, "Mass in t")
    assert [blades, tower, platform] == pytest.approx([250.0, 1574.0, 21247.7], rel=0.015)
    assert blades + hub + nacelle == pytest.approx(1206.0, rel=0.03)
    assert "gives the generator two masses" in result.output
    hull = re.search(r"has ([\d,]+) t of hull", result.output)[1]
    assert float(hull.replace(",", "")) == pytest.approx(5710.6, rel=0.005)
    draft, heave, _, volume, _ = shown(result.output, "In calm water")
    assert [draft, heave, volume] == pytest.approx([25, 0, 24460.2], abs=0.02, rel=1e-4)
    # The turbine's deck in OpenFAST 4.2.1, which has potential flow where we have strips.
    surge, _, heave, _, pitch, yaw, *_ = shown(result.output, "Natural periods in s")
    assert [surge, heave, pitch, yaw] == pytest.approx([120.3, 18.26, 28.86, 93.5], rel=0.05)
    assert re.search(r"\n +15 +2[12],[09]\d\d +7.06 ", result.output)
    assert "Trial runs fail" not in result.output
    for text in (result.output, (tmp_path / "iea22.yml").read_text().replace("#", "")):
        assert "138 m long, and the model does not let them twist" in " ".join(text.split())

    table = siteloads.simulate(pd.DataFrame([SEA | {"wind_speed": 13}]), tmp_path / "iea22.yml")
    # The edgewise moment swings by twice the blade's weight moment, 2 x 82 t x g x 37 m.
    assert table["blade_root_edge_max"][0] - table["blade_root_edge_min"][0] > 59e3


def test_the_oc3_deck_moves_and_is_loaded_as_the_built_in_spar(shared_data, tmp_path):
    deck = copied_deck(shared_data, tmp_path)
    # The built-in spar has no unsteady lift, which the deck asks for.
    stated = ("--set", "rotor.unsteady_lift=false", "--set", "cut_in=3")
    result = run(deck, "-o", tmp_path / "new" / "spar.yml", *stated)
    assert result.exit_code == 0, result.output
    assert "cut_out is 25 m/s" in result.output
    assert "cut_in is" not in result.output
    assert "twist" not in result.output
    shutil.rmtree(deck.parent)
    (tmp_path / "new").rename(tmp_path / "moved")
    ours = Simulator(NamedTurbine(model="moved/spar.yml").read(tmp_path))
    built_in = Simulator(read_turbine("oc3_spar"))
    # They differ in potential flow against strips, and in where the blade's elements lie.
    assert ours.natural_periods() == pytest.approx(built_in.natural_periods(), rel=0.03)
    exponents = {"tower_base_fa": 3.5, "blade_root_flap": 10, "fairlead_tension_2": 3}
    for wind in (8, 18):
        loads = [
            one.dirlik_loads(SEA | {"wind_speed": wind}, exponents) for one in (ours, built_in)
        ]
        assert loads[0] == pytest.approx(loads[1], rel=0.05)


def test_a_turbine_that_sinks_is_written_for_correcting_and_the_command_fails(tmp_path):
    (tmp_path / "DISCON.IN").write_text(DISCON, encoding="utf-8")
    source, output = saved(old_windio() | {"name": "1e3"}, tmp_path), tmp_path / "heavy.yml"
    output.write_text("old", encoding="utf-8")
    stated = ("--set", "platform.mass=9e6", "--controller", tmp_path / "DISCON.IN")
    result = run(source, "-o", output, "--overwrite", *stated)
    assert result.exit_code == 1
    assert re.search(r"heavy.yml, but it needs correcting.*platform's mass", result.output)
    turbine = read_turbine(output)
    assert turbine.platform.mass == 9e6
    assert (turbine.source, turbine.controller.rated_torque) == ("1e3", 42000)


@pytest.mark.parametrize("there", ["spar.yml", "spar_hull.3"])
def test_no_file_is_overwritten_unasked(shared_data, tmp_path, there):
    (tmp_path / there).write_text("mine", encoding="utf-8")
    result = run(shared_data / "oc3_deck" / "case.fst", "-o", tmp_path / "spar.yml")
    assert result.exit_code == 1
    assert f"{there} exists" in result.output
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["mine"]


def test_the_source_is_never_overwritten_and_a_mistyped_key_writes_nothing(tmp_path):
    source = saved(old_windio(), tmp_path)
    assert "a new name" in run(source, "-o", source, "--overwrite").output
    result = run(source, "-o", tmp_path / "new.yml", "--set", "nacelle.mas=1")
    assert "Did you mean 'mass'" in result.output
    assert list(tmp_path.iterdir()) == [source]
