"""A central composite design at each wind speed (Dimitrov et al. 2018, Fig. 3)."""

from itertools import product

import numpy as np
import pandas as pd
from pydantic import Field
from scipy import special

from siteloads.core.arrays import Floats
from siteloads.core.errors import InputError, suggestion
from siteloads.core.schema import Schema
from siteloads.core.space import VariableSpace

MOST_VARIABLES, MOST_SEEDS = 10, 64


class CompositeSettings(Schema):
    """The central composite design of Dimitrov et al. 2018.

    At each step of one variable, the k others get a centre, 2k axial points and 2^k corners in
    standard normal space. Six variables from 4 to 25 m/s give that paper's 946 points.

    It takes the place of each state's `points`. `composite: {}` asks for it with the defaults.
    """

    along: str = "wind_speed"
    """The variable that takes even steps."""
    step: float = Field(default=1.0, ge=0.05)
    """Its largest step, in the feature's unit."""
    seeds: int = Field(default=1, ge=1, le=MOST_SEEDS)
    """The number of runs of each point. More keep every earlier case."""


def composite_points(dimensions: int) -> Floats:
    """The centre, 2k axial points at √k and 2^k corners at ±1, in standard normal space."""
    axial = np.sqrt(dimensions) * np.kron(np.eye(dimensions), [[-1.0], [1.0]])
    # In one dimension the corners are the axial points.
    corners = list(product((-1.0, 1.0), repeat=dimensions)) if dimensions > 1 else []
    return np.vstack([np.zeros((1, dimensions)), axial, *corners])


def composite_conditions(space: VariableSpace, settings: CompositeSettings) -> pd.DataFrame:
    """One row for each point at each level of `along`. The index is the point's number."""
    along, others = settings.along, len(space.names) - 1
    if along not in space.names:
        raise InputError(
            f"`design.composite.along` names {along!r}, which is not a variable. "
            f"{suggestion(along, space.names)}"
        )
    if others > MOST_VARIABLES:
        raise InputError(
            f"A composite design in {others} variables has over {2**others:,} points at each "
            f"{along}. Use at most {MOST_VARIABLES} besides it, or remove `design.composite`."
        )
    alone = VariableSpace.parse(
        {"variables": {along: space.variables[along]}, "definitions": space.definitions},
        f"the bounds of {along!r}, which in a composite design may read no other variable",
    )
    low, high = alone.from_unit(np.array([[0.0], [1.0]]))[along]
    levels = np.linspace(low, high, int(np.ceil((high - low) / settings.step - 1e-9)) + 1)
    points = special.ndtr(composite_points(others))
    stepped = pd.DataFrame({along: np.repeat(levels, len(points))})
    unit = np.insert(
        np.tile(points, (len(levels), 1)), space.names.index(along), alone.to_unit(stepped).T, 1
    )
    conditions = space.from_unit(unit).assign(**{along: stepped[along]})
    return conditions.set_axis(np.tile(np.arange(len(points)), len(levels)))
