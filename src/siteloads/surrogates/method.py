"""What a method is given, and what it gives back.

A method is a module that meets `Method`, with one line in `registry.METHODS`. It sees the checked
rows of one state at a time, and knows nothing of tables, states or files.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, Self

import numpy as np

from siteloads.core.arrays import Floats, Integers
from siteloads.core.schema import Schema
from siteloads.surrogates.inputs import Inputs
from siteloads.surrogates.mixture import Mixture

# Called with the finished share of the work, from 0 to 1.
Progress = Callable[[float], None]

# Settings by which a method tells others of itself. Both came with the second format of files.
STRAIGHT_BEYOND = "straight_beyond"  # it knows nothing outside the bounds: see `beyond`
CORRECTED_LEVEL = "corrected_level"  # it has made up for the damage that its smoothing loses


@dataclass(frozen=True)
class Target:
    """A column to learn. Unless it is `signed`, none of its values is negative."""

    name: str
    signed: bool
    m: float | None = None


@dataclass(frozen=True)
class TrainingSet:
    """The rows of one state. `loads` has shape (rows, targets), in the user's units.

    Rows with one number in `groups` are seeds of one condition: keep them on one side of a split.
    """

    inputs: Inputs
    loads: Floats
    targets: tuple[Target, ...]
    groups: Integers
    seed: int

    def __len__(self) -> int:
        return len(self.loads)

    def take(self, rows: np.ndarray) -> Self:
        """Some rows, by their numbers or by a mask."""
        return replace(
            self, inputs=self.inputs.take(rows), loads=self.loads[rows], groups=self.groups[rows]
        )

    def only(self, targets: Sequence[int]) -> Self:
        """Some targets, by their positions."""
        kept = tuple(self.targets[position] for position in targets)
        return replace(self, loads=self.loads[:, list(targets)], targets=kept)

    def folds(self, count: int) -> Integers:
        """The fold of each row, from 0 to `count` - 1, with each condition in one fold."""
        conditions, of_row = np.unique(self.groups, return_inverse=True)
        return np.random.default_rng(self.seed).permutation(len(conditions))[of_row] % count


@dataclass(frozen=True)
class Fitted:
    """All that a method has learnt, in the form in which it is stored.

    `arrays` are numeric. `settings` is plain JSON: dicts with text keys, lists, text and finite
    numbers. `parts` holds the results of other methods. `notes` are sentences for the user.
    """

    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    parts: dict[str, "Fitted"] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        # A product's last bit depends on the layout, which must be the same once it is stored.
        for name, array in self.arrays.items():
            self.arrays[name] = np.asarray(array, order="C")

    def says(self, setting: str) -> bool:
        """Whether it has the setting, or a method within it has."""
        return setting in self.settings or any(x.says(setting) for x in self.parts.values())


class Method(Protocol):
    """The names in a method's module. Importing that module loads no heavy library.

    Predictions are asked for a few thousand rows at a time, perhaps from several threads. A row's
    result depends on that row alone, and is finite outside the bounds too.
    """

    Options: type[Schema]

    def fit(self, data: TrainingSet, options: Any, progress: Progress) -> Fitted:
        """Learn every target. The same data and seed give the same result."""

    def predict(self, fitted: Fitted, inputs: Inputs, targets: Sequence[int]) -> list[Mixture]:
        """The seed-to-seed distribution of each of the targets at these positions."""

    def members(self, fitted: Fitted, inputs: Inputs, target: int) -> list[Mixture]:
        """Equally plausible versions of one target's prediction: the model's own uncertainty.

        Each is one function of the inputs, the same in every call: an ensemble member, a bootstrap
        refit or a posterior draw. A method that has none returns its prediction alone.
        """


def no_progress(share: float) -> None:
    """The `Progress` of work that nobody watches."""


def part_of(progress: Progress | None, start: float, end: float) -> Progress:
    """The `Progress` of a step that fills the shares `start` to `end` of the whole."""
    whole = progress or no_progress
    return lambda share: whole(min(start + share * (end - start), 1.0))
