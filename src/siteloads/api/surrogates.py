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
    """Learn how each load of a load table depends on the conditions, and scatters between seeds.

    Given both `features` and `targets`, every row is used. Otherwise the table speaks for itself,
    and its rows with the `role` "test" are kept back for `validate`. A column `state` gives
    operating and idling rows their own bounds and models.

    A target is signed if it has a negative value, or if its name ends in `_mean`, `_min` or `_max`
    and it has no exponent. A signed target has no lifetime load.

    Args:
        table: A row for each run, from `tabulate_runs`, `simulate` or `read_table`, or your own.
        features: The columns of conditions. A table from `tabulate_runs` has its own by default.
        targets: The columns of loads, likewise. DELs are ranges at 1 Hz.
        method: `mdn`, `gp`, `pce`, `kriging`, `response_surface`, `nearest`, `auto` or
            `mdn_published`.
        seed: On one machine, the same table and seed give the same model.
        units: The unit that each column is in. By default those that the table states hold, and
            then those of standard names. A standard column that the table states in another unit is
            converted; where its values leave that open, there is a warning.
        exponents: The Wöhler exponent that each DEL was counted with, with the same defaults.
        periodic: Features with a period of 360, or the period of each. Standard angles need none.
        space: The design's `variables` and `definitions`, or those of each state. By default the
            bounds are the tightest broken lines over wind speed that hold every row.
        wind_speed: The feature that is the wind speed, if it does not have that name.
        options: The method's own, as under a study's `surrogate.options`.
        physics: A built-in turbine, by name or path, whose loads give each DEL its trend. Or a
            surrogate of the same columns that has such a trend, to save working it out again.
        turbine: `hub_height` in m, `cut_in` and `cut_out` in m/s, and perhaps `water_depth` in m.
            Sites are checked against them, and `siteloads assess` then needs no `--turbine`.
        extremes: Also learn each channel's `_min` and `_max`, which `long_cycles` needs.
        progress: Called with the finished share of the work, from 0 to 1, in place of showing it.

    Returns:
        The surrogate. Read its `notes` for what was converted, estimated or assumed.

    Raises:
        InputError: If a state has fewer than 10 conditions or than twice the number of features; if
            a column is constant, or holds NaN or text; or if a feature lies outside its physical
            limits, or looks like a fraction or like radians.

    Examples:
        >>> table = model.training
        >>> features = ["wind_speed", "turbulence_intensity", "hs", "tp"]
        >>> quick = siteloads.fit_surrogate(
        ...     table, features, ["blade_root_flap_del"], method="response_surface"
        ... )
        >>> quick.states, quick.exponents
        (['operating', 'idling'], {'blade_root_flap_del': 10.0})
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
        """The scores, in a row for each state and target.

        - `r2` and `rmse` compare the predicted mean with single runs, so the seeds' scatter keeps
          `r2` below 1. `rmse` is in the target's unit.
        - `coverage_90` is the share of runs between the 5 % and the 95 % quantile.
        - `load_error` is `predicted_load` over `simulated_load`, less 1. Both are power means at
          the exponent `m`, over the runs and not over a site. `load_error_se` is its standard
          error.
        - With repeated seeds, `r2_mean`, `r2_stddev`, `r2_q05` and `r2_q95` score each statistic
          across the test conditions. `d_w2` is the 2-Wasserstein distance between seeds and
          prediction over the seeds' standard deviation, and `d_w2_floor` what their finite number
          alone costs.
        """
        return frame_of(self._tables.scores)

    @property
    def predictions(self) -> pd.DataFrame:
        """Each run's `simulated` load beside its predicted `mean`, `stddev`, `q05` and `q95`.

        They are in the target's unit. `cdf` is the predicted probability of a lower load.
        """
        return frame_of(self._tables.predictions)

    @property
    def outliers(self) -> pd.DataFrame:
        """Runs that lie alone and far from their prediction, and may have gone wrong.

        `distance` is five or more predicted standard deviations. `load_effect` is the relative
        change of the power-mean load if the run were left out. None is removed for you. A fault
        that recurs in six like runs passes for the turbine's own behaviour, as a shutdown does.
        """
        return frame_of(self._tables.suspects)

    @property
    def notes(self) -> list[str]:
        """Which runs were scored, and how."""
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
    never saw its condition. The refits have fewer runs, so the scores are slightly pessimistic.
    Given other runs alone, the surrogate itself predicts those. Either way, new conditions with
    repeated seeds are compared with the predicted distribution.

    Args:
        model: The surrogate. A shareable one holds no runs, and needs a `table`.
        table: Runs with the surrogate's features and targets, in its units or stated ones. Rows are
            seeds of one condition if they share a `condition_id` or all feature values.
        folds: The number of refits.
        seed: Deals the conditions out among the folds.

    Returns:
        The scores, each run's prediction, and the outliers.

    Examples:
        >>> features, targets = ["wind_speed", "hs"], ["tower_base_fa_del"]
        >>> quick = siteloads.fit_surrogate(model.training, features, targets, "response_surface")
        >>> scores = siteloads.validate(quick, folds=3)
        >>> scores.table["state"].tolist()
        ['operating', 'idling']
        >>> len(scores.predictions) == len(model.training)
        True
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
