"""A trained surrogate: the same front for every method."""

import json
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd

from siteloads.core.arrays import Floats, Integers
from siteloads.core.errors import InputError, listing, suggestion
from siteloads.core.frames import in_units
from siteloads.core.limits import TURBULENCE
from siteloads.core.load_table import between_axes, further_dels
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.space import VariableSpace
from siteloads.core.tables import as_table, numbers, rows_by_state
from siteloads.core.threads import MOST_THREADS, in_threads, one_blas_thread
from siteloads.surrogates.beyond import Beyond
from siteloads.surrogates.distribution import LoadDistribution, check_orders
from siteloads.surrogates.inputs import Inputs, Layout
from siteloads.surrogates.method import STRAIGHT_BEYOND, Fitted, Method
from siteloads.surrogates.mixture import Mixture
from siteloads.surrogates.physics import AroundTrend, trend_of
from siteloads.surrogates.registry import get_method

CHUNK_ROWS = 4096
CHUNKS_PER_JOB = 4  # at most: those of a job have their bounds worked out together
RUN_SECONDS = 600.0  # unless the surrogate knows the length of its runs

Result = TypeVar("Result")


class _Chunk(NamedTuple):
    """Rows of one state. They all lie within its bounds, or all `beyond` them."""

    fitted: Fitted
    inputs: Inputs
    beyond: Beyond | None


class Summary(NamedTuple):
    """Synthetic `rows` that lie and err as the runs do.

    By state, `ranges` has each feature's lowest and highest trained value, and `widening` a factor
    on each target's error term that makes up for what the rows lose.
    """

    rows: pd.DataFrame
    ranges: dict[str, list[list[float]]]
    widening: dict[str, dict[str, float]]


@dataclass(frozen=True, eq=False, repr=False)
class Surrogate:
    """The distribution of each load, given the conditions. `fit_surrogate` makes one.

    Attributes:
        method: The name of its method.
        options: That method's options.
        features: The columns of conditions that it needs.
        targets: The loads that it predicts.
        units: The unit of each feature and target that has one.
        exponents: The Wöhler exponent of each DEL.
        signed: The targets that can be negative, and have no lifetime load.
        wind_speed: The feature that is the wind speed.
        spaces: The training bounds of each state.
        fitted: What the method learnt of each state, in its own form.
        training: The rows that it learnt from. A shareable surrogate has none.
        seed: That of its training.
        fingerprint: Identifies its training, and is printed in the report.
        notes: What was converted, estimated or assumed.
        metadata: What is known of its campaign, and any JSON that its owner attaches.
    """

    method: str
    options: dict[str, Any]
    features: list[str]
    targets: list[str]
    units: dict[str, str]
    exponents: dict[str, float]
    signed: set[str]
    wind_speed: str | None
    spaces: dict[str, VariableSpace]
    fitted: dict[str, Fitted]
    training: pd.DataFrame
    seed: int
    fingerprint: str
    notes: list[str]
    metadata: dict[str, Any] = field(default_factory=dict)
    summary: Summary | None = None

    def __repr__(self) -> str:
        return (
            f"<Surrogate {self.method!r} of {listing(self.targets)} from {listing(self.features)}; "
            f"{len(self.evidence)} {' and '.join(self.states)} rows"
            f"{', not kept' if self.summary else ''}>"
        )

    @property
    def states(self) -> list[str]:
        """Those that it has learnt, of `operating` and `idling`."""
        return list(self.spaces)

    @property
    def channels(self) -> dict[str, str]:
        """The target of each channel that has a lifetime load."""
        ranges = (name for name in self.targets if name in self.exponents.keys() - self.signed)
        return {name.removesuffix("_del"): name for name in ranges}

    @property
    def main_targets(self) -> list[str]:
        """The targets, without those between a tower section's axes or at further exponents."""
        others = between_axes(self.metadata.get("tower_sections", {})) | further_dels(self.targets)
        return [target for target in self.targets if target not in others]

    @property
    def run_seconds(self) -> float:
        return float(self.metadata.get("duration", RUN_SECONDS))

    @property
    def evidence(self) -> pd.DataFrame:
        """The training rows, or those that stand in for them."""
        return self.summary.rows if self.summary else self.training

    def range_of(self, feature: str) -> tuple[float, float]:
        """The lowest and the highest value that it was trained on."""
        at, layouts = self.features.index(feature), self.layouts.values()
        return min(one.lowest[at] for one in layouts), max(one.highest[at] for one in layouts)

    def with_metadata(self, metadata: Mapping[str, Any]) -> Self:
        """Make a copy with other metadata.

        Args:
            metadata: Plain JSON. It replaces all of the surrogate's own, so start from that.

        Returns:
            The copy.

        Examples:
            >>> model.with_metadata(model.metadata | {"revision": "B"}).metadata["revision"]
            'B'
        """
        try:
            return replace(self, metadata=json.loads(json.dumps(dict(metadata), allow_nan=False)))
        except (TypeError, ValueError) as error:
            raise InputError(f"A surrogate's metadata must be plain JSON: {error}.") from None

    def predict(
        self, conditions: pd.DataFrame, target: str, *, model_error: bool = False
    ) -> LoadDistribution:
        """Predict the seed-to-seed distribution of one load in each row.

        Rows outside the training bounds are predicted too. Their scatter is that at the nearest
        bound. Their level is extrapolated: by `mdn` in a straight line. A feature is followed for
        twice its trained range beyond either end, and then held there.

        Args:
            conditions: The features in the surrogate's units, and a `state` where rows are idling.
            target: One of the `targets`.
            model_error: Widen it by the model's own error, to where a new run is expected to fall.
                A method that takes its scatter from held-out residuals holds that error anyway.

        Returns:
            The distribution, in the target's unit.

        Examples:
            >>> loads = model.predict(site.head(4), "tower_base_fa_del")
            >>> loads.mean().shape, loads.stddev().shape, loads.sample(100, seed=1).shape
            ((4,), (4,), (100, 4))
            >>> loads.cdf(loads.quantile(0.95)).round(3)
            array([0.95, 0.95, 0.95, 0.95])
            >>> mean_damage_each_second = loads.moment(4)
        """
        conditions = as_table(conditions, "the conditions")
        self._warn_of_the_impossible(conditions)
        positions = [self._position(target)]
        parts = self._in_chunks(conditions, lambda chunk: self._mixtures(chunk, positions)[0])
        return LoadDistribution([(i, one.with_error() if model_error else one) for i, one in parts])

    def moments(
        self, conditions: pd.DataFrame, orders: Mapping[str, Sequence[float]]
    ) -> dict[str, Floats]:
        """Give E[max(Y, 0)^m] of many loads Y and orders m, in one pass.

        Args:
            conditions: As for `predict`.
            orders: The orders m of each target.

        Returns:
            By target, an array of shape (its orders, rows), in its unit to the power m.

        Examples:
            >>> found = model.moments(site.head(4), {"tower_base_fa_del": [1, 4]})
            >>> found["tower_base_fa_del"].shape
            (2, 4)
        """
        return self._moments(conditions, orders, and_clamped=False)

    def _moments(
        self, conditions: pd.DataFrame, orders: Mapping[str, Sequence[float]], and_clamped: bool
    ) -> dict[str, Floats]:
        positions = [self._position(name) for name in orders]
        for wanted in orders.values():
            check_orders(wanted)

        def of_chunk(chunk: _Chunk) -> list[Floats]:
            found = []
            for (one, near), m in zip(self._both(chunk, positions), orders.values(), strict=True):
                own = one.moments(m)
                if and_clamped:
                    own = np.vstack([own, own[:1] if near is one else near.moments(m[:1])])
                found.append(own)
            return found

        chunks = self._in_chunks(conditions, of_chunk)
        count = sum(len(rows) for rows, _ in chunks)
        found = {name: np.empty((len(m) + and_clamped, count)) for name, m in orders.items()}
        for rows, moments in chunks:
            for whole, values in zip(found.values(), moments, strict=True):
                for line, own in zip(whole, values, strict=True):
                    line[rows] = own
        return found

    def means_and_stddevs(self, conditions: pd.DataFrame, targets: Sequence[str]) -> Floats:
        """Of each target from seed to seed, shape (targets, 2, rows), in one pass."""
        positions = [self._position(name) for name in targets]

        def of_chunk(chunk: _Chunk) -> Floats:
            return np.array([(x.mean(), x.stddev()) for x in self._mixtures(chunk, positions)])

        found = np.empty((len(targets), 2, len(conditions)))
        for rows, values in self._in_chunks(conditions, of_chunk):
            found[:, :, rows] = values
        return found

    def rise_by_error(self, conditions: pd.DataFrame, target: str, m: float) -> Floats:
        """By what factor the model's own error raises E[max(Y, 0)^m] in each row."""
        positions = [self._position(target)]
        found = np.empty(len(conditions))
        for rows, (one,) in self._in_chunks(conditions, lambda x: self._mixtures(x, positions)):
            found[rows] = one.with_error().moments([m])[0] / one.moments([m])[0]
        return found

    def member_moments(self, conditions: pd.DataFrame, target: str, m: float) -> Floats:
        """Give E[max(Y, 0)^m] by each equally plausible version of the model.

        Where states differ in their number of members, the smaller set is repeated.

        Outside the training bounds, those of `mdn` are its bare networks. They show that it knows
        little there, and even their mean may be several times the load: take that from `moments`.

        Args:
            conditions: As for `predict`.
            target: The load Y.
            m: The order.

        Returns:
            An array of shape (members, rows), in the target's unit to the power m.

        Examples:
            >>> model.member_moments(site.head(4), "tower_base_fa_del", m=4).std(axis=0).shape
            (4,)
        """
        method, position = self._method, self._position(target)
        check_orders([m])

        def of_chunk(chunk: _Chunk) -> Floats:
            members = method.members(chunk.fitted, chunk.inputs, position)
            return np.concatenate([member.moments([m]) for member in members])

        chunks = self._in_chunks(conditions, of_chunk)
        members = max((len(moments) for _, moments in chunks), default=1)
        found = np.empty((members, sum(len(rows) for rows, _ in chunks)))
        for rows, moments in chunks:
            found[:, rows] = moments[np.arange(members) % len(moments)]
        return found

    def outside(self, conditions: pd.DataFrame) -> pd.DataFrame:
        """Tell which features lie outside the training bounds of each row's state.

        Args:
            conditions: As for `predict`.

        Returns:
            True or False for each row and feature.

        Examples:
            >>> print(model.outside(site.head(1).assign(hs=24))["hs"].all())
            True
        """
        conditions = as_table(conditions, "the conditions")
        values, states = self._read(conditions)
        flags = np.zeros(values.shape, dtype=bool, order="F")

        def mark(state: str, rows: Integers) -> None:
            found = self.spaces[state].beyond(self._columns(values, rows))
            for name, column in zip(self.features, flags.T, strict=True):
                column[rows] = found[name]

        _in_jobs(mark, states)
        return pd.DataFrame(flags, conditions.index, self.features, copy=False)

    @property
    def has_physics(self) -> bool:
        """Whether it learnt the loads relative to the built-in simulator's."""
        return any(trend_of(fitted) for fitted in self.fitted.values())

    @property
    def _method(self) -> Method | AroundTrend:
        method = get_method(self.method)
        return AroundTrend(method) if self.has_physics else method

    @cached_property
    def layouts(self) -> dict[str, Layout]:
        """The features of each state."""
        if self.summary:
            return {
                state: Layout(
                    tuple(self.features), self.spaces[state], self.wind_speed, *np.array(x)
                )
                for state, x in self.summary.ranges.items()
            }
        features = self.training[self.features]
        return {
            state: Layout.of(features.iloc[rows], self.spaces[state], self.wind_speed)
            for state, rows in rows_by_state(self.training, "the training rows").items()
        }

    def _warn_of_the_impossible(self, conditions: pd.DataFrame) -> None:
        rows = pd.DataFrame(self._read(conditions)[0], columns=self.features)
        if len(rows):
            try:
                SiteConditions(rows, np.full(len(rows), 1 / len(rows)))
            except InputError as error:
                warnings.warn(f"{error} The predictions there mean nothing.", stacklevel=3)

    def _position(self, target: str) -> int:
        if target not in self.targets:
            raise InputError(
                f"The surrogate has no target {target!r}. {suggestion(target, self.targets)}"
            )
        return self.targets.index(target)

    def _read(self, conditions: pd.DataFrame) -> tuple[Floats, dict[str, Integers]]:
        units = {name: self.units[name] for name in self.features if name in self.units}
        values = numbers(in_units(conditions, units), self.features, "the conditions", order="F")
        states = rows_by_state(conditions, "the conditions")
        for state in states.keys() - self.spaces.keys():
            raise InputError(
                f"{len(states[state])} rows of the conditions are {state}, but the surrogate has "
                f"learnt only {listing(self.states)} runs. Train it on {state} runs too, or set "
                "the column 'state' and leave those rows out."
            )
        for name, column in zip(self.features, values.T, strict=True):
            in_percent = len(column) and TURBULENCE.search(name) and self.range_of(name)[1] > 5
            if in_percent and 0 < column.max() < min(1.0, self.range_of(name)[0]):
                raise InputError(
                    f"{name!r} in the conditions is at most {column.max():.3g}, which looks like a "
                    "fraction, but the surrogate learnt it in percent. Multiply it by 100."
                )
        return values, states

    def _columns(self, values: Floats, rows: Integers) -> dict[str, Floats]:
        return {name: x.take(rows) for name, x in zip(self.features, values.T, strict=True)}

    def _mixtures(self, chunk: _Chunk, positions: Sequence[int]) -> list[Mixture]:
        return [one for one, _ in self._both(chunk, positions)]

    def _both(self, chunk: _Chunk, positions: Sequence[int]) -> list[tuple[Mixture, Mixture]]:
        """Each target's prediction, and that in the same rows once they are clamped."""
        method, fitted, beyond = self._method, chunk.fitted, chunk.beyond
        if beyond is None:
            return [(one, one) for one in method.predict(fitted, chunk.inputs, positions)]
        found = (method.predict(fitted, x, positions) for x in (beyond.nearest, beyond.asked))
        return [(beyond.prediction(near, asked), near) for near, asked in zip(*found, strict=True)]

    def _in_chunks(
        self, conditions: pd.DataFrame, work: Callable[[_Chunk], Result]
    ) -> list[tuple[Integers, Result]]:
        """Row numbers and result of each chunk, which is small enough for the CPU's cache."""
        values, states = self._read(as_table(conditions, "the conditions"))
        layouts = self.layouts

        def run(state: str, rows: Integers) -> list[tuple[Integers, Result]]:
            space, own, done = self.spaces[state], self._columns(values, rows), []
            outside = np.any(list(space.beyond(own).values()), axis=0)

            def inputs(columns: Mapping[str, Floats]) -> Inputs:
                return layouts[state].inputs(np.column_stack([columns[x] for x in self.features]))

            for beyond in (False, True):
                chosen = np.flatnonzero(outside == beyond)
                for start in range(0, len(chosen), CHUNK_ROWS):
                    some = chosen[start : start + CHUNK_ROWS]
                    given = {name: x[some] for name, x in own.items()}
                    chunk = _Chunk(self.fitted[state], inputs(given), None)
                    if beyond:
                        nearest = inputs(space.inside(given))
                        straight = chunk.fitted.says(STRAIGHT_BEYOND)
                        chunk = chunk._replace(beyond=Beyond.of(chunk.inputs, nearest, straight))
                    done.append((rows[some], work(chunk)))
            return done

        return [chunk for job in _in_jobs(run, states) for chunk in job]


def moments_and_clamped(
    model: Surrogate, conditions: pd.DataFrame, orders: Mapping[str, Sequence[float]]
) -> dict[str, Floats]:
    """`model.moments` with a last row: the first order again, were the conditions clamped."""
    return model._moments(conditions, orders, and_clamped=True)


def _in_jobs(work: Callable[[str, Integers], Result], states: dict[str, Integers]) -> list[Result]:
    """The work on each state's rows, in pieces that the cores share if there are many.

    The products are too small for BLAS to share out. The pieces depend on the rows alone, so that
    the last bits do not depend on the number of cores.
    """
    if all(len(rows) <= CHUNK_ROWS for rows in states.values()):
        return [work(*job) for job in states.items()]
    jobs = []
    for state, rows in states.items():
        count = MOST_THREADS * math.ceil(len(rows) / (MOST_THREADS * CHUNKS_PER_JOB * CHUNK_ROWS))
        jobs += [(state, some) for some in np.array_split(rows, count) if len(some)]
    with one_blas_thread():
        return in_threads(lambda job: work(*job), jobs)


def require_surrogate(model: object) -> None:
    if not isinstance(model, Surrogate):
        raise InputError(
            f"Give the surrogate first, not a {type(model).__name__}. `fit_surrogate` makes one, "
            "and `load_surrogate` reads one."
        )
