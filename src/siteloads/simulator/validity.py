"""Where the linear model stops being trustworthy.

An error stops the case: a linearisation that is unstable, no upright equilibrium, a yaw error past
30 deg, or operation below 0.8 times cut-in or above 1.3 times cut-out. A caution has a fixed text,
and is counted and reported.

| Caution | When |
|---|---|
| Outside operation | Operating below cut-in or above cut-out |
| Large yaw error | Past 10 deg |
| Strong shear | An exponent outside -0.5 to 0.6 |
| Strong turbulence | Operating in more than 60 % |
| Steep waves | A steepness above 1/15 |
| Short waves | Tp under 1.6 times the shortest period modelled, so 2 s by strip theory |
| Large tilt | The mean and three standard deviations pass 15 deg |
| Slack line | The tension at any fairlead or anchor is within three standard deviations of zero |
| Turned drift | A WAMIT file of mean drift has no heading within 20 deg of the waves' |
| Self-excited motion | 3/4 of a slow mode's drag goes to cancel the rotor's negative damping |

On `oc4_semi` a slack line is a downwind anchor, whose pull the seabed's friction takes. Its surge
is self-excited just above rated wind, in smooth wind and a flat sea. So is the yaw of
`iea15_volturnus` when it idles above 42 m/s in smooth wind. A swing past 15 deg is refused.
"""

import math

import numpy as np

from siteloads.core.errors import InputError
from siteloads.core.quantities import OPERATING
from siteloads.simulator.condition import Condition
from siteloads.simulator.floater import Linearisation
from siteloads.simulator.hull.drag import DRAG_FREQUENCIES
from siteloads.simulator.hull.hydrodynamics import WAVE_FREQUENCIES
from siteloads.simulator.hull.waves import steepness
from siteloads.turbine.description import Turbine

OUTSIDE_OPERATION = "The turbine operates below cut-in or above cut-out, where it would be idling."
LARGE_YAW = "The yaw error is above 10 deg, where the rotor's loads are no longer linear in it."
STRONG_TURBULENCE = "The turbine operates in a turbulence intensity above 60 %, far from linear."
STRONG_SHEAR = "The shear exponent is outside -0.5 to 0.6, where the blades' loads are not linear."
STEEP_WAVES = "The sea is steeper than 1/15, where waves break and linear theory fails."
SHORT_WAVES = "The waves' peak period is near the shortest period modelled, so some load is missed."
LARGE_TILT = "The platform tilts past 15 deg, which is no longer a small angle."
SLACK_LINE = "A mooring line may go slack, and its linearised tension may fall below zero."
TURNED_DRIFT = (
    "The WAMIT file of mean drift has no heading within 20 deg of the waves', so the drift of "
    "other headings is turned with them, as if the hull were round."
)
SELF_EXCITED = (
    "The rotor drives a slow platform motion that only the water's drag limits, so the mooring "
    "and tower loads are rough."
)

_LARGEST_YAW = 30.0
_EXTREME = 3.0  # standard deviations: about the largest in ten minutes


def refuse_impossible(turbine: Turbine, condition: Condition) -> None:
    """Raise an `InputError` where the model has no answer at all."""
    if abs(condition.yaw_misalignment) > _LARGEST_YAW:
        raise InputError(
            f"yaw_misalignment is {condition.yaw_misalignment:g} deg, but the built-in turbine is "
            f"linear in it and stops at {_LARGEST_YAW:g} deg. Use a time-domain simulator."
        )
    lowest, highest = 0.8 * turbine.cut_in, 1.3 * turbine.cut_out
    if condition.state == OPERATING and not lowest <= condition.wind_speed <= highest:
        raise InputError(
            f"wind_speed is {condition.wind_speed:g} m/s, but {turbine.name!r} operates from "
            f"{turbine.cut_in:g} to {turbine.cut_out:g} m/s. Set the state to 'idling'."
        )


def refuse_runaway(model: Linearisation) -> None:
    """Raise an `InputError` where a self-excited motion grows past small angles."""
    swing = _EXTREME * math.degrees(math.sqrt(model.drag.offset_covariance.diagonal()[3:].max()))
    if swing > 15 and (model.drag.dominance > 0.75).any():
        condition = model.equilibrium.condition
        raise InputError(
            f"At {condition.wind_speed:.3g} m/s and Hs {condition.hs:.3g} m, the rotor swings the "
            f"platform by {swing:.0f} deg, and the built-in turbine is linear up to 15 deg. Check "
            "the hull's drag, or use a time-domain simulator for this case."
        )


def cautions(turbine: Turbine, model: Linearisation) -> tuple[str, ...]:
    state, covariance = model.equilibrium, model.drag.offset_covariance
    condition = state.condition
    operating = condition.state == OPERATING
    flow = turbine.platform.potential_flow
    shortest_period = 1 / min(
        WAVE_FREQUENCIES[-1], flow.excitation_frequencies[-1] if flow else np.inf
    )
    tilt = np.hypot(*state.offset[3:5]) + _EXTREME * math.sqrt(covariance[3, 3] + covariance[4, 4])
    gradients = state.mooring.tension_gradients
    variance = ((gradients @ covariance) * gradients).sum(axis=-1)
    if lines := model.lines:
        offsets = model.drag.speeds[0] / (2j * np.pi * DRAG_FREQUENCIES)
        static = gradients[:, lines.numbers] @ offsets
        whole = static + (lines.tensions(DRAG_FREQUENCIES) * offsets).sum(axis=2)
        variance[:, lines.numbers] += (np.abs(whole) ** 2 - np.abs(static) ** 2).sum(axis=2)
    swing = _EXTREME * np.sqrt(np.abs(variance))
    applies = {
        OUTSIDE_OPERATION: operating
        and not turbine.cut_in <= condition.wind_speed <= turbine.cut_out,
        LARGE_YAW: abs(condition.yaw_misalignment) > 10,
        STRONG_TURBULENCE: operating and condition.turbulence_intensity > 60,
        STRONG_SHEAR: not -0.5 <= condition.shear_exponent <= 0.6,
        STEEP_WAVES: steepness(condition.hs, condition.tp) > 1 / 15,
        SHORT_WAVES: condition.hs > 0 and condition.tp < 1.6 * shortest_period,
        LARGE_TILT: tilt > math.radians(15),
        SLACK_LINE: (swing > state.mooring.tensions).any(),
        TURNED_DRIFT: model.drift is not None and model.drift.turned,
        SELF_EXCITED: (model.drag.dominance > 0.75).any(),
    }
    return tuple(text for text, found in applies.items() if found)
