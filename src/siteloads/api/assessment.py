"""From a surrogate and sites to lifetime loads, damage and life, and their report."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siteloads import __version__
from siteloads.api.events import users_settings
from siteloads.api.farms import AssessedFarms, farm_parts, layouts_of
from siteloads.api.planning import NextCases
from siteloads.campaign.execution.maps import spread_by
from siteloads.campaign.execution.settings import ExecutionSettings
from siteloads.core.errors import InputError
from siteloads.core.fingerprint import fingerprint
from siteloads.core.frames import frame_of, users_site
from siteloads.core.site_conditions import SiteConditions
from siteloads.core.tables import Table
from siteloads.core.threads import one_blas_thread
from siteloads.formats import console
from siteloads.formats.archive import write_whole
from siteloads.lifetime.assessment import Results, assess_sites
from siteloads.lifetime.each_site import at_site, with_turbine
from siteloads.lifetime.farm.assessment import assess_farms
from siteloads.lifetime.farm.results import FarmTables
from siteloads.lifetime.load import LifetimeLoad, lifetime_loads
from siteloads.lifetime.rates import damage_rates, exponent_of, expose, targets_of
from siteloads.lifetime.settings import Life, NextCasesSettings, OutsidePolicy
from siteloads.lifetime.suitability.verdicts import verdicts_of
from siteloads.planning.next_cases import Plan, plan_cases
from siteloads.report.assessment.short_lives import short_lives
from siteloads.report.assessment.standing import loads_table, remarks
from siteloads.report.page.wording import distrust
from siteloads.site.farm.layout import Farm
from siteloads.site.farm.wakes import WakeModel
from siteloads.surrogates.model import Surrogate, require_surrogate
from siteloads.surrogates.validation.gates import Gates, gate_findings

if TYPE_CHECKING:
    from siteloads.api.surrogates import Validation

GIVEN_SITE = "the site given as `design`"


def lifetime_load(
    model: Surrogate,
    conditions: pd.DataFrame,
    target: str,
    m: float | None = None,
    years: float = 25,
    n_eq: float = 1e7,
    weights: ArrayLike | None = None,
    *,
    availability: float = 1.0,
    outside_bounds: OutsidePolicy = "extrapolate",
) -> LifetimeLoad:
    """The load range that does a life's damage in `n_eq` cycles, with its 95 % interval.

    `target` is a 1 Hz DEL. Reasons to distrust the result are in its `warnings`, and are issued as
    one `UserWarning`.

    Args:
        m: The exponent that the target was counted with, needed where the model stores none.
        weights: Any multiple of each row's share of the life. Without them, the rows of
            `site_conditions` have their own, other rows on a time index weigh by time covered and
            by calendar month, and the rest equally.
        availability: The share of the operating rows' time in which the turbine does not idle.
        outside_bounds: Whether to extrapolate, clamp or refuse rows outside the training bounds.
    """
    require_surrogate(model)
    stated = {"years": years, "n_eq": n_eq, "availability": availability}
    life = Life.parse({**stated, "outside_bounds": outside_bounds}, "the arguments")
    exponents = {target: exponent_of(model, target, m)}
    site = users_site(conditions, model.features, model.units, weights)
    load = lifetime_loads(damage_rates(model, expose(model, site, life), exponents), life)[target]
    if load.warnings:
        warnings.warn(" ".join(load.warnings), stacklevel=2)
    return load


@dataclass(frozen=True, repr=False)
class Assessment:
    """Lifetime loads, damage and life at some sites. `assess` makes one."""

    _model: Surrogate
    _results: Results
    _validation: "Validation | None"
    _farm: AssessedFarms | None = None

    @property
    def table(self) -> pd.DataFrame:
        """A row for each site, turbine and channel, with the columns of `lifetime_loads.csv`."""
        return _by_turbine(self._results.loads)

    @property
    def details(self) -> pd.DataFrame:
        """A row for each detail: damage, life, the design check, and the reliability index."""
        return _by_turbine(self._results.details)

    @property
    def short_lives(self) -> list[str]:
        """For each detail that does not last, what governs it and how far its stress must fall."""
        return short_lives(self._results.details.rows)

    @property
    def reliability(self) -> pd.DataFrame:
        """`beta` and `annual_beta` of each detail by `year`, over twice the life."""
        return _by_turbine(self._results.reliability)

    @property
    def checks(self) -> pd.DataFrame:
        """A row for each turbine and check against the `design`, with its value and its limit."""
        return _by_turbine(self._results.checks)

    @property
    def verdicts(self) -> pd.DataFrame:
        """A row for each turbine: whether it suits the `design`, why, and what was not checked."""
        return verdicts_of(self.checks)

    @property
    def drivers(self) -> pd.DataFrame:
        """The shares of time and damage by wind speed, sea state, direction, month and year."""
        return frame_of(self._results.drivers)

    @property
    def history(self) -> pd.DataFrame:
        """With a date `commissioned`: the damage and the share used by the end of each month."""
        return frame_of(self._results.history)

    @property
    def storms(self) -> pd.DataFrame:
        """With a date `commissioned`: each channel's five most damaging stretches of 48 hours."""
        return frame_of(self._results.storms)

    @property
    def turbines(self) -> pd.DataFrame:
        """A row for each turbine of a farm: its position, wind and energy yield."""
        return frame_of(self._farms().tables.turbines)

    @property
    def wakes(self) -> pd.DataFrame:
        """Each turbine's shares of time and damage by the wind's sector and the neighbour there."""
        return frame_of(self._farms().tables.wakes)

    @property
    def stops(self) -> pd.DataFrame:
        """For each turbine whose loads do not pass, the cheapest sector stop or why none helps."""
        return frame_of(self._farms().tables.stops)

    def conditions(
        self, turbine: str, site: str | None = None, layout: str | None = None
    ) -> pd.DataFrame:
        """One turbine's records in its neighbours' wakes, as `site_conditions` gives a site's."""
        return frame_of(self._farms().conditions(str(turbine), site, layout))

    @property
    def warnings(self) -> list[str]:
        """Reasons to distrust the result."""
        return distrust(self._results.findings.rows)

    @property
    def notes(self) -> list[str]:
        """What was converted or assumed."""
        campaign = [*self._model.metadata.get("notes", []), *self._model.notes]
        return [*dict.fromkeys(campaign), *distrust(self._results.findings.rows, "note")]

    def next_cases(
        self, count: int | None = None, *, within_bounds: bool | None = None
    ) -> NextCases:
        """The cases that would most narrow the loads' intervals, and the intervals to expect then.

        One list serves all sites and channels, and of a farm each channel's most loaded turbine.
        It has operating and idling cases, and may give a condition several seeds. A shareable
        surrogate will do.

        Args:
            count: How many cases, up to 1,000. By default those of the report: 100, or what
                `assess` was given as `next_cases`.
            within_bounds: Whether a condition outside the training bounds is moved onto them, as
                it is by default.
        """
        given = {"count": count, "within_bounds": within_bounds}
        stated = self._results.loads.about["next_cases"] | {
            key: np.asarray(one).tolist() for key, one in given.items() if one is not None
        }
        settings = NextCasesSettings.parse(stated, "the arguments")
        if (plan := plan_cases(self._model, self._results, settings)) is None:
            raise InputError("No cases are asked for. Give `next_cases` a `count` of 1 or more.")
        return NextCases(plan)

    def write_report(self, path: str | PathLike[str]) -> Path:
        """Write one HTML file that opens offline, and give its path."""
        from siteloads.report.assessment.lifetime import lifetime_page

        validated = self._validation._tables if self._validation else None
        page = lifetime_page(
            self._model, self._results, validated, farm=self._farm_tables, plan=self._plan
        )
        write_whole(Path(path), page, "report")
        return Path(path)

    def write_tables(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the CSV and NetCDF files that a study writes, and give their paths."""
        from siteloads.report.assessment.files import result_files

        named = result_files(self._results, self._farm_tables, self._plan)
        files = {Path(folder) / name: content for name, content in named.items()}
        for path, content in files.items():
            write_whole(path, content, "table")
        return list(files)

    def __repr__(self) -> str:
        return console.as_text(*self._shown())

    def _repr_html_(self) -> str:
        return console.as_html(*self._shown())

    @cached_property
    def _plan(self) -> Plan | None:
        return plan_cases(self._model, self._results)

    @property
    def _farm_tables(self) -> FarmTables | None:
        return self._farm.tables if self._farm else None

    def _farms(self) -> AssessedFarms:
        if self._farm is None:
            raise InputError("No farm was assessed. Give `assess` one, as `farm=read_farm(path)`.")
        return self._farm

    def _shown(self) -> tuple[str, pd.DataFrame, list[str]]:
        loads, warnings = self._results.loads.rows, [f"Warning: {x}" for x in self.warnings]
        turbines = self._farm.tables.turbines.rows if self._farm else None
        return *loads_table(loads), [
            *remarks(loads, self._results.checks.rows, turbines),
            *short_lives(self._results.details.rows, every=False),
            *warnings,
        ]


def _by_turbine(table: Table) -> pd.DataFrame:
    return with_turbine(frame_of(table), 1)


def assess(
    model: Surrogate,
    sites: Mapping[str, pd.DataFrame] | pd.DataFrame,
    years: float = 25,
    farm: Farm | Mapping[str, Farm] | None = None,
    *,
    wake_model: WakeModel | None = None,
    design: str | Mapping[str, Any] | pd.DataFrame | None = None,
    channels: Sequence[str] | None = None,
    weights: str | ArrayLike | None = None,
    validation: "Validation | None" = None,
    gates: Mapping[str, Any] | None = None,
    execution: Mapping[str, Any] | None = None,
    **lifetime: Any,
) -> Assessment:
    """Each channel's lifetime load at each site, with its 95 % interval, damage and life.

    Reasons to distrust the result are in its `warnings`, and are issued as one `UserWarning`.

    Args:
        sites: What `site_conditions` gave, by the site's name.
        farm: Turbines that stand in each other's wakes, or several layouts by name. One that has a
            site's name stands at that site, and any other at every site. It needs the extra `farm`.
        wake_model: Of a farm's wind speeds: "niayifar" by default, "jensen" or "turbopark".
        design: What the turbine was designed for, which gives `verdicts`: a class such as "IB", a
            site by its name or its conditions, or the keys of a study's `lifetime.design`.
        channels: Those to assess, such as `tower_base_fa`. By default every DEL of the surrogate.
        weights: As in `lifetime_load`, or the name of the column that holds them where a site or
            the design has it.
        validation: What `validate` gave. It is judged by the `gates` of a study, and reported.
        execution: As a study's. With a `cluster`, Dask takes the sites and layouts side by side.
        lifetime: The other keys of a study's `lifetime`: `n_eq`, `availability`, `outside_bounds`,
            the `reference` site of the load index, the `details` with their S-N curves, and
            their `reliability`.
            The date `commissioned` adds the life used and left, and `events` and `long_cycles` add
            their damage.
    """
    require_surrogate(model)
    named = {"site": sites} if isinstance(sites, pd.DataFrame) else sites
    if not (isinstance(named, Mapping) and named and all(isinstance(n, str) and n for n in named)):
        raise InputError("Give the sites by name, as in {'north': site_conditions(...)}.")
    if validation is not None and not hasattr(validation, "_tables"):
        raise InputError("Give `validation` what `validate` returned, whole.")
    if validation and validation._tables.scores.about["surrogate"] != model.fingerprint:
        raise InputError("`validation` is that of another surrogate. Validate this one.")
    layouts, wake_model = layouts_of(farm, wake_model)
    design, design_site = _design(design, model, weights if isinstance(weights, str) else None)
    stated = {"years": years, "design": design, **lifetime}
    targets = targets_of(model, [channels] if isinstance(channels, str) else channels or ())
    settings = users_settings(model, targets, stated)
    counted = {n: (model.exponents[t], model.units.get(t, "")) for n, t in targets.items()}
    settings.check([*named, *[GIVEN_SITE] * bool(design_site)], counted, model.exponents)

    if isinstance(weights, str) and not any(weights in frame for frame in named.values()):
        raise InputError(f"No site has a column {weights!r}. Give `weights` the name of one.")
    if len(named) > 1 and not isinstance(weights, str | None):
        raise InputError("For several sites, give `weights` the name of a column of theirs.")
    conditions = {
        name: at_site(name, partial(_site, frame, model, weights, f"the site {name!r}"))
        for name, frame in named.items()
    }
    every = [*conditions.values(), *filter(None, [design_site])]
    numbers = [x.rows.select_dtypes("number").assign(weight=x.weight) for x in every]
    made = {"package_version": __version__}
    made["fingerprint"] = fingerprint(model.fingerprint, settings, list(named), *numbers)
    if layouts:
        made["fingerprint"] = fingerprint(made["fingerprint"], *farm_parts(layouts, wake_model))
    scores = validation._tables.scores if validation else None
    doubts = gate_findings(model, scores, Gates.parse(gates or {}, "`gates`"))
    spread = spread_by(ExecutionSettings.parse(execution or {}, "`execution`"))
    lazy = {name: partial(_given, one) for name, one in conditions.items()}
    with one_blas_thread(), console.progress("Assessing sites") as advance:
        how = (targets, settings, doubts, advance, spread, made, design_site)
        if layouts:
            results, tables = assess_farms(model, lazy, layouts, wake_model, *how)
            farms = AssessedFarms(tables, model, conditions, layouts, wake_model)
        else:
            results, farms = assess_sites(model, lazy, *how), None
    assessment = Assessment(model, results, validation, farms)
    if assessment.warnings:
        warnings.warn(" ".join(assessment.warnings), stacklevel=2)
    return assessment


def _given(site: SiteConditions) -> SiteConditions:
    return site


def _site(
    frame: pd.DataFrame, model: Surrogate, weights: str | ArrayLike | None, what: str
) -> SiteConditions:
    own = frame.get(weights) if isinstance(weights, str) else weights
    return users_site(frame, model.features, model.units, own, what)


def _design(
    design: object, model: Surrogate, weights: str | None
) -> tuple[object, SiteConditions | None]:
    """The design as a study states it, and the conditions that it was given as its `site`."""
    keys = {"site": design} if isinstance(design, pd.DataFrame) else design
    if not (isinstance(keys, Mapping) and isinstance(keys.get("site"), pd.DataFrame)):
        return design, None
    site = _site(keys["site"], model, weights, GIVEN_SITE)
    return {**keys, "site": GIVEN_SITE}, site
