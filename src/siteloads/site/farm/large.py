"""The wakes of a large farm: PyWake's models, at only those rotors that each wake can touch.

PyWake's own sweep takes every pair of turbines in every direction, and most lie far to the side of
each other. No wake is cut off downwind, since weak wakes from afar add up to several per cent.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from siteloads.core.arrays import Floats, Integers

# Of a wake's radius, which is 2σ in a Gaussian one. Beyond 3.5σ lies 0.05 % of its deficit.
WIDTH = 1.75
KNOTS = 16  # distances at which a wake's radius is found, which is nearly linear between them


def waked_speeds(
    flow: Any,
    places: Any,
    directions: Integers,
    speeds: Floats,
    ambient: Floats,
    thrust: Callable[[Floats], Floats],
) -> Floats:
    """What `flow`, a `PropagateDownwind`, gives: m/s by turbine, direction and free wind speed.

    `places` are x + iy in m, and `ambient` is the turbulence intensity at each speed, a fraction.
    """
    turned = places * 1j * np.exp(1j * np.radians(directions))[:, None]
    order = np.argsort(turned.real, axis=1, kind="stable")
    turned = np.take_along_axis(turned, order, axis=1)
    knots = np.linspace(0, np.ptp(turned.real) + 1, KNOTS)
    deficit, added = np.zeros((2, *turned.shape, len(speeds)))
    stirring, diameter = flow.turbulenceModel, flow.windTurbines.diameter()

    for rank in range(turned.shape[1] - 1):
        wind = speeds - deficit[:, rank]
        source = {"WS_eff_ilk": wind, "ct_ilk": thrust(wind)}
        source |= {"WS_ilk": speeds, "TI_ilk": ambient, "TI_eff_ilk": ambient}
        if stirring:
            source["TI_eff_ilk"] = stirring.calc_effective_TI(ambient, added[None, :, rank])
        source = {name: np.broadcast_to(x, wind.shape)[None] for name, x in source.items()}

        apart = turned[:, rank + 1 :] - turned[:, [rank]]
        radii = flow.wake_deficitModel.wake_radius(
            D_src_il=np.full((1, 1), diameter), dw_ijlk=knots[None, :, None, None], **source
        )
        radii = np.broadcast_to(radii[0].max(axis=2), (KNOTS, len(apart)))
        reach = [np.interp(x.real, knots, own) for x, own in zip(apart, radii.T, strict=True)]
        near = np.abs(apart.imag) < WIDTH * np.array(reach) + diameter / 2
        direction, behind = np.nonzero(near & (apart.real > 1e-10))
        if not len(direction):
            continue

        pairs = _pairs(flow, apart[direction, behind], source, direction)
        at = direction, rank + 1 + behind
        own = flow.wake_deficitModel(**pairs)[0, 0]
        deficit[at] = flow.superpositionModel(np.array([deficit[at], own]))
        if stirring:  # the largest counts
            added[at] = np.maximum(added[at], stirring(**pairs)[0, 0])

    by_turbine = np.take_along_axis(deficit, np.argsort(order, axis=1)[..., None], axis=1)
    return speeds - by_turbine.swapaxes(0, 1)


def _pairs(flow: Any, apart: Any, source: dict[str, Floats], direction: Any) -> dict[str, Any]:
    """The arguments of PyWake's models, in which each pair of turbines stands as a direction."""
    pairs: dict[str, Any] = {name: x[:, direction] for name, x in source.items()}
    down, across = (x[None, None, :, None] for x in (apart.real, np.abs(apart.imag)))
    diameter = np.full((1, len(apart)), flow.windTurbines.diameter())
    pairs |= {"dw_ijlk": down, "cw_ijlk": across, "hcw_ijlk": across, "dh_ijlk": 0 * down}
    pairs |= {"D_src_il": diameter, "D_dst_ijl": diameter[None], "WS_jlk": pairs["WS_ilk"]}
    pairs["h_ilk"] = np.full((1, len(apart), 1), flow.windTurbines.hub_height())
    pairs["IJLK"] = (1, *pairs["WS_ilk"].shape)
    if flow.args4all & {"wake_radius_ijlk", "wake_radius_ijl"}:
        radius = flow.wake_deficitModel.wake_radius(**pairs)
        pairs |= {"wake_radius_ijlk": radius, "wake_radius_ijl": radius[..., 0]}
    return pairs
