"""The case list of a campaign: one seed for each training point, and repeated seeds for tests."""

from collections.abc import Mapping
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeInt, PositiveInt

from siteloads.core.arrays import Integers
from siteloads.core.quantities import STATES, State
from siteloads.core.sampling import Sequence, distinct_seeds, unit_points
from siteloads.core.schema import Schema
from siteloads.core.space import Variable, VariableSpace
from siteloads.planning.composite import (
    MOST_SEEDS,
    MOST_VARIABLES,
    CompositeSettings,
    composite_conditions,
)
from siteloads.planning.wakes import in_wakes

MOST_TEST_SEEDS = 4096


class StateDesign(Schema):
    """The variables of one state, and how many cases to place among them."""

    variables: dict[str, Variable]
    """The bounds of each feature, in the order in which they depend on one another."""
    points: PositiveInt = 1024
    """The number of training cases."""
    test_conditions: NonNegativeInt = 0
    """The number of further conditions, whose repeated seeds check the scatter."""
    test_seeds: int = Field(default=12, ge=2, le=MOST_TEST_SEEDS)
    """The number of seeds of each test condition."""


class DesignSettings(Schema):
    """A campaign's design. Each training point has one seed. Asking for more points later keeps the
    earlier ones with their names and seeds."""

    operating: StateDesign
    """The design of the operating runs (DLC 1.2)."""
    idling: StateDesign | None = None
    """The design of the idling runs (DLC 6.4)."""
    definitions: dict[str, float | str] = {}
    """Named constants and formulas, for the bounds of both states."""
    sequence: Sequence = "sobol"
    """The low-discrepancy sequence that places the points."""
    composite: CompositeSettings | None = None
    """A central composite design in place of the sequence; `{}` takes its defaults."""
    wake_spacing: Annotated[float, Field(ge=1)] | Literal[False] | None = None
    """Widens the bounds of turbulence and Hs for turbines this far apart, in rotor diameters. A
    study with a farm fills it in, unless it is stated or false."""
    seed: NonNegativeInt = 0
    """Of the sequence's scrambling and of the runs' seeds. State it once your simulator has run the
    design: another seed gives other conditions under the same case names."""

    @property
    def states(self) -> dict[State, StateDesign]:
        return {state: design for state in STATES if (design := getattr(self, state))}

    def spaces(self, constants: Mapping[str, float]) -> dict[State, VariableSpace]:
        """The variable space of each state. Bounds may read `constants`, such as `cut_in`."""
        definitions = {**constants, **self.definitions}
        spaces = {}
        for state, design in self.states.items():
            stated = {"variables": design.variables, "definitions": definitions}
            spaces[state] = VariableSpace.parse(stated, f"design.{state}")
            if self.wake_spacing:
                stated["variables"] = in_wakes(design.variables, definitions, self.wake_spacing)
                spaces[state] = VariableSpace.parse(stated, f"design.{state}")
        return spaces


def design_cases(settings: DesignSettings, spaces: Mapping[State, VariableSpace]) -> pd.DataFrame:
    """One row per simulation: names, role, state, features and the two seeds.

    A case's conditions and seeds follow from its name and the design's seed alone, so asking for
    more points, test conditions or test seeds keeps every earlier case.
    """
    parts = []
    for state, design in settings.states.items():
        if settings.composite:
            parts.append(_composite_cases(settings, settings.composite, spaces[state], state))
        else:
            points = np.arange(design.points)
            names = [f"{state}_{point:05d}" for point in points]
            conditions = _conditions(settings, spaces[state], state, "train", design.points)
            parts.append(_cases(settings, state, "train", conditions, names, names, points))

        if design.test_conditions:
            tested, repeat = np.divmod(
                np.arange(design.test_conditions * design.test_seeds), design.test_seeds
            )
            groups = [f"{state}_test{number:03d}" for number in tested]
            names = [f"{group}_{number:03d}" for group, number in zip(groups, repeat, strict=True)]
            conditions = _conditions(settings, spaces[state], state, "test", design.test_conditions)
            numbers = tested * MOST_TEST_SEEDS + repeat
            parts.append(
                _cases(settings, state, "test", conditions.iloc[tested], names, groups, numbers)
            )
    return pd.concat(parts, ignore_index=True)


def _stream(state: State, role: str) -> int:
    return 2 * STATES.index(state) + (role == "test")


def _conditions(
    settings: DesignSettings, space: VariableSpace, state: State, role: str, count: int
) -> pd.DataFrame:
    seed = [settings.seed, _stream(state, role)]
    return space.from_unit(unit_points(settings.sequence, count, len(space.names), seed))


def _composite_cases(
    settings: DesignSettings, composite: CompositeSettings, space: VariableSpace, state: State
) -> pd.DataFrame:
    """Named by the wind speed in hundredths, the point and the seed."""
    conditions = composite_conditions(space, composite)
    rows, repeats = np.divmod(np.arange(len(conditions) * composite.seeds), composite.seeds)
    conditions = conditions.iloc[rows]
    levels = np.rint(100 * conditions[composite.along].to_numpy()).astype(np.int64)
    points = conditions.index.to_numpy()
    groups = [f"{state}_u{u:04d}_{point:03d}" for u, point in zip(levels, points, strict=True)]
    names = [f"{group}_{repeat:02d}" for group, repeat in zip(groups, repeats, strict=True)]
    numbers = (levels * 2 ** (MOST_VARIABLES + 1) + points) * MOST_SEEDS + repeats
    return _cases(settings, state, "train", conditions, names, groups, numbers)


def _cases(
    settings: DesignSettings,
    state: State,
    role: str,
    conditions: pd.DataFrame,
    case_ids: list[str],
    condition_ids: list[str],
    numbers: Integers,
) -> pd.DataFrame:
    labels = {"case_id": case_ids, "role": role, "condition_id": condition_ids, "state": state}
    wind = 2 * (4 * numbers + _stream(state, role))
    return pd.concat([pd.DataFrame(labels), conditions.reset_index(drop=True)], axis=1).assign(
        wind_seed=distinct_seeds(wind, settings.seed),
        wave_seed=distinct_seeds(wind + 1, settings.seed),
    )
