"""Strip theory against WAMIT, and drag against Borgman's."""

import numpy as np
import pytest

from siteloads.core.errors import InputError
from siteloads.formats.wamit import read_wamit
from siteloads.simulator.hull.drag import DRAG_FREQUENCIES, Drag
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES, PanelTables, StripTheory
from siteloads.simulator.hull.strips import cut, hydrostatics
from siteloads.simulator.linear.system import Modes
from siteloads.simulator.model import Simulator

WEIGHT = 1025 * 9.80665


@pytest.fixture(scope="module")
def wamit(shared_data):
    return read_wamit(shared_data / "oc3_deck" / "common" / "spar", 8029.21)


@pytest.mark.parametrize(
    ("name", "volume", "heave", "pitch"),
    [("spar", 8029.21, 33.122, -497_341), ("semi", 13_917, 380.06, -37_875)],
)
def test_hydrostatics_match_nrels_wamit_files(request, name, volume, heave, pitch):
    turbine = request.getfixturevalue(name).turbine
    buoyancy, stiffness = hydrostatics(turbine, cut(turbine, 20))
    found = np.array([buoyancy[2], *stiffness.diagonal()[2:5]]) / WEIGHT
    assert found == pytest.approx([volume, heave, pitch, pitch], rel=3e-3)  # panels cut corners


def test_strip_theory_gives_the_spars_wamit_coefficients(spar, wamit):
    strips, panels = StripTheory(spar.turbine, cut(spar.turbine, 20)), PanelTables(wamit)
    main = [0, 1, 3, 4]
    band = (WAVE_FREQUENCIES > 0.03) & (WAVE_FREQUENCIES < 0.5)
    ratio = strips.excitation(0.5)[band][:, main] / panels.excitation(0.5)[band][:, main]
    assert np.abs(ratio - 1)[WAVE_FREQUENCIES[band] < 0.12].max() < 0.02
    assert np.abs(ratio - 1).max() < 0.15  # the taper diffracts short waves
    assert strips.excitation(0)[59, 2] == pytest.approx(panels.excitation(0)[59, 2], rel=0.12)
    assert strips.damping[band, 0, 0] == pytest.approx(panels.damping[band, 0, 0], rel=0.15)
    assert strips.added_mass[0].diagonal()[:5] == pytest.approx(
        panels.added_mass[0].diagonal()[:5], rel=0.06
    )


def test_wamit_files_and_strip_theory_give_the_same_loads(spar, changed, wamit):
    with_panels = Simulator(changed(platform={"potential_flow": wamit.model_dump()}))
    condition = dict(
        wind_speed=9, turbulence_intensity=5, shear_exponent=0.1, hs=5, tp=9,
        wave_misalignment=215, yaw_misalignment=0,
    )  # fmt: skip
    exponents = {"tower_base_fa": 3.5, "tower_base_ss": 3.5, "fairlead_tension": 3}
    loads = with_panels.dirlik_loads(condition, exponents)
    assert loads == pytest.approx(spar.dirlik_loads(condition, exponents), rel=0.05)
    assert loads != pytest.approx(spar.dirlik_loads(condition, exponents), rel=1e-3)


def test_a_heading_outside_the_wamit_files_is_refused(wamit):
    half = {
        key: getattr(wamit, key)[18:]
        for key in ("headings", "excitation_real", "excitation_imaginary")
    }
    tables = PanelTables(wamit.model_copy(update=half))
    assert tables.excitation(2 * np.pi + 1) == pytest.approx(PanelTables(wamit).excitation(1))
    with pytest.raises(InputError, match=r"-30 deg.*cover 0 to 180"):
        tables.excitation(np.radians(-30))


def test_drag_on_a_fixed_column_is_borgmans(changed):
    column = {"start": [0, 0, -120], "end": [0, 0, 10], "diameter": 8, "drag": 0.7}
    fixed = Modes(np.full(1, -1 + 0j), np.zeros((33, 1)), np.zeros((1, 21)), None, None)
    waves = np.where(np.arange(DRAG_FREQUENCIES.size) == 59, 1.5, 0.0)
    drag = Drag(changed(platform={"members": [column]})).linearise(
        fixed, 0.0, waves, np.zeros((480, 6), complex), np.zeros((1, 21, waves.size))
    )
    omega = 2 * np.pi * 0.1
    k = omega**2 / 9.80665
    along = 0.5 * 1025 * 0.7 * 8 * np.sqrt(8 / np.pi) * 1.5 * omega * -np.expm1(-120 * k) / k
    assert drag.damping.diagonal()[:2] == pytest.approx([along, along / 2], rel=0.01)
    assert drag.excitation[59, 0] == pytest.approx(along * omega / 2, rel=0.02)
