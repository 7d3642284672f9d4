"""A trend from the built-in simulator, so that the user's runs teach only the difference.

A small network learns the simulator's Dirlik DELs T(x) over the variable space. The user's method
then learns each DEL divided by T(x)^β, and its predictions are multiplied back. An extreme has
a sign, so its trend is that of one simulated run at each point, and β T(x) is taken off and added
back. The network is stored with the model, so predicting needs neither the simulator nor the
turbine's file.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import FEATURES
from siteloads.core.sampling import unit_points
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Method, Progress, Target, TrainingSet, no_progress
from siteloads.surrogates.methods import mdn
from siteloads.surrogates.mixture import Mixture
from siteloads.turbine.description import Turbine

if TYPE_CHECKING:
    from siteloads.simulator.model import Simulator

TREND_POINTS = 1536
LINE_ROWS = 128
TREND_OPTIONS = mdn.Options(members=2)
EXTREMES = {"max": np.max, "min": np.min}
POWER_PRIOR = 0.2  # the standard deviation of β around 1
# For a feature that the table lacks. They shape the trend alone, which the runs then correct.
TYPICAL = {
    "turbulence_intensity": 12.0,
    "shear_exponent": 0.14,
    "hs": 2.5,
    "tp": 9.0,
    "wave_misalignment": 0.0,
    "yaw_misalignment": 0.0,
}


def learn_trend(turbine: Turbine, data: TrainingSet, state: str) -> Fitted:
    """The simulator's DELs over the space of `data`, whose loads only pick a mooring line."""
    from siteloads.simulator.model import Simulator

    simulator, layout = Simulator(turbine), data.inputs.layout
    dels, extremes = {}, {}  # the simulator's channel, by the position of its target
    for position, target in enumerate(data.targets):
        if target.m and not target.signed:
            dels[position] = target.name.removesuffix("_del")
        elif target.signed and target.name.rpartition("_")[2] in EXTREMES:
            extremes[position] = target.name.rpartition("_")[0]
    named = {at: name for at, name in (dels | extremes).items() if name in simulator.channels}
    if not named or "wind_speed" not in layout.features:
        raise InputError(
            "`physics` needs the feature wind_speed, and a target such as tower_base_fa_del with "
            "its exponent, or tower_base_fa_max. Give the table's columns the standard names."
        )
    sources = {at: _like(simulator, data, state, at, name) for at, name in named.items()}
    wanted = [(data.targets[at], source) for at, source in sources.items()]
    points = layout.space.from_unit(unit_points("sobol", TREND_POINTS, len(layout.features), 0))
    rows: list[list[float]] = []
    loads, refusal = [], None
    for point in points[list(layout.features)].to_dict("records"):
        try:
            found = _simulated(simulator, wanted, point | {"state": state}, len(rows))
        except InputError as error:
            refusal = error
        else:
            rows.append(list(point.values()))
            loads.append(found)
    if len(rows) < TREND_POINTS / 2:
        raise InputError(f"{turbine.name} cannot give a trend over most of the bounds: {refusal}")

    raw, positions = np.array(rows), list(named)
    own = replace(layout, lowest=raw.min(axis=0), highest=raw.max(axis=0))
    targets = tuple(data.targets[position] for position in positions)
    simulated = TrainingSet(own.inputs(raw), np.array(loads), targets, np.arange(len(raw)), 0)
    trends = listing((one.name.removesuffix("_del") for one in targets), most=20)
    notes = [f"The built-in {turbine.name} gives the trend of {trends}."]
    notes += [f"For {named[at]} it takes its {x}." for at, x in sources.items() if x != named[at]]
    if lacking := [name for name in TYPICAL if name not in layout.features]:
        notes.append(f"That trend is for {listing(f'{n} {TYPICAL[n]:g}' for n in lacking)}.")
    if refusal:
        notes.append(
            f"It is extrapolated over {1 - len(raw) / TREND_POINTS:.1%} of the bounds: {refusal}"
        )
    return Fitted(
        {"lowest": own.lowest, "highest": own.highest, "typical": np.median(loads, axis=0)},
        {
            "turbine": turbine.name,
            "targets": positions,
            "added": [x for x in named if x in extremes],
        },
        {"network": mdn.fit(simulated, TREND_OPTIONS, no_progress)},
        notes,
    )


def _simulated(
    simulator: "Simulator", wanted: list[tuple[Target, str]], point: Mapping[Any, Any], seed: int
) -> list[float]:
    """Each target of its channel: a DEL from the spectra, and an extreme from one run."""
    condition = TYPICAL | {name: point[name] for name in (*FEATURES, "state") if name in point}
    exponents = {name: target.m for target, name in wanted if target.m and not target.signed}
    channels = [name for target, name in wanted if target.signed]
    dels = simulator.dirlik_loads(condition, exponents) if exponents else {}
    seeds = 2 * seed, 2 * seed + 1
    series = simulator.time_series(condition, *seeds, channels).values if channels else {}
    return [
        EXTREMES[target.name.rpartition("_")[2]](series[name]) if target.signed else dels[name]
        for target, name in wanted
    ]


def _like(simulator: "Simulator", data: TrainingSet, state: str, position: int, name: str) -> str:
    """The simulator's channel for the target at `position`, whose own channel is `name`.

    A tension without a number is whichever line the campaign loaded most, in the user's own
    numbering. So it gets the line whose loads at the first runs correlate best with theirs.
    """
    lines = [one for one in simulator.channels if re.fullmatch(rf"{name}_\d+", one)]
    wanted, found = [(data.targets[position], line) for line in lines], []
    for row in range(min(len(data), LINE_ROWS) if lines else 0):
        point = dict(zip(data.inputs.layout.features, data.inputs.raw[row], strict=True))
        with suppress(InputError):
            loads = _simulated(simulator, wanted, point | {"state": state}, row)
            found.append([*loads, data.loads[row, position]])
    likeness = pd.DataFrame(found, columns=[*lines, name]).corr("spearman")[name][lines].dropna()
    return str(likeness.idxmax()) if len(likeness) else name


def trend_of(fitted: Fitted) -> Fitted | None:
    """The trend in what `AroundTrend` has fitted. Any other method's result has none."""
    return fitted.parts.get("physics")


def adds_trend(fitted: Fitted) -> bool:
    """Whether a trend is added to any target."""
    trend = trend_of(fitted)
    return bool(trend and trend.settings.get("added"))


@dataclass(frozen=True)
class AroundTrend:
    """A method that learns the loads relative to a trend."""

    method: Method

    def fit(self, data: TrainingSet, trend: Fitted, options: Any, progress: Progress) -> Fitted:
        every = range(len(data.targets))
        logs, levels = _trends(trend, data.inputs, every)
        powers = np.array([_power(logs[t], data.loads[:, t]) for t in every])
        slopes = np.array([_slope(levels[t], data.loads[:, t]) for t in every])
        relative = replace(data, loads=data.loads / np.exp(powers * logs.T) - slopes * levels.T)
        difference = self.method.fit(relative, options, progress)
        arrays = {"powers": powers, "slopes": slopes}
        parts = {"physics": trend, "difference": difference}
        return Fitted(arrays, parts=parts, notes=trend.notes + difference.notes)

    def predict(self, fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
        found = self.method.predict(fitted.parts["difference"], inputs, targets)
        return list(map(_scaled, found, *_factors(fitted, inputs, targets)))

    def members(self, fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
        (factor,), (shift,) = _factors(fitted, inputs, [target])
        found = self.method.members(fitted.parts["difference"], inputs, target)
        return [_scaled(member, factor, shift) for member in found]


def _trends(trend: Fitted, inputs: Inputs, targets: Sequence[int]) -> tuple[Floats, Floats]:
    """ln T over its median for DELs, and T less its median for extremes, shape (targets, rows).

    Each is 0 for a target that has no such trend.
    """
    known, (logs, levels) = trend.settings["targets"], np.zeros((2, len(targets), len(inputs)))
    rows = [row for row, target in enumerate(targets) if target in known]
    if rows:
        places = [known.index(targets[row]) for row in rows]
        layout = replace(
            inputs.layout, lowest=trend.arrays["lowest"], highest=trend.arrays["highest"]
        )
        found = mdn.predict(trend.parts["network"], layout.inputs(inputs.raw), places)
        # Any smooth trend would do, and stored models have learnt their loads relative to this one.
        means = [one.with_error().mean() for one in found]
        for row, mean, typical in zip(rows, means, trend.arrays["typical"][places], strict=True):
            if targets[row] in trend.settings.get("added", ()):
                levels[row] = mean - typical
            else:  # the floor is for a load that the simulator lacks altogether
                logs[row] = np.log(mean / typical + 0.02)
    return logs, levels


def _power(log_trend: Floats, loads: Floats) -> float:
    """β: the slope of the log load on the log trend, drawn towards 1 where the runs say little."""
    positive = loads > 0
    if not log_trend.any() or positive.sum() < 3:
        return 0.0
    x, y = log_trend[positive], np.log(loads[positive])
    x, y = x - x.mean(), y - y.mean()
    prior = np.var(y - x) / POWER_PRIOR**2
    return float(max((x @ y + prior) / (x @ x + prior), 0.0))


def _slope(level: Floats, loads: Floats) -> float:
    """β of an extreme, by least squares."""
    x = level - level.mean()
    return float(x @ loads / (x @ x)) if x.any() else 0.0


def _factors(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> tuple[Floats, Floats]:
    """What each target is multiplied by, and what is added to it."""
    logs, levels = _trends(fitted.parts["physics"], inputs, targets)
    powers = fitted.arrays["powers"]
    slopes = fitted.arrays.get("slopes", np.zeros_like(powers))
    return np.exp(powers[list(targets), None] * logs), slopes[list(targets), None] * levels


def _scaled(mixture: Mixture, factor: Floats, shift: Floats) -> Mixture:
    latent = factor ** (1 / mixture.power)
    means, stddevs, error = (latent * x for x in (mixture.means, mixture.stddevs, mixture.error))
    return replace(mixture, means=means + shift, stddevs=stddevs, error=error)
