"""The turbine's response, with the lines' dynamics added to their quasi-static tensions."""

from siteloads.simulator.channels import ENDS, KILO
from siteloads.simulator.floater import Floater, Linearisation
from siteloads.simulator.linear.system import Response


def moored_response(floater: Floater, model: Linearisation) -> Response:
    """Past the frequencies of the waves, the platform hardly moves and the lines add nothing."""
    grid, lines = model.grid, model.lines
    if lines is None:
        return Response(model.modes, grid.frequency, grid.impedance, {})
    impedance = grid.impedance + lines.impedance(grid.waves, floater.line_mass)
    tensions = KILO * lines.tensions(grid.waves)
    further = {
        floater.outputs.rows[f"{name}_{number + 1}"][0]: tensions[end, line]
        for end, name in enumerate(ENDS)
        for line, number in enumerate(lines.numbers)
    }
    return Response(model.modes, grid.frequency, impedance, further)
