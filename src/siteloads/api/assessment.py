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
from siteloads.lifetime.rates import exponent_of, targets_of
from siteloads.lifetime.settings import Life, NextCasesSettings, OutsidePolicy
from siteloads.lifetime.shared_pass import rates_in_turn
from siteloads.lifetime.suitability.verdicts import verdicts_of
from siteloads.planning.next_cases import Plan, plan_cases
from siteloads.report.assessment.short_lives import short_lives
from siteloads.report.assessment.standing import loads_table, remarks
from siteloads.report.page.cautions import distrust, weights_of
from siteloads.report.page.wording import notes_of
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
    """Give the load range that does a life's damage in `n_eq` cycles, with its 95 % interval.

    Reasons to distrust the result are in its `warnings`, and are issued as one `UserWarning`.

    Every row passes through the surrogate. On a long record `mdn` predicts four channels at once,
    and keeps the other three in memory for calls with the same conditions, which are then quick.

    Args:
        model: The surrogate.
        conditions: What `site_conditions` gave for one turbine. Or any table with the surrogate's
            features in its units, and a `state` where some rows are idling. Values outside the
            physical limits are refused, and so are angles that span 2π.
        target: A 1 Hz DEL of the surrogate, such as `tower_base_fa_del`.
        m: The Wöhler exponent that the target was counted with, needed where the model stores none.
        years: The life, in years of 365.25 days.
        n_eq: The number of equivalent cycles in the life.
        weights: Any multiple of each row's share of the life. Without them, the rows of
            `site_conditions` have their own, other rows on a time index weigh by time covered and
            by calendar month, and the rest equally.
        availability: The share of the operating rows' time in which the turbine does not idle.
        outside_bounds: Whether to "extrapolate", "clamp" or "refuse" rows outside the training
            bounds.

    Returns:
        The load in the target's unit, with its interval and what that is made of.

    Examples:
        >>> load = siteloads.lifetime_load(model, site, "tower_base_fa_del", years=25, n_eq=1e7)
        >>> low, high = load.interval
        >>> low < load.value < high, load.unit, load.m
        (True, 'kN m', 4.0)
    """
    require_surrogate(model)
    stated = {"years": years, "n_eq": n_eq, "availability": availability}
    life = Life.parse({**stated, "outside_bounds": outside_bounds}, "the arguments")
    exponent = exponent_of(model, target, m)
    site = users_site(conditions, model.features, model.units, weights)
    load = lifetime_loads(rates_in_turn(model, site, life, target, exponent), life)[target]
    if load.warnings:
        warnings.warn(" ".join(load.warnings), stacklevel=2)
    return load


@dataclass(frozen=True, repr=False)
class Assessment:
    """Lifetime loads, damage and life at some sites. `assess` makes one.

    Its tables begin with the columns `site` and, where they are by turbine, `turbine`. Several
    layouts add `layout`. A column that ends in `_low` or `_high` is an end of a 95 % interval, and
    a share is a fraction of 1.
    """

    _model: Surrogate
    _results: Results
    _validation: "Validation | None"
    _farm: AssessedFarms | None = None

    @property
    def table(self) -> pd.DataFrame:
        """A row for each site, turbine and channel, with the columns of `lifetime_loads.csv`.

        A lone turbine is "1".
        """
        return _by_turbine(self._results.loads)

    @property
    def details(self) -> pd.DataFrame:
        """A row for each detail, with its damage, life, design check and reliability.

        - `damage` is Miner's sum D over the life, and `life_years` is years / (DFF · D). The design
          check asks for a `utilisation`, DFF · D, of at most 1.
        - `load_factor` is the factor on all ranges at which that is 1, and `allowed_load` the
          channel's lifetime load times it.
        - `stress_range` is the equivalent range at `n_eq` cycles with all factors on the stress,
          and `allowed_stress_range` the curve's at DFF · `n_eq` cycles, both in `stress_unit`.
        - `curve` names the edition, `thickness_factor` is (t / 25 mm)^k, and `effective_slope` is d
          ln D / d ln S.
        - `wind_speed_from` and `_to` in m/s, and the same of `hs` in m and `tp` in s, hold all but
          a tenth of the damage on either side. The `governing_` shares lie within all three.
        - The `_damage_share` is given of `operating`, `idling`, what events and long cycles
          `added`, and what lies `outside` the training bounds.
        - `beta` and `annual_beta` are those of the life's last year. `year_below_target` is the
          first in which the annual one is below `target`, and infinite if none of 500 is. Each
          uncertainty has its `_share` of the variance.
        """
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
        """A row for each turbine and `check` against the `design`.

        Each has its `result`; its `value`, with `low` and `high`, and its `limit`, in `unit`; the
        data's `origin`; whether the loads see it (`in_loads`); and a `text`.
        """
        return _by_turbine(self._results.checks)

    @property
    def verdicts(self) -> pd.DataFrame:
        """Each turbine's `verdict` against the `design`, and the `reason`.

        `channel` is the one with the highest `load_index`. Checks are listed under
        `cleared_by_loads`, `not_checked` and `assumed`. It is a screening, and no certificate.
        """
        return verdicts_of(self.checks)

    @property
    def drivers(self) -> pd.DataFrame:
        """Each channel's `time_share` and `damage_share` in the bins of each `driver`.

        The drivers are `wind_speed` in m/s, `hs` in m, `tp` in s, `wind_direction` and
        `wave_misalignment` in degrees, `month` and `year`. `bin` is the centre. A `sea_state` has
        Hs there and Tp in `bin_2`.
        """
        return frame_of(self._results.drivers)

    @property
    def history(self) -> pd.DataFrame:
        """With a date `commissioned`, each channel's damage by the end of each month.

        `equivalent_years` is that damage in years of the long-term climate. `used_share` is Miner's
        sum times the design fatigue factor, and `filled_years` the time without records.
        """
        return frame_of(self._results.history)

    @property
    def storms(self) -> pd.DataFrame:
        """With a date `commissioned`, each channel's five most damaging stretches of 48 hours.

        Each has its `start` and `end`, its share of the damage to date, that damage in
        `equivalent_days` of the long-term climate, and its highest `wind_speed` (m/s) and `hs` (m).
        """
        return frame_of(self._results.storms)

    @property
    def turbines(self) -> pd.DataFrame:
        """A row for each turbine of a farm, with `x` and `y` in m and `mean_wind_speed` in m/s.

        `energy` and `gross_energy` are in MWh a year, after availability, and give `wake_loss`. The
        shares of time are those in a wake, stopped by wakes, outside the training bounds, and
        outside them only by wakes.
        """
        return frame_of(self._farms().tables.turbines)

    @property
    def wakes(self) -> pd.DataFrame:
        """Each turbine's shares of time and damage by `sector` of 30° and by `neighbour` there.

        `added_damage_share` is the damage less a lone turbine's in the same records, over the
        whole.
        """
        return frame_of(self._farms().tables.wakes)

    @property
    def stops(self) -> pd.DataFrame:
        """For each turbine whose loads do not surely pass, the cheapest sector stop that helps.

        It runs from `start` clockwise to `end` in degrees, and from `lowest_wind_speed` to
        `highest_wind_speed` in m/s. `lost_energy` is in MWh a year. Where none helps, there is a
        `reason`. The further starts and stops, and what the neighbours gain, are not counted.
        """
        return frame_of(self._farms().tables.stops)

    def conditions(
        self, turbine: str, site: str | None = None, layout: str | None = None
    ) -> pd.DataFrame:
        """Give one turbine's records in its neighbours' wakes.

        Args:
            turbine: Its name.
            site: The site's name, where there are several.
            layout: The layout's name, where there are several.

        Returns:
            A site like any other, for `lifetime_load`, `damage_history` or your own sums.

        Examples:
            >>> pair = siteloads.Farm([0, 880], [0, 0], rotor_diameter=126, thrust_coefficient=0.8)
            >>> result = siteloads.assess(model, site, farm=pair, channels=["blade_root_flap"])
            >>> waked = result.conditions("2")
            >>> print(waked["wind_speed"].mean() < site["wind_speed"].mean())
            True
        """
        return frame_of(self._farms().conditions(str(turbine), site, layout))

    @property
    def warnings(self) -> list[str]:
        """Reasons to distrust the result, each once, ranked by their effect on the answer."""
        return distrust(self._results.findings.rows, weights_of(self._results.loads.rows))

    @property
    def notes(self) -> list[str]:
        """What was converted or assumed."""
        campaign = [*self._model.metadata.get("notes", []), *self._model.notes]
        return [*dict.fromkeys(campaign), *notes_of(self._results.findings.rows)]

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

        Returns:
            The case list, and the intervals now and after it.

        Examples:
            >>> result = siteloads.assess(model, site, channels=["tower_base_fa"])
            >>> advice = result.next_cases(20)
            >>> len(advice.cases)
            20
            >>> widths = advice.table[["channel", "half_width", "expected_half_width"]]
            >>> advice.write_cases("next.csv").name
            'next.csv'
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
        """Write the report, one HTML file that opens offline.

        Args:
            path: The file to write.

        Returns:
            Its path.
        """
        from siteloads.report.assessment.lifetime import lifetime_page

        validated = self._validation._tables if self._validation else None
        page = lifetime_page(
            self._model, self._results, validated, farm=self._farm_tables, plan=self._plan
        )
        write_whole(Path(path), page, "report")
        return Path(path)

    def write_tables(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the CSV and NetCDF files that a study writes.

        Args:
            folder: The folder to write them to.

        Returns:
            Their paths.
        """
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
    """Give each channel's lifetime load at each site, with its 95 % interval, damage and life.

    Reasons to distrust the result are in its `warnings`, and are issued as one `UserWarning`. To
    try another section or S-N curve, call it again: nothing is counted or fitted anew.

    Args:
        model: The surrogate.
        sites: What `site_conditions` gave, by the site's name; or one site alone. Your own table
            with the surrogate's features serves too, with a `wind_direction` for a farm.
        years: The life, in years.
        farm: Turbines that stand in each other's wakes, or several layouts by name. One that has a
            site's name stands at that site, and any other at every site. It needs the extra `farm`.
        wake_model: Of a farm's wind speeds. It is "niayifar" by default, "jensen" or "turbopark".
        design: What the turbine was designed for, which gives `verdicts`. It is a class such as
            "IB", a site by its name or its conditions, or the keys of a study's `lifetime.design`.
        channels: Those to assess, such as `tower_base_fa`; by default every DEL of the surrogate.
        weights: As in `lifetime_load`, or the name of the column that holds them where a site or
            the design has it, such as the frequencies of a wind rose.
        validation: What `validate` gave. It is judged by the `gates`, and reported.
        gates: The keys of a study's `gates`.
        execution: The keys of a study's `execution`. With a `cluster`, Dask takes the sites and
            layouts side by side.
        **lifetime: The other keys of a study's `lifetime`. `details` give damage, life and
            reliability; `commissioned` the life used and left; and `reference` the load index.
            `events` and `long_cycles` add their damage. See also `n_eq`, `availability` and
            `outside_bounds`.

    Returns:
        The tables of results, which can write the report.

    Examples:
        >>> weld = {"sn_curve": "dnv_air_D", "section": {"diameter": 6.5, "thickness": 0.08}}
        >>> details = {"base": weld | {"channel": "tower_base_fa", "design_fatigue_factor": 2}}
        >>> result = siteloads.assess(model, {"north": site}, years=25, details=details)
        >>> result.table.loc[0, ["site", "channel", "unit"]].tolist()
        ['north', 'tower_base_fa', 'kN m']
        >>> life = result.details[["life_years_low", "life_years", "life_years_high"]]
        >>> result.write_report("report.html").name
        'report.html'
        >>> result.write_tables("results")[0].name
        'lifetime_loads.csv'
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
    if distrusted := assessment.warnings:
        warnings.warn(" ".join(distrusted), stacklevel=2)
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
