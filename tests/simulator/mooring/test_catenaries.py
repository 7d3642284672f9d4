"""The mooring against MoorPy's own system and MAP++."""

import moorpy
import numpy as np
import pytest

from siteloads.simulator.mooring.catenaries import Mooring


def test_the_semis_pretension_is_that_of_map(semi):
    state = Mooring(semi.turbine).at(np.zeros(6))
    # MAP++ in FAST's Test25: H = 909,408 N and V = 631,704 N on each line.
    assert state.tensions[0] == pytest.approx(np.hypot(909_408, 631_704), rel=1e-3)
    assert state.load[2] == pytest.approx(-3 * 631_704, rel=1e-3)


def test_tables_match_moorpys_system_at_an_offset(spar):
    offset = np.array([18.0, -6.0, -0.5, 0.002, 0.01, 0.003])
    system = moorpy.System(depth=320, rho=1025, g=9.80665)
    system.addBody(-1, np.zeros(6))
    for line in spar.turbine.mooring:
        kind = {"name": "chain", "d_vol": 0.09, "m": 77.7066, "EA": 384.243e6, "w": 698.094}
        system.addPoint(1, np.array([*line.anchor, -320]))
        system.addPoint(1, np.array(line.fairlead), body=1)
        ends = len(system.pointList)
        system.addLine(902.2, kind, pointA=ends - 1, pointB=ends)
    system.initialize()

    def solve(at):
        system.bodyList[0].setPosition(at)
        for line in system.lineList:
            line.staticSolve()
        tensions = [[line.TB for line in system.lineList], [line.TA for line in system.lineList]]
        return system.bodyList[0].getForces(lines_only=True)[:3], np.array(tensions)

    state = Mooring(spar.turbine).at(offset)
    force, tensions = solve(offset)
    assert state.load[:3] == pytest.approx(force, rel=2e-3)
    assert state.tensions == pytest.approx(tensions, rel=2e-3)
    for axis in range(3):
        (ahead, taut), (behind, slack) = (solve(offset + s * np.eye(6)[axis]) for s in (0.1, -0.1))
        assert state.stiffness[:3, axis] == pytest.approx((behind - ahead) / 0.2, abs=400)
        assert state.tension_gradients[..., axis] == pytest.approx((taut - slack) / 0.2, abs=400)
