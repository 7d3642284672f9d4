"""The built-in simulator's loads T(x) over a table's variable space, for the table's targets.

Targets and features need their standard names. A target that the simulator lacks gets no trend, and
a feature that the table lacks is held at a typical value. The model's notes say so.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.fingerprint import fingerprint
from siteloads.core.load_table import channel_of_del
from siteloads.core.quantities import FEATURES, IDLING, OPERATING
from siteloads.core.sampling import unit_points
from siteloads.surrogates.emulator import emulate, emulated
from siteloads.surrogates.inputs import Inputs, Layout
from siteloads.surrogates.method import Fitted, Target, TrainingSet
from siteloads.surrogates.methods import mdn
from siteloads.turbine.description import Turbine

if TYPE_CHECKING:
    from siteloads.simulator.model import Simulator

Remember = Callable[[str, Callable[[], Fitted]], Fitted]
"""Given a fingerprint and the work that it stands for, that work's result."""

POINTS: dict[str, int] = {OPERATING: 128, IDLING: 48}  # an idling rotor has no controller's kinks
SEEDS = 3  # runs at each point, for an extreme
# No study's design has these points. At its runs the trend would be exact, and flatter validation.
_STREAM = [0, 1536]
EXTREMES = {"max": np.max, "min": np.min}
# For a feature that the table lacks. They shape the trend alone, which the runs then correct.
TYPICAL = {
    "turbulence_intensity": 12.0,
    "shear_exponent": 0.14,
    "hs": 2.5,
    "tp": 9.0,
    "wave_misalignment": 0.0,
    "yaw_misalignment": 0.0,
}
_LATEST: list["Simulator"] = []


class _Load(NamedTuple):
    """A channel's DEL at the exponent `m`, or its `extreme`."""

    channel: str
    m: float | None = None
    extreme: str | None = None

    @classmethod
    def of(cls, target: Target) -> "_Load | None":
        if target.m and not target.signed:
            return cls(channel_of_del(target.name)[0], m=target.m)
        channel, _, end = target.name.rpartition("_")
        return cls(channel, extreme=end) if target.signed and end in EXTREMES else None


def afresh(key: str, make: Callable[[], Fitted]) -> Fitted:
    """The `Remember` that keeps nothing."""
    return make()


def learn_trend(turbine: Turbine, data: TrainingSet, state: str, remember: Remember) -> Fitted:
    """The simulator's loads over the space of `data`, whose own loads only pick a mooring line."""
    layout = data.inputs.layout
    wanted = {at: load for at, target in enumerate(data.targets) if (load := _Load.of(target))}
    space = [layout.features, layout.wind_speed, layout.space.names, layout.space]
    key = fingerprint(turbine, space, state, POINTS[state], wanted)
    found = remember(key, lambda: _simulate(turbine, layout, state, wanted))

    inputs, positions = _within(found, data.inputs), found.settings["targets"]
    trends = listing((data.targets[at].name.removesuffix("_del") for at in positions), most=20)
    notes, parts = [f"The built-in {turbine.name} gives the trend of {trends}."], {}
    for place, at in enumerate(positions):
        candidates = found.parts[str(at)].parts
        source = _most_like(candidates, inputs, data.loads[:, at])
        parts[str(place)] = candidates[source]
        if source != wanted[at].channel:
            notes.append(f"For {wanted[at].channel} it takes its {source}.")
    if lacking := [name for name in TYPICAL if name not in layout.features]:
        notes.append(f"That trend is for {listing(f'{n} {TYPICAL[n]:g}' for n in lacking)}.")
    typical = np.concatenate([part.arrays["typical"] for part in parts.values()])
    added = [at for at in positions if wanted[at].extreme]
    settings = {"turbine": turbine.name, "targets": positions, "added": added}
    return Fitted(found.arrays | {"typical": typical}, settings, parts, notes + found.notes)


def trend_loads(trend: Fitted, inputs: Inputs, places: Sequence[int]) -> list[Floats]:
    """T of the targets at these places among the trend's own."""
    inputs = _within(trend, inputs)
    if network := trend.parts.get("network"):  # as the first release stored it
        return [one.with_error().mean() for one in mdn.predict(network, inputs, places)]
    return [emulated(trend.parts[str(place)], inputs) for place in places]


def _within(trend: Fitted, inputs: Inputs) -> Inputs:
    """The same conditions, scaled by the range of the simulated points."""
    layout = replace(inputs.layout, lowest=trend.arrays["lowest"], highest=trend.arrays["highest"])
    return layout.inputs(inputs.raw)


def _most_like(candidates: Mapping[str, Fitted], inputs: Inputs, loads: Floats) -> str:
    """A tension without a number is the line that the campaign loaded most, in its own numbering.

    So it gets the simulator's line whose loads correlate best with the table's.
    """
    if len(candidates) == 1 or np.ptp(loads) == 0:
        return next(iter(candidates))
    lines = pd.DataFrame({name: emulated(one, inputs) for name, one in candidates.items()})
    return str(lines.rank().corrwith(pd.Series(loads).rank()).fillna(-2).idxmax())


def _simulate(turbine: Turbine, layout: Layout, state: str, wanted: Mapping[int, _Load]) -> Fitted:
    """For each target that the simulator has, an emulator of each channel that it may stand for."""
    simulator = _simulator(turbine)
    candidates = {
        at: [load._replace(channel=name) for name in _lines(simulator, load.channel)]
        for at, load in wanted.items()
        if load.channel in simulator.channels
    }
    if not candidates or "wind_speed" not in layout.features:
        raise InputError(
            "`physics` needs the feature wind_speed, and a target such as tower_base_fa_del with "
            "its exponent, or tower_base_fa_max. Give the table's columns the standard names."
        )
    loads = list(dict.fromkeys(load for own in candidates.values() for load in own))
    count = POINTS[state]
    points = layout.space.from_unit(unit_points("sobol", count, len(layout.features), _STREAM))
    rows, values, refusal = [], [], None
    for number, point in enumerate(points[list(layout.features)].to_dict("records")):
        condition = TYPICAL | {name: point[name] for name in FEATURES if name in point}
        try:
            values.append(_loads_at(simulator, loads, condition | {"state": state}, number))
            rows.append(list(point.values()))
        except InputError as error:
            refusal = error
    if len(rows) < count / 2:
        raise InputError(f"{turbine.name} cannot give a trend over most of the bounds: {refusal}")

    raw = np.array(rows)
    ranges = {"lowest": raw.min(axis=0), "highest": raw.max(axis=0)}
    inputs = _within(Fitted(ranges), Inputs(layout, raw))
    emulators = {load: emulate(inputs, *np.array([x[load] for x in values]).T) for load in loads}
    parts = {
        str(at): Fitted(parts={load.channel: emulators[load] for load in own})
        for at, own in candidates.items()
    }
    note = f"It is extrapolated over {1 - len(raw) / count:.0%} of the bounds: {refusal}"
    return Fitted(ranges, {"targets": list(candidates)}, parts, [note] if refusal else [])


def _simulator(turbine: Turbine) -> "Simulator":
    """The latest is kept, since it takes a second to set up and each state of a fit needs it."""
    from siteloads.simulator.model import Simulator

    for latest in _LATEST:
        if latest.turbine == turbine:
            return latest
    simulator = Simulator(turbine)
    _LATEST[:] = [simulator]
    return simulator


def _lines(simulator: "Simulator", channel: str) -> list[str]:
    """Each line's for a tension without a number, and otherwise the channel itself."""
    numbered = re.compile(rf"{re.escape(channel)}_\d+")
    return [name for name in simulator.channels if numbered.fullmatch(name)] or [channel]


def _loads_at(
    simulator: "Simulator", loads: Sequence[_Load], condition: Mapping[str, Any], number: int
) -> dict[_Load, list[float]]:
    """A DEL and its two parts from the spectra, and an extreme as its mean over runs."""
    found: dict[_Load, list[float]] = {}
    if dels := [(load, load.m) for load in loads if load.m]:
        spectra = simulator.spectra(condition, [load.channel for load, _ in dels])
        for load, m in dels:
            found[load] = [spectra.load(load.channel, m), *spectra.loads_apart(load.channel, m)]
    if extremes := [(load, EXTREMES[load.extreme]) for load in loads if load.extreme]:
        channels = [load.channel for load, _ in extremes]
        seeds = range(SEEDS * number, SEEDS * (number + 1))
        runs = [simulator.time_series(condition, seed, seed, channels).values for seed in seeds]
        for load, extreme in extremes:
            found[load] = [float(np.mean([extreme(run[load.channel]) for run in runs]))]
    return found
