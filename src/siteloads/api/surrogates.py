"""Training a surrogate, and scoring it on runs that it has not seen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from siteloads.core.errors import InputError
from siteloads.core.frames import frame_of, table_of, users_load_table, users_runs
from siteloads.core.schema import Schema
from siteloads.core.tables import as_table
from siteloads.core.threads import one_blas_thread
from siteloads.formats import console
from siteloads.formats.cache import remembered
from siteloads.surrogates.fitting import Recipe, SpaceLike, and_extremes, fit
from siteloads.surrogates.method import Progress
from siteloads.surrogates.model import Surrogate, require_surrogate
from siteloads.surrogates.settings import ValidationSettings
from siteloads.surrogates.validation.unseen import ValidationTables, validation_tables
from siteloads.turbine.facts import TurbineFacts


def fit_surrogate(
    table: pd.DataFrame,
    features: Sequence[str] | None = None,
    targets: Sequence[str] | None = None,
    method: str = "mdn",
    seed: int = 0,
    *,
    units: Mapping[str, str] | None = None,
    exponents: Mapping[str, float] | None = None,
    periodic: Iterable[str] | Mapping[str, float] | None = None,
    space: SpaceLike | None = None,
    wind_speed: str | None = None,
    options: Mapping[str, Any] | Schema | None = None,
    physics: str | PathLike[str] | Surrogate | None = None,
    turbine: Mapping[str, float] | None = None,
    extremes: bool = False,
    progress: Progress | None = None,
) -> Surrogate:
    """Learn the distribution of each target column from the feature columns of a load table.

    Given both `features` and `targets`, every row is used. Otherwise the table speaks for itself,
    and its rows with the `role` "test" are kept back. A `state` column gives each state its own
    bounds and models. Read the result's `notes` for what was converted, estimated or assumed.

    Args:
        features, targets: Column names. A table from `tabulate_runs` has its own by default.
        units, exponents: The units that columns are in, and their Wöhler exponents. Without them,
            those that the table states hold, and then the defaults of standard names. A standard
            column that the table states in another unit is converted.
        periodic: Features with a period of 360, or the period of each. Standard angles need none.
        space: The design's variable space or its dictionary, or one of these for each state.
            Without it, bounds are estimated from the rows as functions of wind speed.
        wind_speed: The feature that is the wind speed, if it does not have that name.
        options: The method's own options.
        physics: A built-in turbine, by name or path, whose loads give each DEL its trend. Or a
            surrogate of the same columns that has such a trend, to save working it out again.
        turbine: `hub_height`, `cut_in`, `cut_out` and perhaps `water_depth`, in m and m/s. Sites
            are checked against them, and `siteloads assess` then needs no `--turbine`.
        extremes: Also learn each channel's `_min` and `_max`, which `long_cycles` needs.
        progress: Called with the finished share of the work, from 0 to 1, in place of showing it.
    """
    every_row = features is not None and targets is not None
    loads, targets = users_load_table(table, features, targets, units, exponents)
    if extremes:
        more = and_extremes(loads, targets)
        loads, targets = users_load_table(table, features, more, units, exponents)
    if tests := len(loads.of_role("test")):
        fate = "are trained on too" if every_row else "are kept back for `validate`"
        loads.findings.notes.append(f"The {tests:,} rows with the role 'test' {fate}.")
        loads = loads if every_row else replace(loads, rows=loads.of_role("train"))
    trend: Any = physics
    if physics is not None and not isinstance(physics, Surrogate):
        from siteloads.formats.turbine import read_turbine

        trend = read_turbine(physics if isinstance(physics, str) else Path(physics))
    facts = {} if turbine is None else TurbineFacts.parse(turbine, "`turbine`").facts
    recipe = Recipe(method, options, seed, space, periodic, wind_speed, trend, facts, remembered)
    with one_blas_thread(), console.progress("Training") as advance:
        model = fit(loads, recipe, targets, progress or advance)
    known = table_of(as_table(table, "the load table")).findings.notes
    conversions = [note for note in loads.findings.notes if note not in known]
    return replace(model, notes=conversions + model.notes)


@dataclass(frozen=True, repr=False)
class Validation:
    """How a surrogate does on runs that it has not seen. `validate` makes one."""

    _tables: ValidationTables

    @property
    def table(self) -> pd.DataFrame:
        """The scores: a row for each target, and state if there are two."""
        return frame_of(self._tables.scores)

    @property
    def predictions(self) -> pd.DataFrame:
        """Each run's load beside its prediction."""
        return frame_of(self._tables.predictions)

    @property
    def outliers(self) -> pd.DataFrame:
        """Runs that lie alone and far from their prediction, and may have gone wrong."""
        return frame_of(self._tables.suspects)

    @property
    def notes(self) -> list[str]:
        return list(self._tables.scores.findings.notes)

    def __repr__(self) -> str:
        return console.as_text(*self._shown())

    def _repr_html_(self) -> str:
        return console.as_html(*self._shown())

    def _shown(self) -> tuple[str, pd.DataFrame, list[str]]:
        from siteloads.report.page.wording import how_validated, score_table

        scores = self._tables.scores
        outliers = [f"Outliers: {', '.join(scores.about['suspects'])}."] * bool(len(self.outliers))
        return how_validated(scores), score_table(scores.rows), self.notes + outliers


def validate(
    model: Surrogate, table: pd.DataFrame | None = None, folds: int = 5, seed: int = 0
) -> Validation:
    """Score a surrogate on runs that it has not seen.

    Given the table that it was trained on, or none, each training run is predicted by a refit that
    never saw its condition. Given other runs alone, the surrogate itself predicts those. Either
    way, new conditions with repeated seeds are compared with the predicted distribution.

    Args:
        folds, seed: The number of refits, and what deals the conditions out among them.
    """
    require_surrogate(model)
    settings = ValidationSettings.parse({"folds": folds, "seed": seed}, "the arguments")
    if table is None and model.summary:
        raise InputError(
            "A shareable surrogate holds no runs. Give a table of runs to score it on."
        )
    runs = (
        model.training
        if table is None
        else users_runs(table, model.features, model.targets, model.units, model.exponents)
    )
    with one_blas_thread(), console.progress("Validating") as advance:
        return Validation(validation_tables(model, runs, settings, advance))
