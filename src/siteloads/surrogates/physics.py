"""A trend from the built-in simulator, so that the user's runs teach only the difference.

A small network learns the simulator's Dirlik DELs T(x) over the variable space. The user's method
then learns each DEL divided by T(x)^β, and its predictions are multiplied back. The network is
stored with the model, so predicting needs neither the simulator nor the turbine's file.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, listing
from siteloads.core.quantities import FEATURES
from siteloads.core.sampling import unit_points
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.method import Fitted, Method, Progress, TrainingSet, no_progress
from siteloads.surrogates.methods import mdn
from siteloads.surrogates.mixture import Mixture
from siteloads.turbine.description import Turbine

TREND_POINTS = 1536
TREND_OPTIONS = mdn.Options(members=2)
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
    """The simulator's DELs over the space of `data`, whose loads play no part."""
    from siteloads.simulator.model import Simulator

    simulator, layout = Simulator(turbine), data.inputs.layout
    exponents = {
        target.name.removesuffix("_del"): target.m
        for target in data.targets
        if target.m and not target.signed and target.name.removesuffix("_del") in simulator.channels
    }
    if not exponents or "wind_speed" not in layout.features:
        raise InputError(
            "`physics` needs the feature wind_speed, and a target such as tower_base_fa_del with "
            "its exponent. Give the table's columns the standard names."
        )
    points = layout.space.from_unit(unit_points("sobol", TREND_POINTS, len(layout.features), 0))
    rows, loads, refusal = [], [], None
    for point in points[list(layout.features)].to_dict("records"):
        condition = TYPICAL | {name: point[name] for name in FEATURES if name in point}
        try:
            found = simulator.dirlik_loads(condition | {"state": state}, exponents)
        except InputError as error:
            refusal = error
        else:
            rows.append(list(point.values()))
            loads.append(list(found.values()))
    if len(rows) < TREND_POINTS / 2:
        raise InputError(f"{turbine.name} cannot give a trend over most of the bounds: {refusal}")

    raw, names = np.array(rows), [target.name.removesuffix("_del") for target in data.targets]
    positions = [names.index(channel) for channel in exponents]
    own = replace(layout, lowest=raw.min(axis=0), highest=raw.max(axis=0))
    targets = tuple(data.targets[position] for position in positions)
    simulated = TrainingSet(own.inputs(raw), np.array(loads), targets, np.arange(len(raw)), 0)
    notes = [f"The built-in {turbine.name} gives the trend of {listing(exponents, most=20)}."]
    if lacking := [name for name in TYPICAL if name not in layout.features]:
        notes.append(f"That trend is for {listing(f'{n} {TYPICAL[n]:g}' for n in lacking)}.")
    if refusal:
        notes.append(
            f"It is extrapolated over {1 - len(raw) / TREND_POINTS:.1%} of the bounds: {refusal}"
        )
    return Fitted(
        {"lowest": own.lowest, "highest": own.highest, "typical": np.median(loads, axis=0)},
        {"turbine": turbine.name, "targets": positions},
        {"network": mdn.fit(simulated, TREND_OPTIONS, no_progress)},
        notes,
    )


def trend_of(fitted: Fitted) -> Fitted | None:
    """The trend in what `AroundTrend` has fitted. Any other method's result has none."""
    return fitted.parts.get("physics")


@dataclass(frozen=True)
class AroundTrend:
    """A method that learns the loads relative to a trend."""

    method: Method

    def fit(self, data: TrainingSet, trend: Fitted, options: Any, progress: Progress) -> Fitted:
        every = range(len(data.targets))
        logs = _log_trend(trend, data.inputs, every)
        powers = np.array([_power(logs[t], data.loads[:, t]) for t in every])
        relative = replace(data, loads=data.loads / np.exp(powers * logs.T))
        difference = self.method.fit(relative, options, progress)
        parts = {"physics": trend, "difference": difference}
        return Fitted({"powers": powers}, parts=parts, notes=trend.notes + difference.notes)

    def predict(self, fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
        found = self.method.predict(fitted.parts["difference"], inputs, targets)
        return list(map(_scaled, found, _factors(fitted, inputs, targets)))

    def members(self, fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
        (factor,) = _factors(fitted, inputs, [target])
        found = self.method.members(fitted.parts["difference"], inputs, target)
        return [_scaled(member, factor) for member in found]


def _log_trend(trend: Fitted, inputs: Inputs, targets: Sequence[int]) -> Floats:
    """ln T over its median, shape (targets, rows). It is 0 for a target that has no trend."""
    known, logs = trend.settings["targets"], np.zeros((len(targets), len(inputs)))
    rows = [row for row, target in enumerate(targets) if target in known]
    if rows:
        places = [known.index(targets[row]) for row in rows]
        layout = replace(
            inputs.layout, lowest=trend.arrays["lowest"], highest=trend.arrays["highest"]
        )
        found = mdn.predict(trend.parts["network"], layout.inputs(inputs.raw), places)
        # Any smooth trend would do, and stored models have learnt their loads relative to this one.
        means = np.array([one.with_error().mean() for one in found])
        relative = means / trend.arrays["typical"][places, None]
        # The floor keeps a load that the simulator lacks altogether from being divided by nothing.
        logs[rows] = np.log(relative + 0.02)
    return logs


def _power(log_trend: Floats, loads: Floats) -> float:
    """β: the slope of the log load on the log trend, drawn towards 1 where the runs say little."""
    positive = loads > 0
    if not log_trend.any() or positive.sum() < 3:
        return 0.0
    x, y = log_trend[positive], np.log(loads[positive])
    x, y = x - x.mean(), y - y.mean()
    prior = np.var(y - x) / POWER_PRIOR**2
    return float(max((x @ y + prior) / (x @ x + prior), 0.0))


def _factors(fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> Floats:
    powers = fitted.arrays["powers"][list(targets), None]
    return np.exp(powers * _log_trend(fitted.parts["physics"], inputs, targets))


def _scaled(mixture: Mixture, factor: Floats) -> Mixture:
    latent = factor ** (1 / mixture.power)
    means, stddevs, error = (latent * x for x in (mixture.means, mixture.stddevs, mixture.error))
    return replace(mixture, means=means, stddevs=stddevs, error=error)
